#include "builtins/ego/packages/go/quote.h"

#include "builtins/ego/packages/go/runes.h"

namespace polyscript::ego::go {
namespace {

constexpr std::string_view kEscapedBytes = "\a\b\f\n\r\t\v\\";
constexpr std::string_view kEscapeLetters = "abfnrtv\\";

void append_escaped(std::string& out, char32_t rune, char quote, bool ascii_only) {
  if (rune == static_cast<char32_t>(quote) || rune == '\\') {
    out += '\\';
    out += static_cast<char>(rune);
  } else if (is_printable(rune) && (rune < 0x80 || !ascii_only)) {
    append_rune(out, rune);
  } else if (rune >= '\a' && rune <= '\r') {
    out += '\\';
    out += kEscapeLetters[kEscapedBytes.find(static_cast<char>(rune))];
  } else if (rune < 0x80) {
    append_hex(out += "\\x", rune, 2);
  } else if (rune < 0x10000) {
    append_hex(out += "\\u", rune, 4);
  } else {
    append_hex(out += "\\U", rune, 8);
  }
}

// Exactly `count` digits, or -1.
int64_t read_digits(std::string_view text, size_t& offset, int count, int base) {
  int64_t number = 0;
  for (; count > 0; --count) {
    const int digit = offset < text.size() ? hex_digit_value(text[offset++]) : -1;
    if (digit < 0 || digit >= base) {
      return -1;
    }
    number = number * base + digit;
  }
  return number;
}

// `offset` is just after the backslash.
bool read_escape(std::string_view text, size_t& offset, char quote, std::string& out) {
  if (offset == text.size()) {
    return false;
  }
  const char letter = text[offset++];
  if (const size_t known = kEscapeLetters.find(letter); known != std::string_view::npos) {
    out += kEscapedBytes[known];
    return true;
  }
  if (letter == quote) {
    out += quote;
    return true;
  }
  if (letter == 'u' || letter == 'U') {
    const int64_t code = read_digits(text, offset, letter == 'u' ? 4 : 8, 16);
    append_rune(out, code);
    return is_valid_rune(code);
  }
  const int64_t byte =
      letter == 'x' ? read_digits(text, offset, 2, 16) : read_digits(text, --offset, 3, 8);
  out += static_cast<char>(byte);
  return byte >= 0 && byte <= 0xFF;
}

}  // namespace

void append_hex(std::string& out, uint64_t number, int digits, bool upper) {
  const char* symbols = upper ? "0123456789ABCDEF" : "0123456789abcdef";
  while (digits-- > 0) {
    out += symbols[(number >> (4 * digits)) & 15];
  }
}

void append_quoted(std::string& out, std::string_view text, bool ascii_only) {
  out += '"';
  for (size_t offset = 0; offset < text.size();) {
    const char32_t rune = decode_utf8(text, offset);
    if (rune == kInvalidCharacter) {
      append_hex(out += "\\x", static_cast<unsigned char>(text[offset - 1]), 2);
    } else {
      append_escaped(out, rune, '"', ascii_only);
    }
  }
  out += '"';
}

void append_quoted_rune(std::string& out, int64_t code, bool ascii_only) {
  out += '\'';
  append_escaped(out, is_valid_rune(code) ? code : kReplacementRune, '\'', ascii_only);
  out += '\'';
}

std::string quoted(std::string_view text) {
  std::string out;
  append_quoted(out, text);
  return out;
}

bool can_backquote(std::string_view text) {
  for (size_t offset = 0; offset < text.size();) {
    const char32_t rune = decode_utf8(text, offset);
    if (rune == kInvalidCharacter || rune == 0xFEFF || rune == '`' || rune == 0x7F ||
        (rune < ' ' && rune != '\t')) {
      return false;
    }
  }
  return true;
}

std::optional<std::string> unquote(std::string_view literal) {
  if (literal.size() < 2 || literal.front() != literal.back()) {
    return std::nullopt;
  }
  const char quote = literal.front();
  const std::string_view body = literal.substr(1, literal.size() - 2);
  std::string text;
  if (quote == '`' && body.find('`') == std::string_view::npos) {
    text = body;
    std::erase(text, '\r');
    return text;
  }
  if (quote != '"' && quote != '\'') {
    return std::nullopt;
  }
  size_t characters = 0;
  for (size_t offset = 0; offset < body.size(); ++characters) {
    if (body[offset] == quote || body[offset] == '\n') {
      return std::nullopt;
    }
    if (body[offset] != '\\') {
      append_rune(text, next_rune(body, offset));
    } else if (!read_escape(body, ++offset, quote, text)) {
      return std::nullopt;
    }
  }
  return quote == '\'' && characters != 1 ? std::nullopt : std::optional(std::move(text));
}

}  // namespace polyscript::ego::go
