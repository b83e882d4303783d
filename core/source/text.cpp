#include "core/source/text.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstring>

namespace polyscript {
namespace {

std::string mapped(std::string_view text, char (*change)(char)) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), change);
  return result;
}

}  // namespace

std::string ascii_lower(std::string_view text) { return mapped(text, ascii_lower); }

std::string ascii_upper(std::string_view text) { return mapped(text, ascii_upper); }

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return a.size() == b.size() &&
         (a == b || std::equal(a.begin(), a.end(), b.begin(),
                               [](char x, char y) { return ascii_lower(x) == ascii_lower(y); }));
}

std::string_view trim_start(std::string_view text, std::string_view unwanted) {
  return text.substr(std::min(text.find_first_not_of(unwanted), text.size()));
}

std::string_view trim(std::string_view text, std::string_view unwanted) {
  text = trim_start(text, unwanted);
  return text.substr(0, text.find_last_not_of(unwanted) + 1);
}

size_t find_text(std::string_view text, std::string_view wanted, size_t from) {
  if (wanted.size() < 2 || from >= text.size()) {
    return text.find(wanted, from);
  }
  const void* hit = ::memmem(text.data() + from, text.size() - from, wanted.data(), wanted.size());
  return hit == nullptr ? std::string_view::npos : static_cast<const char*>(hit) - text.data();
}

std::string count_of(size_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

char32_t decode_utf8(std::string_view text, size_t& offset) {
  const auto* bytes = reinterpret_cast<const utf8proc_uint8_t*>(text.data()) + offset;
  if (*bytes < 0x80) {
    ++offset;
    return *bytes;
  }
  utf8proc_int32_t character = 0;
  const utf8proc_ssize_t length = utf8proc_iterate(bytes, text.size() - offset, &character);
  offset += std::max<utf8proc_ssize_t>(length, 1);
  return length > 0 ? character : kInvalidCharacter;
}

void append_utf8(std::string& text, char32_t character) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(character), bytes.data());
  text.append(reinterpret_cast<const char*>(bytes.data()), length);
}

bool is_valid_utf8(std::string_view text) {
  for (size_t offset = 0; offset < text.size();) {
    if (decode_utf8(text, offset) == kInvalidCharacter) {
      return false;
    }
  }
  return true;
}

std::u16string utf8_to_utf16(std::string_view text, char16_t replacement) {
  std::u16string units;
  for (size_t offset = 0; offset < text.size();) {
    const char32_t character = decode_utf8(text, offset);
    if (character == kInvalidCharacter) {
      units += replacement;
    } else if (character < 0x10000) {
      units += static_cast<char16_t>(character);
    } else {
      units += static_cast<char16_t>(0xD800 + ((character - 0x10000) >> 10));
      units += static_cast<char16_t>(0xDC00 + (character & 0x3FF));
    }
  }
  return units;
}

std::string utf16_to_utf8(std::u16string_view units, char32_t replacement) {
  std::string text;
  for (size_t i = 0; i < units.size(); ++i) {
    char32_t character = units[i];
    if ((character & 0xFC00) == 0xD800 && i + 1 < units.size() &&
        (units[i + 1] & 0xFC00) == 0xDC00) {
      character = 0x10000 + ((character & 0x3FF) << 10) + (units[++i] & 0x3FF);
    } else if ((character & 0xF800) == 0xD800) {
      character = replacement;
    }
    append_utf8(text, character);
  }
  return text;
}

}  // namespace polyscript
