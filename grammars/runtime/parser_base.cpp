#include "grammars/runtime/parser_base.h"

#include <misc/IntervalSet.h>

#include <algorithm>

namespace polyscript::grammar {
namespace {

// Deep input makes the parser ask about the stack each time it has gone this many rules further.
constexpr size_t kLevelsPerStackCheck = 32;

bool is_transparent(std::string_view rule) {
  return rule == "statement" || rule == "expression" || rule.ends_with("Expr") ||
         rule.ends_with("Choice");
}

}  // namespace

TokenName name_of(const antlr4::dfa::Vocabulary& vocabulary, Kind token) {
  const std::string quoted = vocabulary.getLiteralName(token);
  return {vocabulary.getSymbolicName(token),
          quoted.empty() ? "" : quoted.substr(1, quoted.size() - 2)};
}

ParserBase::ParserBase(antlr4::TokenStream* input)
    : Parser(input), _input(static_cast<TokenCursor*>(input)) {}

std::optional<Mismatch> ParserBase::run(const ParseRequest& request, Predictions predictions,
                                        Tree& tree, void (*start_rule)(ParserBase&)) {
  request_ = request;
  predictions_ = predictions;
  tree.memory = std::make_unique<std::pmr::monotonic_buffer_resource>();
  memory_ = tree.memory.get();
  for (const std::string& rule : getRuleNames()) {
    transparent_.push_back(is_transparent(rule) ? 1 : 0);
  }
  entries_.resize(transparent_.size());
  try {
    start_rule(*this);
  } catch (Mismatch& mismatch) {
    return std::move(mismatch);
  }
  if (out_of_memory_) {
    throw std::bad_alloc();
  }
  tree.root = matched_.front();
  return std::nullopt;
}

void ParserBase::add_level() {
  if (levels_.size() % kLevelsPerStackCheck == 0 && !request_.has_stack_room()) {
    throw Mismatch{.token = _input->index(), .too_deep = true};
  }
  level_->deeper = &levels_.emplace_back();
  level_->deeper->outer = level_;
}

void ParserBase::reduce(const Level& level) noexcept {
  try {
    const size_t count = matched_.size() - level.first_child;
    auto* children = static_cast<Node*>(memory_->allocate(count * sizeof(Node), alignof(Node)));
    std::uninitialized_copy_n(matched_.data() + level.first_child, count, children);
    matched_.resize(level.first_child);
    const uint32_t here = request_.base + _input->peek().begin;
    matched_.emplace_back(kFirstRule + level.rule, count > 0 ? children[0].first() : here,
                          count > 0 ? children[count - 1].last() : here, children, count);
  } catch (const std::bad_alloc&) {
    out_of_memory_ = true;
  }
}

// ANTLR keeps a grammar's automaton in static members, and adds to them as it goes.
std::unique_lock<std::mutex> ParserBase::use_automaton() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  if (_interpreter == nullptr) {
    load_automaton();
  }
  return lock;
}

size_t ParserBase::predict(size_t decision) {
  try {
    const auto lock = use_automaton();
    auto& simulator = static_cast<antlr4::atn::ParserATNSimulator&>(*_interpreter);
    simulator.setPredictionMode(antlr4::atn::PredictionMode::SLL);
    return simulator.adaptivePredict(_input, decision, _ctx);
  } catch (const antlr4::NoViableAltException&) {
    mismatch(_input->furthest());
  }
}

antlr4::Token* ParserBase::recoverInline(ParserBase*) { mismatch(_input->index()); }

void ParserBase::reportError(ParserBase*, const antlr4::RecognitionException&) {
  mismatch(_input->index());
}

void ParserBase::mismatch(size_t token) {
  Mismatch found{.token = token};
  if (token == _input->index()) {
    const auto lock = use_automaton();
    for (const ssize_t type : getATN().getExpectedTokens(state_, _ctx).toList()) {
      found.expected.push_back(type < 0 ? kEnd : static_cast<Kind>(type));
    }
  }
  for (const Level* level = level_; level->outer != nullptr; level = level->outer) {
    found.rules.push_back(kFirstRule + level->rule);
  }
  std::reverse(found.rules.begin(), found.rules.end());
  throw Mismatch(std::move(found));
}

}  // namespace polyscript::grammar
