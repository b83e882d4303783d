// What one verb of a Printf format makes of a number, a bool or a string.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace polyscript::ego::go {

// Go refuses wider widths and precisions too.
constexpr int kMaxWidth = 1'000'000;

struct Verb {
  char32_t letter = 'v';
  int width = 0;
  int precision = -1;  // None.
  bool plus = false;
  bool minus = false;
  bool sharp = false;
  bool space = false;
  bool zero = false;
};

// These append the text, or give false if the verb is not for that kind of value.
bool format_integer(std::string& out, const Verb& verb, uint64_t bits, bool is_signed);
bool format_float(std::string& out, const Verb& verb, double number, int bits);
bool format_string(std::string& out, const Verb& verb, std::string_view text);
bool format_bool(std::string& out, const Verb& verb, bool value);

// Widens what was appended from `start` on to the verb's width in characters.
void pad(std::string& out, size_t start, const Verb& verb);

}  // namespace polyscript::ego::go
