#include "frontends/ego/literals.h"

#include <charconv>
#include <cmath>

#include "core/source/text.h"

namespace polyscript::ego {
namespace {

constexpr std::string_view kEscapeLetters = "abfnrtv\\'\"";
constexpr std::string_view kEscapedBytes = "\a\b\f\n\r\t\v\\'\"";

struct Escape {
  char32_t code = 0;
  bool is_byte = false;  // \x41 and \101 give one byte, not a character.
};

// `offset` is at the backslash, and moves past the escape.
Escape read_escape(const SyntaxNode& token, size_t& offset) {
  const std::string_view text = token.text();
  const size_t start = offset;
  const char letter = text[start + 1];
  if (const size_t simple = kEscapeLetters.find(letter); simple != std::string_view::npos) {
    offset += 2;
    return {static_cast<char32_t>(kEscapedBytes[simple])};
  }
  const bool octal = is_digit(letter);
  const size_t size = octal ? 3 : letter == 'x' ? 2 : letter == 'u' ? 4 : letter == 'U' ? 8 : 0;
  const std::string_view digits = text.substr(start + (octal ? 1 : 2), size);
  uint32_t code = 0;
  const char* end = std::from_chars(digits.begin(), digits.end(), code, octal ? 8 : 16).ptr;
  const bool is_byte = octal || letter == 'x';
  if (size == 0 || end != digits.data() + size || code > (is_byte ? 0xFF : 0x10FFFF) ||
      (code >= 0xD800 && code <= 0xDFFF)) {
    const auto at = static_cast<uint32_t>(token.first() + start);
    throw ScriptError("this escape sequence is not valid", {at, at + 2}, ErrorKind::kSyntax)
        .with_note("write \\\\ for a backslash, or put the text in back-quotes");
  }
  offset = end - text.data();
  return {code, is_byte};
}

std::string without_underscores(std::string_view text) {
  std::string digits(text);
  std::erase(digits, '_');
  return digits;
}

}  // namespace

Value integer_value(const SyntaxNode& token) {
  const std::string written = without_underscores(token.text());
  std::string_view digits = written;
  int base = 10;
  if (digits.size() > 1 && digits[0] == '0') {
    const char letter = ascii_lower(digits[1]);
    base = letter == 'x' ? 16 : letter == 'b' ? 2 : 8;
    digits.remove_prefix(base != 8 || letter == 'o' ? 2 : 1);
  }
  int64_t number = 0;
  const auto [end, fault] = std::from_chars(digits.begin(), digits.end(), number, base);
  if (digits.empty() || end != digits.end()) {
    fail_syntax(span_of(token), "'{}' is not a number, and a name cannot start with a digit",
                token.text());
  }
  if (fault == std::errc()) {
    return Value::integer(number);
  }
  if (base == 10) {
    return real_value(token);
  }
  long double large = 0;
  for (const char digit : digits) {
    large = large * base + hex_digit_value(digit);
  }
  return Value::real(static_cast<double>(large));
}

Value real_value(const SyntaxNode& token) {
  const std::string digits = without_underscores(token.text());
  double number = 0;
  const bool fits =
      std::from_chars(digits.data(), digits.data() + digits.size(), number).ec == std::errc();
  // Too small a number is zero.
  if (!fits && digits.find('-') == std::string::npos) {
    fail_syntax(span_of(token), "this number is too large for a float");
  }
  return Value::real(number);
}

Value character_value(const Source& source, const SyntaxNode& token) {
  require_utf8(source, span_of(token));
  const std::string_view text = token.text();
  size_t offset = 1;
  const char32_t code =
      text[1] == '\\' ? read_escape(token, offset).code : decode_utf8(text, offset);
  if (offset != text.size() - 1) {
    throw ScriptError("single quotes must hold exactly one character", span_of(token),
                      ErrorKind::kSyntax)
        .with_note("a string is written in double quotes");
  }
  return Value::integer(code, Tag::kInt32);
}

std::string string_value(const Source& source, const SyntaxNode& token) {
  require_utf8(source, span_of(token));
  const std::string_view text = token.text();
  if (text[0] == '`') {
    return std::string(text.substr(1, text.size() - 2));
  }
  std::string value;
  for (size_t offset = 1; offset + 1 < text.size();) {
    if (text[offset] != '\\') {
      value += text[offset++];
    } else if (const Escape escape = read_escape(token, offset); escape.is_byte) {
      value += static_cast<char>(escape.code);
    } else {
      append_utf8(value, escape.code);
    }
  }
  return value;
}

}  // namespace polyscript::ego
