// The base class of every generated parser. ANTLR's own builds a tree of heap objects through
// virtual calls, at about 1.3 MB/s and 180 bytes a source byte. This one hides the members that
// generated code uses with light ones of the same names, which build a grammar::Tree directly.
#pragma once

#include <CommonToken.h>
#include <NoViableAltException.h>
#include <Parser.h>
#include <ParserRuleContext.h>
#include <Vocabulary.h>
#include <atn/ATN.h>
#include <atn/ATNDeserializer.h>
#include <atn/DecisionState.h>
#include <atn/ParserATNSimulator.h>
#include <dfa/DFA.h>

#include <deque>
#include <mutex>

#include "grammars/runtime/grammar.h"

namespace polyscript::grammar {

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

class ParserBase : public antlr4::Parser {
 public:
  explicit ParserBase(antlr4::TokenStream* input);

  std::optional<Mismatch> run(const ParseRequest& request, Predictions predictions, Tree& tree,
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
    const size_t known = predictions_.at(decision, _input->peek().kind);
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
  // Reads the grammar's automaton and sets _interpreter. Most scripts parse without either.
  virtual void load_automaton() = 0;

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
  std::unique_lock<std::mutex> use_automaton();
  size_t predict(size_t decision);
  [[noreturn]] void mismatch(size_t token);

  ParseRequest request_;
  Predictions predictions_;
  std::pmr::memory_resource* memory_ = nullptr;
  bool out_of_memory_ = false;
  size_t state_ = antlr4::atn::ATNState::INVALID_STATE_NUMBER;
  std::deque<Level> levels_{1};
  Level* level_ = &levels_.front();
  std::vector<Node> matched_;  // The children so far of every rule under way.
  std::vector<uint32_t> entries_;
  std::vector<uint8_t> transparent_;
};

TokenName name_of(const antlr4::dfa::Vocabulary& vocabulary, Kind token);

template <typename Parser, auto kStartRule, const Predictions& kPredictions>
constexpr Grammar describe(const LexerState* lexer) {
  return {
      .lexer = lexer,
      .parse =
          [](const ParseRequest& request, Tree& tree) {
            TokenCursor tokens(request.tokens);
            return Parser(&tokens).run(request, kPredictions, tree, [](ParserBase& parser) {
              (static_cast<Parser&>(parser).*kStartRule)();
            });
          },
      .name_of =
          [](Kind token) {
            TokenCursor none({});
            return name_of(Parser(&none).getVocabulary(), token);
          },
  };
}

}  // namespace polyscript::grammar
