// Small operations on bytes and UTF-8 that every layer needs.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace polyscript {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_ascii_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
constexpr bool is_continuation_byte(char c) { return (c & 0xC0) == 0x80; }
constexpr char ascii_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }
constexpr char ascii_upper(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 32) : c; }

// 0 to 15, or -1 for a character that is no hexadecimal digit.
constexpr int hex_digit_value(char c) {
  if (is_digit(c)) {
    return c - '0';
  }
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

constexpr std::string_view kWhiteSpace = " \t\n\v\f\r";

std::string ascii_lower(std::string_view text);
std::string ascii_upper(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);
std::string_view trim(std::string_view text, std::string_view unwanted = kWhiteSpace);
std::string_view trim_start(std::string_view text, std::string_view unwanted = kWhiteSpace);

// Calls `action` with each word of a list separated by spaces.
template <typename Action>
void for_each_word(std::string_view words, Action action) {
  while (!words.empty()) {
    const std::string_view word = words.substr(0, words.find(' '));
    action(word);
    words.remove_prefix(word.size() + (word.size() < words.size() ? 1 : 0));
  }
}

// Like std::string_view::find, but never quadratic.
size_t find_text(std::string_view text, std::string_view wanted, size_t from = 0);

// "1 argument", "2 arguments".
std::string count_of(size_t count, std::string_view noun);

constexpr char32_t kInvalidCharacter = 0xFFFFFFFF;

// Reads the character at `offset` and moves past it. A byte that starts no valid sequence gives
// kInvalidCharacter and moves by one.
char32_t decode_utf8(std::string_view text, size_t& offset);
// Surrogates are encoded like any other code point.
void append_utf8(std::string& text, char32_t character);
bool is_valid_utf8(std::string_view text);

// Conversions that replace what cannot be converted.
std::u16string utf8_to_utf16(std::string_view text, char16_t replacement = 0xFFFD);
std::string utf16_to_utf8(std::u16string_view units, char32_t replacement = 0xFFFD);

}  // namespace polyscript
