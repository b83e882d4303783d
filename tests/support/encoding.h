#pragma once

#include <string>
#include <string_view>

#include "core/source/text.h"

namespace polyscript::test {

inline std::string utf16(std::string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : utf8_to_utf16(text)) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

}  // namespace polyscript::test
