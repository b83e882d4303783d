// Characters as Go sees them: a byte that is not UTF-8 reads as U+FFFD, and case maps one
// character to one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/source/text.h"

namespace polyscript::ego::go {

constexpr char32_t kReplacementRune = 0xFFFD;

constexpr bool is_valid_rune(int64_t code) {
  return code >= 0 && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
}

// Reads the character at `offset` and moves past it.
inline char32_t next_rune(std::string_view text, size_t& offset) {
  if (static_cast<unsigned char>(text[offset]) < 0x80) [[likely]] {
    return text[offset++];
  }
  const char32_t rune = decode_utf8(text, offset);
  return rune == kInvalidCharacter ? kReplacementRune : rune;
}

// Reads the character that ends at `offset` and moves before it.
char32_t previous_rune(std::string_view text, size_t& offset);

// A number that is no character is written as U+FFFD.
void append_rune(std::string& text, int64_t code);

size_t count_runes(std::string_view text);
bool is_ascii(std::string_view text);

bool is_space(char32_t rune);
bool is_printable(char32_t rune);
bool is_letter_or_digit(char32_t rune);
char32_t to_upper(char32_t rune);
char32_t to_lower(char32_t rune);
char32_t to_title(char32_t rune);
bool equal_folded(char32_t a, char32_t b);

}  // namespace polyscript::ego::go
