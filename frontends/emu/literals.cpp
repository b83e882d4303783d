#include "frontends/emu/literals.h"

#include <algorithm>

#include "core/source/text.h"

namespace polyscript::emu {
namespace {

constexpr std::string_view kEscapeLetters = "ntrabfve\\\"'&";
constexpr std::string_view kEscapedBytes = "\n\t\r\a\b\f\v\x1B\\\"'&";
constexpr size_t kBeyondAnyArgument = size_t{1} << 30;

std::string without_quotes_and_breaks(std::string_view literal) {
  std::string body(literal.substr(1, literal.size() - 2));
  std::erase_if(body, [](char c) { return c == '\n' || c == '\r'; });
  return body;
}

// Moves one character, or one escape, from `rest` to `text`.
void take_character(std::string_view& rest, std::string& text) {
  const size_t escape =
      rest[0] == '\\' && rest.size() > 1 ? kEscapeLetters.find(rest[1]) : std::string_view::npos;
  text += escape == std::string_view::npos ? rest[0] : kEscapedBytes[escape];
  rest.remove_prefix(escape == std::string_view::npos ? 1 : 2);
}

size_t digits_length(std::string_view text) {
  return std::find_if_not(text.begin(), text.end(), is_digit) - text.begin();
}

size_t name_length(std::string_view text) {
  const auto continues = [](char c) { return is_ascii_letter(c) || is_digit(c) || c == '_'; };
  return digits_length(text) > 0
             ? 0
             : std::find_if_not(text.begin(), text.end(), continues) - text.begin();
}

size_t argument_length(std::string_view text) {
  const size_t digits = text.starts_with('$') ? digits_length(text.substr(1)) : 0;
  return text.starts_with("$#") ? 2 : digits > 0 ? digits + 1 : 0;
}

std::string_view subscript_at(std::string_view text) {
  if (!text.starts_with('[')) {
    return "";
  }
  text.remove_prefix(1);
  const size_t length = std::max(digits_length(text), name_length(text));
  return text.substr(length).starts_with(']') ? text.substr(0, length) : "";
}

}  // namespace

std::string string_value(std::string_view literal) {
  const std::string body = without_quotes_and_breaks(literal);
  std::string text;
  for (std::string_view rest = body; !rest.empty();) {
    take_character(rest, text);
  }
  return text;
}

std::vector<Piece> split_insertions(std::string_view literal) {
  const std::string body = without_quotes_and_breaks(literal);
  std::vector<Piece> pieces(1);
  for (std::string_view rest = body; !rest.empty();) {
    const std::string_view after = rest.substr(1);
    const size_t length = rest[0] == '&' ? std::max(name_length(after), argument_length(after)) : 0;
    if (length == 0) {
      take_character(rest, pieces.back().text);
      continue;
    }
    pieces.back().name = after.substr(0, length);
    rest = after.substr(length);
    if (const std::string_view subscript = after[0] == '$' ? "" : subscript_at(rest);
        !subscript.empty()) {
      pieces.back().subscript = subscript;
      rest.remove_prefix(subscript.size() + 2);
    }
    pieces.emplace_back();
  }
  return pieces;
}

size_t argument_number(std::string_view name) {
  size_t number = 0;
  for (const char digit : name.substr(1)) {
    number = std::min(number * 10 + (digit - '0'), kBeyondAnyArgument);
  }
  return number;
}

}  // namespace polyscript::emu
