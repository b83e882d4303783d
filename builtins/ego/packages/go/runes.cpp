#include "builtins/ego/packages/go/runes.h"

#include <utf8proc.h>

namespace polyscript::ego::go {
namespace {

constexpr char32_t kSharpS = 0xDF;

utf8proc_category_t category_of(char32_t rune) {
  return utf8proc_category(static_cast<utf8proc_int32_t>(rune));
}

}  // namespace

char32_t previous_rune(std::string_view text, size_t& offset) {
  size_t start = offset - 1;
  while (start > 0 && offset - start < 4 && is_continuation_byte(text[start])) {
    --start;
  }
  size_t end = start;
  const char32_t rune = next_rune(text.substr(0, offset), end);
  if (end != offset) {
    --offset;
    return kReplacementRune;
  }
  offset = start;
  return rune;
}

void append_rune(std::string& text, int64_t code) {
  if (code >= 0 && code < 0x80) {
    text += static_cast<char>(code);
  } else {
    append_utf8(text, is_valid_rune(code) ? static_cast<char32_t>(code) : kReplacementRune);
  }
}

size_t count_runes(std::string_view text) {
  size_t count = 0;
  for (size_t offset = 0; offset < text.size(); ++count) {
    next_rune(text, offset);
  }
  return count;
}

bool is_ascii(std::string_view text) {
  unsigned char bits = 0;
  for (const char byte : text) {
    bits |= static_cast<unsigned char>(byte);
  }
  return bits < 0x80;
}

bool is_space(char32_t rune) {
  if (rune < 0x80) {
    return rune == ' ' || (rune >= '\t' && rune <= '\r');
  }
  const utf8proc_category_t category = category_of(rune);
  return rune == 0x85 || (category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_ZP);
}

bool is_printable(char32_t rune) {
  if (rune < 0x80) {
    return rune >= ' ' && rune < 0x7F;
  }
  // Letters, marks, numbers, punctuation and symbols.
  const utf8proc_category_t category = category_of(rune);
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_SO;
}

bool is_letter_or_digit(char32_t rune) {
  const utf8proc_category_t category = category_of(rune);
  return (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO) ||
         category == UTF8PROC_CATEGORY_ND;
}

// utf8proc raises the sharp s to U+1E9E; Unicode's simple mapping, and so Go, leaves it.
char32_t to_upper(char32_t rune) {
  return rune == kSharpS ? rune : utf8proc_toupper(static_cast<utf8proc_int32_t>(rune));
}

char32_t to_title(char32_t rune) {
  return rune == kSharpS ? rune : utf8proc_totitle(static_cast<utf8proc_int32_t>(rune));
}

char32_t to_lower(char32_t rune) { return utf8proc_tolower(static_cast<utf8proc_int32_t>(rune)); }

bool equal_folded(char32_t a, char32_t b) {
  // The Turkish dotted and dotless i fold to nothing else.
  const auto folded = [](char32_t rune) {
    return rune == 0x130 || rune == 0x131 ? rune : to_lower(to_upper(rune));
  };
  return a == b || folded(a) == folded(b);
}

}  // namespace polyscript::ego::go
