// The base class of every generated parser. ANTLR's own builds a tree of heap objects through
// virtual calls, at about 1.3 MB/s and 180 bytes a source byte. This one hides the members that
// generated code uses with light ones of the same names, which build a grammar::Tree directly.
#pragma once

#include <CommonToken.h>
#include <Lexer.h>
#include <NoViableAltException.h>
#include <Parser.h>
#include <ParserRuleContext.h>
#include <Vocabulary.h>
#include <atn/ATN.h>
#include <atn/ATNDeserializer.h>
#include <atn/DecisionState.h>
#include <atn/LexerATNSimulator.h>
#include <atn/ParserATNSimulator.h>
#include <dfa/DFA.h>

#include <deque>
#include <mutex>

#include "grammars/runtime/grammar.h"

namespace polyscript::grammar {

// ANTLR keeps a grammar's tables in static members and fills them as it goes.
std::recursive_mutex& table_mutex();

class TokenCursor final : public antlr4::TokenStream {
 public:
  explicit TokenCursor(std::span<const Token> tokens) : tokens_(tokens) {}

  const Token& peek(size_t ahead = 0) const {
    return tokens_[std::min(position_ + ahead, tokens_.size() - 1)];
  }
  size_t furthest() const { return furthest_; }

  size_t LA(ssize_t ahead) override {
    const Kind kind = peek(ahead - 1).kind;
    return kind == kEnd ? antlr4::Token::EOF : kind;
  }
  void consume() override { position_ = std::min(position_ + 1, tokens_.size() - 1); }
  size_t index() override { return position_; }
  void seek(size_t position) override { furthest_ = std::exchange(position_, position); }
  size_t size() override { return tokens_.size(); }

  // Prediction asks for token objects only to put them in an exception that we do not read.
  antlr4::Token* LT(ssize_t) override { return &placeholder_; }
  antlr4::Token* get(size_t) const override { return &placeholder_; }
  ssize_t mark() override { return 0; }
  void release(ssize_t) override {}
  antlr4::TokenSource* getTokenSource() const override { return nullptr; }
  std::string getSourceName() const override { return ""; }
  std::string getText() override { return ""; }
  std::string getText(const antlr4::misc::Interval&) override { return ""; }
  std::string getText(antlr4::RuleContext*) override { return ""; }
  std::string getText(antlr4::Token*, antlr4::Token*) override { return ""; }

 private:
  std::span<const Token> tokens_;
  size_t position_ = 0;
  size_t furthest_ = 0;  // Where the last prediction stopped.
  mutable antlr4::CommonToken placeholder_{antlr4::Token::EOF};
};

// For each decision, the alternative that each next token singles out. Filled on demand.
using Predictions = std::vector<std::vector<uint8_t>>;

class ParserBase : public antlr4::Parser {
 public:
  explicit ParserBase(antlr4::TokenStream* input);

  std::optional<Mismatch> run(const ParseRequest& request, Predictions& predictions, Tree& tree,
                              void (*start_rule)(ParserBase&));

  // The rest is what generated code calls.

  template <typename Context>
  Context* createInstance(antlr4::ParserRuleContext* parent, size_t state) {
    static_assert(sizeof(Context) == sizeof(antlr4::ParserRuleContext), "labels are not supported");
    if (level_->deeper == nullptr) [[unlikely]] {
      add_level();
    }
    // A context that has no children and no exception owns nothing, so none is ever destroyed.
    return new (&level_->deeper->context) Context(parent, state);
  }
  void enterRule(antlr4::ParserRuleContext* context, size_t state, size_t rule) final {
    if (++entries_[rule] > kMaxNesting) [[unlikely]] {
      throw Mismatch{.token = _input->index(), .too_deep = true};
    }
    level_ = level_->deeper;
    level_->rule = rule;
    level_->first_child = matched_.size();
    state_ = state;
    _ctx = context;
  }
  // Runs from a destructor, so it must not throw.
  void exitRule() {
    Level* level = std::exchange(level_, level_->outer);
    --entries_[level->rule];
    state_ = _ctx->invokingState;
    _ctx = static_cast<antlr4::ParserRuleContext*>(_ctx->parent);
    if (matched_.size() != level->first_child + 1 || !transparent_[level->rule]) {
      reduce(*level);
    }
  }
  void enterOuterAlt(antlr4::ParserRuleContext*, size_t) final {}
  void setState(size_t state) { state_ = state; }
  size_t getState() const final { return state_; }

