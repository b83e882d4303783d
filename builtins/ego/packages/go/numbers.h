// Numbers to text and back, by the rules of Go's strconv.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace polyscript::ego::go {

// `base` is from 2 to 36.
void append_int(std::string& out, int64_t number, int base = 10);
void append_uint(std::string& out, uint64_t number, int base = 10);

// `format` is one of b e E f g G x X. A negative precision asks for the fewest digits that
// identify a float of `bits` bits (32 or 64).
void append_float(std::string& out, double number, char format, int precision, int bits = 64);

enum class NumberFault : uint8_t { kNone, kSyntax, kRange };

// After a fault of syntax the value is 0; out of range it is the nearest that fits.
template <typename T>
struct Parsed {
  T value = 0;
  NumberFault fault = NumberFault::kNone;
};

// `base` is from 2 to 36, or 0 to read a prefix and allow underscores. `bits` is from 1 to 64.
Parsed<int64_t> parse_int(std::string_view text, int base = 10, int bits = 64);
Parsed<uint64_t> parse_uint(std::string_view text, int base = 10, int bits = 64);
Parsed<double> parse_float(std::string_view text, int bits = 64);
Parsed<bool> parse_bool(std::string_view text);

}  // namespace polyscript::ego::go
