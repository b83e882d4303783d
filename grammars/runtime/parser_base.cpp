#include "grammars/runtime/parser_base.h"

#include <atn/Transition.h>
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

Kind kind_of(ssize_t type) { return type < 0 ? kEnd : static_cast<Kind>(type); }

// An alternative that begins with the token wins over one that matches nothing.
std::vector<uint8_t> predictions_for(const antlr4::atn::ATN& atn, size_t decision) {
  constexpr uint8_t kSeveral = UINT8_MAX;
  std::vector<uint8_t> row(atn.maxTokenType + 1);
  uint8_t alternative = 0;
  uint8_t fallback = 0;
  for (const antlr4::atn::Transition* transition : atn.getDecisionState(decision)->transitions) {
    ++alternative;
    for (const ssize_t type : atn.nextTokens(transition->target).toList()) {
      if (static_cast<size_t>(type) != antlr4::Token::EPSILON) {
        uint8_t& chosen = row[kind_of(type)];
        chosen = chosen == 0 ? alternative : kSeveral;
      } else if (fallback == 0) {
        fallback = alternative;
      }
    }
  }
  // An optional part that could be skipped is decided by taking it.
  const antlr4::atn::DecisionState& state = *atn.getDecisionState(decision);
  const size_t type = const_cast<antlr4::atn::DecisionState&>(state).getStateType();
  const bool greedy = type == antlr4::atn::ATNState::STAR_LOOP_ENTRY ||
                      type == antlr4::atn::ATNState::PLUS_LOOP_BACK ||
                      (alternative == 2 && state.transitions[1]->target->getStateType() ==
                                               antlr4::atn::ATNState::BLOCK_END);
  for (uint8_t& chosen : row) {
    chosen = chosen == 0 ? fallback : chosen != kSeveral ? chosen : greedy ? 1 : 0;
  }
  return row;
}

}  // namespace

std::recursive_mutex& table_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

TokenName name_of(const antlr4::dfa::Vocabulary& vocabulary, Kind token) {
  const std::string quoted = vocabulary.getLiteralName(token);
  return {vocabulary.getSymbolicName(token),
          quoted.empty() ? "" : quoted.substr(1, quoted.size() - 2)};
}

ParserBase::ParserBase(antlr4::TokenStream* input)
    : Parser(input), _input(static_cast<TokenCursor*>(input)) {}

std::optional<Mismatch> ParserBase::run(const ParseRequest& request, Predictions& predictions,
                                        Tree& tree, void (*start_rule)(ParserBase&)) {
  request_ = request;
  predictions.resize(getATN().getNumberOfDecisions());
  predictions_ = &predictions;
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

size_t ParserBase::predict(size_t decision) {
  std::vector<uint8_t>& row = (*predictions_)[decision];
  if (row.empty()) {
    row = predictions_for(getATN(), decision);
    return adaptivePredict(_input, decision, _ctx);
  }
  auto& simulator = static_cast<antlr4::atn::ParserATNSimulator&>(*_interpreter);
  simulator.setPredictionMode(antlr4::atn::PredictionMode::SLL);
  try {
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
    for (const ssize_t type : getATN().getExpectedTokens(state_, _ctx).toList()) {
      found.expected.push_back(kind_of(type));
    }
  }
  for (const Level* level = level_; level->outer != nullptr; level = level->outer) {
    found.rules.push_back(kFirstRule + level->rule);
  }
  std::reverse(found.rules.begin(), found.rules.end());
  throw Mismatch(std::move(found));
}

}  // namespace polyscript::grammar