  antlr4::Token* match(size_t type) final {
    if (_input->LA(1) != type) [[unlikely]] {
      recoverInline(this);
    }
    return consume();
  }
  antlr4::Token* consume() final {
    if (const Token& token = _input->peek(); token.kind != kEnd) {
      matched_.emplace_back(token.kind, request_.base + token.begin, request_.base + token.end,
                            request_.text.data() + token.begin, 0);
      _input->consume();
    }
    return nullptr;
  }

  template <typename>
  ParserBase* getInterpreter() {
    return this;
  }
  size_t adaptivePredict(TokenCursor*, size_t decision, antlr4::ParserRuleContext*) {
    const std::vector<uint8_t>& row = (*predictions_)[decision];
    const size_t known = row.empty() ? 0 : row[_input->peek().kind];
    return known != 0 ? known : predict(decision);
  }

  // The first error ends the parse.
  void sync(ParserBase*) {}
  void reportMatch(ParserBase*) {}
  [[noreturn]] antlr4::Token* recoverInline(ParserBase*);
  [[noreturn]] void reportError(ParserBase*, const antlr4::RecognitionException&);
  void recover(ParserBase*, const std::exception_ptr&) {}

  template <typename Action>
  struct Finally {
    Action action;
    ~Finally() { action(); }
  };
  template <typename Action>
  static Finally<Action> finally(Action action) {
    return {action};
  }

 protected:
  TokenCursor* _input;
  ParserBase& _tracker = *this;
  ParserBase* _errHandler = this;

 private:
  struct Level {
    std::aligned_storage_t<sizeof(antlr4::ParserRuleContext)> context;
    size_t rule = 0;
    size_t first_child = 0;
    Level* outer = nullptr;
    Level* deeper = nullptr;
  };

  void add_level();
  void reduce(const Level& level) noexcept;
  size_t predict(size_t decision);
  [[noreturn]] void mismatch(size_t token);

  ParseRequest request_;
  Predictions* predictions_ = nullptr;
  std::pmr::memory_resource* memory_ = nullptr;
  bool out_of_memory_ = false;
  size_t state_ = antlr4::atn::ATNState::INVALID_STATE_NUMBER;
  std::deque<Level> levels_{1};
  Level* level_ = &levels_.front();
  std::vector<Node> matched_;  // The children so far of every rule under way.
  std::vector<uint32_t> entries_;
  std::vector<uint8_t> transparent_;
};

// The lexer's automaton as a flat table, filled on demand from ANTLR's.
struct Automaton {
  static constexpr uint16_t kUnknown = 0;
  static constexpr uint16_t kDead = 1;
  static constexpr uint16_t kStart = 2;
  static constexpr Kind kNoMatch = UINT16_MAX;
  static constexpr Kind kSkipped = UINT16_MAX - 1;

  struct State {
    std::array<uint16_t, 128> next{};
    Kind accepts = kNoMatch;
    antlr4::dfa::DFAState* original = nullptr;
  };
  std::vector<State> states;
};

std::unique_ptr<Scanner> make_scanner(std::string_view text, Automaton& automaton,
                                      std::unique_ptr<antlr4::Lexer> (*make_lexer)());
TokenName name_of(const antlr4::dfa::Vocabulary& vocabulary, Kind token);

template <typename Lexer, typename Parser, auto kStartRule>
constexpr Grammar describe() {
  return {
      .scan =
          [](std::string_view text) {
            static Automaton automaton;
            return make_scanner(text, automaton, []() -> std::unique_ptr<antlr4::Lexer> {
              return std::make_unique<Lexer>(nullptr);
            });
          },
      .parse =
          [](const ParseRequest& request, Tree& tree) {
            static Predictions predictions;
            const std::lock_guard lock(table_mutex());
            TokenCursor tokens(request.tokens);
            return Parser(&tokens).run(request, predictions, tree, [](ParserBase& parser) {
              (static_cast<Parser&>(parser).*kStartRule)();
            });
          },
      .name_of =
          [](Kind token) {
            const std::lock_guard lock(table_mutex());
            TokenCursor none({});
            return name_of(Parser(&none).getVocabulary(), token);
          },
  };
}

}  // namespace polyscript::grammar
