#include "builtins/ego/packages/go/base64.h"

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/source/error.h"

namespace polyscript::ego::go {
namespace {

std::string_view alphabet(bool for_urls) {
  return for_urls ? "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
                  : "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
}

[[noreturn]] void refuse(size_t offset) { fail("illegal base64 data at input byte {}", offset); }

}  // namespace

std::string Base64::encode(std::string_view bytes) const {
  const std::string_view digits = alphabet(for_urls);
  std::string text;
  text.reserve((bytes.size() + 2) / 3 * 4);
  uint32_t bits = 0;
  int held = 0;
  for (const char byte : bytes) {
    bits = bits << 8 | static_cast<unsigned char>(byte);
    for (held += 8; held >= 6; held -= 6) {
      text += digits[(bits >> (held - 6)) & 63];
    }
  }
  if (held > 0) {
    text += digits[(bits << (6 - held)) & 63];
  }
  text.append(padded ? -text.size() % 4 : 0, '=');
  return text;
}

std::string Base64::decode(std::string_view text) const {
  std::array<int8_t, 256> values;
  values.fill(-1);
  for (int8_t value = 0; value < 64; ++value) {
    values[alphabet(for_urls)[value]] = value;
  }
  std::string bytes;
  uint32_t bits = 0;
  size_t digits = 0;
  size_t padding = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    const int8_t value = values[static_cast<unsigned char>(text[i])];
    if (value >= 0 && padding == 0) {
      bits = bits << 6 | value;
      if (digits++ % 4 != 0) {
        bytes += static_cast<char>(bits >> (-2 * digits % 8));
      }
    } else if (text[i] == '=' && padded && digits % 4 >= 2 && digits % 4 + padding < 4) {
      ++padding;
    } else if (text[i] != '\n' && text[i] != '\r') {
      refuse(padding == 1 && digits % 4 == 2 ? i - 1 : i);  // Go blames the lone '='.
    }
  }
  if (digits % 4 == 1 || (padded && (digits + padding) % 4 != 0)) {
    refuse(text.size() - (padding == 0 ? digits % 4 : 0));
  }
  return bytes;
}

}  // namespace polyscript::ego::go
