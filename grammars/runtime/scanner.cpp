// Runs a lexer's table over bytes. A byte costs one look-up, and a token no allocation.
#include "grammars/runtime/grammar.h"

namespace polyscript::grammar {
namespace {

// ANTLR works out transitions for ASCII only, so all other bytes travel as one control character.
constexpr uint8_t kHighByte = 0x1A;

uint8_t symbol_of(uint8_t byte) { return byte > 127 ? kHighByte : byte == kHighByte ? 1 : byte; }

}  // namespace

// The longest match wins.
Token Grammar::next_token(std::string_view text, size_t offset) const {
  while (offset < text.size()) {
    Token token{LexerState::kNoMatch, static_cast<uint32_t>(offset),
                static_cast<uint32_t>(offset + 1)};
    uint16_t state = LexerState::kStart;
    for (size_t position = offset; position < text.size();) {
      state = lexer[state].next[symbol_of(text[position++])];
      if (state == LexerState::kDead) {
        break;
      }
      if (lexer[state].accepts != LexerState::kNoMatch) {
        token.kind = lexer[state].accepts;
        token.end = position;
      }
    }
    if (token.kind != LexerState::kSkipped) {
      return token;
    }
    offset = token.end;
  }
  return {kEnd, static_cast<uint32_t>(text.size()), static_cast<uint32_t>(text.size())};
}

}  // namespace polyscript::grammar
