#include "builtins/edify/phone/words.h"

#include <fmt/core.h>

#include <array>
#include <charconv>

#include "builtins/edify/phone/errors.h"
#include "core/source/text.h"

namespace polyscript::phone {

std::string_view take_until(std::string_view& text, char separator) {
  const size_t end = text.find(separator);
  const std::string_view taken = text.substr(0, end);
  text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
  return taken;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  const bool ends_empty = text.empty() || text.ends_with(separator);
  std::vector<std::string_view> fields;
  while (!text.empty()) {
    fields.push_back(take_until(text, separator));
  }
  if (ends_empty) {
    fields.emplace_back();
  }
  return fields;
}

std::optional<uint64_t> parse_count(std::string_view text) {
  uint64_t count = 0;
  const char* end = text.data() + text.size();
  const std::from_chars_result result = std::from_chars(text.data(), end, count);
  return result.ec == std::errc() && result.ptr == end ? std::optional(count) : std::nullopt;
}

uint64_t count_from(std::string_view text, const char* what) {
  if (const std::optional<uint64_t> count = parse_count(text)) {
    return *count;
  }
  const bool only_digits = !text.empty() && trim(text, "0123456789").empty();
  throw Failure(fmt::format("{} is {}: {}{}", what, only_digits ? "too large" : "not a number",
                            in_quotes(text),
                            text.ends_with('\r') ? " (the file has Windows line endings)" : ""));
}

std::string to_hex(std::string_view bytes) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string text;
  for (const char byte : bytes) {
    text += kDigits[(byte >> 4) & 15];
    text += kDigits[byte & 15];
  }
  return text;
}

std::optional<std::string> from_hex(std::string_view text) {
  std::string bytes;
  for (; text.size() >= 2; text.remove_prefix(2)) {
    const int high = hex_digit_value(text[0]);
    const int low = hex_digit_value(text[1]);
    if (high < 0 || low < 0) {
      return std::nullopt;
    }
    bytes += static_cast<char>(high * 16 + low);
  }
  return text.empty() ? std::optional(bytes) : std::nullopt;
}

std::string printable(std::string_view text) {
  constexpr size_t kLongest = 300;
  std::string shown;
  for (size_t offset = 0; offset < text.size();) {
    if (shown.size() >= kLongest) {
      return shown + "...";
    }
    const size_t start = offset;
    const char32_t character = decode_utf8(text, offset);
    const std::string_view bytes = text.substr(start, offset - start);
    if (character == '\n' || character == '\r') {
      shown += character == '\n' ? "\\n" : "\\r";
    } else if (character < ' ' || (character >= 0x7F && character < 0xA0) ||
               character == kInvalidCharacter) {
      for (const char& byte : bytes) {
        shown += "\\x" + to_hex({&byte, 1});
      }
    } else {
      shown += bytes;
    }
  }
  return shown;
}

std::string in_quotes(std::string_view text) { return "'" + printable(text) + "'"; }

std::string in_units(uint64_t bytes) {
  if (bytes < 1024) {
    return count_of(bytes, "byte");
  }
  constexpr std::array kUnits = {"KiB", "MiB", "GiB"};
  double amount = static_cast<double>(bytes) / 1024;
  size_t unit = 0;
  for (; amount >= 1024 && unit + 1 < kUnits.size(); ++unit) {
    amount /= 1024;
  }
  return fmt::format("{:.1f} {}", amount, kUnits[unit]);
}

}  // namespace polyscript::phone
