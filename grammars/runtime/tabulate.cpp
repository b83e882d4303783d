// Run during the build as `tabulate NameLexer.interp Name.interp`. It turns the automata that ANTLR
// generated into the flat tables of grammar.h, and prints those as C++. Reading the automata at
// run time would take longer than all the rest of a short script.
#include <CharStream.h>
#include <Token.h>
#include <atn/ATN.h>
#include <atn/ATNConfigSet.h>
#include <atn/ATNDeserializer.h>
#include <atn/DecisionState.h>
#include <atn/LexerATNSimulator.h>
#include <atn/TokensStartState.h>
#include <atn/Transition.h>
#include <dfa/DFA.h>
#include <dfa/DFAState.h>
#include <misc/IntervalSet.h>

#include <algorithm>
#include <fstream>
#include <iostream>

#include "grammars/runtime/grammar.h"

namespace polyscript::grammar {
namespace {

using antlr4::atn::ATN;
using antlr4::atn::ATNState;
using antlr4::dfa::DFAState;

// The file ends with a line "atn:" and then "[3, 24715, ...]".
ATN read_automaton(const char* path) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line) && line != "atn:";) {
  }
  std::vector<uint16_t> words;
  char separator = 0;
  for (uint16_t word = 0; file >> separator >> word;) {
    words.push_back(word);
  }
  if (separator != ']') {
    throw std::runtime_error(std::string(path) + " holds no automaton");
  }
  return antlr4::atn::ATNDeserializer().deserialize(words);
}

// Opens up the two steps by which ANTLR's simulator makes a lexer deterministic. They read the
// input only for predicates and actions that depend on a position, which our grammars do not have.
class Explorer final : public antlr4::atn::LexerATNSimulator {
 public:
  using LexerATNSimulator::LexerATNSimulator;

  DFAState* start() {
    return addDFAState(computeStartState(&no_input_, atn.modeToStartState[0]).release());
  }
  // Null where no token goes on.
  DFAState* step(DFAState* from, size_t symbol) {
    DFAState* to = computeTargetState(&no_input_, from, symbol);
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

// `skip` is the only lexer command in use.
Kind accepted_by(const DFAState& state) {
  return !state.isAcceptState                   ? LexerState::kNoMatch
         : state.lexerActionExecutor != nullptr ? LexerState::kSkipped
                                                : state.prediction;
}

void print_lexer(const ATN& atn) {
  std::vector<antlr4::dfa::DFA> modes;
  modes.emplace_back(atn.getDecisionState(0), 0);
  antlr4::atn::PredictionContextCache cache;
  Explorer explorer(atn, modes, cache);

  static_assert(LexerState::kDead == 0 && LexerState::kStart == 1);
  std::vector<DFAState*> states{nullptr, explorer.start()};
  std::cout << "constexpr polyscript::grammar::LexerState kLexer[] = {\n{},\n";
  for (size_t number = LexerState::kStart; number < states.size(); ++number) {
    std::cout << '{' << accepted_by(*states[number]) << ", {";
    for (size_t symbol = 0; symbol < LexerState::kSymbols; ++symbol) {
      DFAState* target = explorer.step(states[number], symbol);
      const size_t next = std::find(states.begin(), states.end(), target) - states.begin();
      if (next == states.size()) {
        states.push_back(target);
      }
      std::cout << next << ',';
    }
    std::cout << "}},\n";
  }
  std::cout << "};\n";
}

// Whether it is a loop or an optional part, which is decided by taking it.
bool is_greedy(antlr4::atn::DecisionState& state) {
  return state.getStateType() == ATNState::STAR_LOOP_ENTRY ||
         state.getStateType() == ATNState::PLUS_LOOP_BACK ||
         (state.transitions.size() == 2 &&
          state.transitions[1]->target->getStateType() == ATNState::BLOCK_END);
}

// An alternative that begins with the token wins over one that matches nothing.
std::vector<int> predictions_for(const ATN& atn, antlr4::atn::DecisionState& state) {
  constexpr int kSeveral = -1;
  std::vector<int> row(atn.maxTokenType + 1);
  int alternative = 0;
  int fallback = 0;
  for (const antlr4::atn::Transition* transition : state.transitions) {
    ++alternative;
    for (const ssize_t type : atn.nextTokens(transition->target).toList()) {
      if (static_cast<size_t>(type) != antlr4::Token::EPSILON) {
        int& chosen = row[type < 0 ? kEnd : type];
        chosen = chosen == 0 ? alternative : kSeveral;
      } else if (fallback == 0) {
        fallback = alternative;
      }
    }
  }
  for (int& chosen : row) {
    chosen = chosen == 0 ? fallback : chosen != kSeveral ? chosen : is_greedy(state) ? 1 : 0;
  }
  return row;
}

void print_predictions(const ATN& atn) {
  std::cout << "constexpr uint8_t kAlternatives[] = {\n";
  for (antlr4::atn::DecisionState* state : atn.decisionToState) {
    for (const int alternative : predictions_for(atn, *state)) {
      std::cout << alternative << ',';
    }
    std::cout << '\n';
  }
  std::cout << "};\nconstexpr polyscript::grammar::Predictions kPredictions{kAlternatives, "
            << atn.maxTokenType + 1 << "};\n";
}

}  // namespace
}  // namespace polyscript::grammar

int main(int argc, char** argv) {
  namespace grammar = polyscript::grammar;
  try {
    if (argc != 3) {
      throw std::runtime_error("usage: tabulate LEXER.interp PARSER.interp");
    }
    grammar::print_lexer(grammar::read_automaton(argv[1]));
    grammar::print_predictions(grammar::read_automaton(argv[2]));
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
