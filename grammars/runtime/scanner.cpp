// Runs a generated lexer's automaton over bytes. ANTLR works out each transition the first time it
// is needed; after that a byte costs one table look-up, and a token no allocation.
#include <atn/ATNConfigSet.h>
#include <atn/LexerActionExecutor.h>
#include <atn/OrderedATNConfigSet.h>
#include <atn/TokensStartState.h>
#include <dfa/DFAState.h>

#include <algorithm>

#include "grammars/runtime/parser_base.h"

namespace polyscript::grammar {
namespace {

// ANTLR remembers transitions for ASCII only, so all other bytes travel as one control character.
constexpr uint8_t kHighByte = 0x1A;

uint8_t symbol_of(uint8_t byte) { return byte > 127 ? kHighByte : byte == kHighByte ? 1 : byte; }

// Opens up the two steps of ANTLR's simulator that build its automaton. They read the input only
// for predicates and actions that depend on a position, which our grammars do not have.
class Explorer final : public antlr4::atn::LexerATNSimulator {
 public:
  explicit Explorer(LexerATNSimulator& generated)
      : LexerATNSimulator(generated.atn, generated._decisionToDFA,
                          generated.getSharedContextCache()) {}

  antlr4::dfa::DFAState* start() {
    return addDFAState(computeStartState(&no_input_, atn.modeToStartState[0]).release());
  }
  // Null where no token goes on.
  antlr4::dfa::DFAState* step(antlr4::dfa::DFAState* from, uint8_t symbol) {
    antlr4::dfa::DFAState* to = computeTargetState(&no_input_, from, symbol);
    return to == ERROR.get() ? nullptr : to;
  }

 private:
  struct NoInput final : antlr4::CharStream {
    void consume() override {}
    size_t LA(ssize_t) override { return EOF; }
    ssize_t mark() override { return 0; }
    void release(ssize_t) override {}
    size_t index() override { return 0; }
    void seek(size_t) override {}
    size_t size() override { return 0; }
    std::string getSourceName() const override { return ""; }
    std::string getText(const antlr4::misc::Interval&) override { return ""; }
    std::string toString() const override { return ""; }
  } no_input_;
};

class TableScanner final : public Scanner {
 public:
  TableScanner(std::string_view text, Automaton& automaton,
               std::unique_ptr<antlr4::Lexer> (*make_lexer)())
      : text_(text), states_(automaton.states), make_lexer_(make_lexer) {}

  // The longest match wins.
  Token next(size_t offset) override {
    const std::lock_guard lock(table_mutex());
    if (states_.empty()) {
      states_.resize(Automaton::kStart);
      number_of(explorer().start());
    }
    while (offset < text_.size()) {
      Token token{Automaton::kNoMatch, static_cast<uint32_t>(offset),
                  static_cast<uint32_t>(offset + 1)};
      uint16_t state = Automaton::kStart;
      for (size_t position = offset; position < text_.size();) {
        const uint8_t symbol = symbol_of(text_[position++]);
        const uint16_t known = states_[state].next[symbol];
        state = known != Automaton::kUnknown ? known : explore(state, symbol);
        if (state == Automaton::kDead) {
          break;
        }
        if (states_[state].accepts != Automaton::kNoMatch) {
          token.kind = states_[state].accepts;
          token.end = position;
        }
      }
      if (token.kind != Automaton::kSkipped) {
        return token;
      }
      offset = token.end;
    }
    return {kEnd, static_cast<uint32_t>(text_.size()), static_cast<uint32_t>(text_.size())};
  }

 private:
  Explorer& explorer() {
    if (explorer_ == nullptr) {
      lexer_ = make_lexer_();
      explorer_ =
          std::make_unique<Explorer>(*lexer_->getInterpreter<antlr4::atn::LexerATNSimulator>());
    }
    return *explorer_;
  }

  uint16_t explore(uint16_t from, uint8_t symbol) {
    antlr4::dfa::DFAState* target = explorer().step(states_[from].original, symbol);
    const uint16_t number = target == nullptr ? Automaton::kDead : number_of(target);
    states_[from].next[symbol] = number;
    return number;
  }

  uint16_t number_of(antlr4::dfa::DFAState* original) {
    const auto known = std::find_if(states_.begin(), states_.end(),
                                    [&](const auto& state) { return state.original == original; });
    if (known != states_.end()) {
      return known - states_.begin();
    }
    Automaton::State& state = states_.emplace_back();
    state.original = original;
    if (original->isAcceptState) {
      // `skip` is the only lexer command in use.
      state.accepts =
          original->lexerActionExecutor != nullptr ? Automaton::kSkipped : original->prediction;
    }
    return states_.size() - 1;
  }

  std::string_view text_;
  std::vector<Automaton::State>& states_;
  std::unique_ptr<antlr4::Lexer> (*make_lexer_)();
  std::unique_ptr<antlr4::Lexer> lexer_;
  std::unique_ptr<Explorer> explorer_;
};

}  // namespace

std::unique_ptr<Scanner> make_scanner(std::string_view text, Automaton& automaton,
                                      std::unique_ptr<antlr4::Lexer> (*make_lexer)()) {
  return std::make_unique<TableScanner>(text, automaton, make_lexer);
}

}  // namespace polyscript::grammar
