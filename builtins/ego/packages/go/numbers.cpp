#include "builtins/ego/packages/go/numbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>

#include "core/source/text.h"

namespace polyscript::ego::go {
namespace {

template <typename Integer>
void append_integer(std::string& out, Integer number, int base) {
  std::array<char, 65> digits;
  out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number, base).ptr);
}

void append_rounded(std::string& out, double number, std::chars_format format, int precision) {
  std::array<char, 64> digits;
  const auto attempt = std::to_chars(digits.begin(), digits.end(), number, format, precision);
  if (attempt.ec == std::errc()) {
    out.append(digits.data(), attempt.ptr);
    return;
  }
  constexpr size_t kMostWholeDigits = 320;
  const size_t start = out.size();
  out.resize(start + kMostWholeDigits + precision);
  const char* end =
      std::to_chars(out.data() + start, out.data() + out.size(), number, format, precision).ptr;
  out.resize(end - out.data());
}

// `number` is not negative.
void append_shortest(std::string& out, double number, char format, int bits) {
  std::array<char, 32> buffer;
  constexpr auto kScientific = std::chars_format::scientific;
  const char* end =
      bits == 32
          ? std::to_chars(buffer.begin(), buffer.end(), static_cast<float>(number), kScientific).ptr
          : std::to_chars(buffer.begin(), buffer.end(), number, kScientific).ptr;
  const std::string_view text(buffer.data(), end - buffer.data());
  const size_t mark = text.find('e');
  const auto exponent = static_cast<int>(parse_int(text.substr(mark + 1)).value);
  if (format == 'e' || (format == 'g' && (exponent < -4 || exponent >= 6))) {
    out += text;
    return;
  }
  const std::string_view rest = mark > 1 ? text.substr(2, mark - 2) : "";
  if (exponent < 0) {
    out.append("0.").append(-exponent - 1, '0').append(1, text[0]).append(rest);
  } else if (static_cast<size_t>(exponent) >= rest.size()) {
    out.append(1, text[0]).append(rest).append(exponent - rest.size(), '0');
  } else {
    out.append(1, text[0]).append(rest.substr(0, exponent));
    out.append(".").append(rest.substr(exponent));
  }
}

void append_binary_exponent(std::string& out, double number, int bits) {
  const int precision = bits == 32 ? 24 : 53;
  const int least = bits == 32 ? -149 : -1074;
  const int exponent = number == 0 ? least : std::max(std::ilogb(number) - precision + 1, least);
  append_uint(out, static_cast<uint64_t>(std::ldexp(number, -exponent)));
  append_int(out += exponent < 0 ? "p" : "p+", exponent);
}

void append_hexadecimal(std::string& out, double number, int precision) {
  int exponent = number == 0 ? 0 : std::ilogb(number);
  double mantissa = std::ldexp(number, -exponent);
  if (precision >= 0 && precision < 13) {
    mantissa = std::ldexp(std::nearbyint(std::ldexp(mantissa, 4 * precision)), -4 * precision);
    if (mantissa == 2) {
      mantissa = 1;
      ++exponent;
    }
  }
  out += "0x";
  const size_t start = out.size();
  append_rounded(out, mantissa, std::chars_format::hex, precision < 0 ? 13 : precision);
  out.resize(out.find('p', start));
  if (precision < 0) {
    out.resize(out.find_last_not_of('0') + 1);
    out.resize(out.size() - (out.back() == '.' ? 1 : 0));
  }
  out += exponent < 0 ? "p-" : "p+";
  append_int(out += std::abs(exponent) < 10 ? "0" : "", std::abs(exponent));
}

int digit_value(char c) {
  if (is_digit(c)) {
    return c - '0';
  }
  return is_ascii_letter(c) ? ascii_lower(c) - 'a' + 10 : 36;
}

// Each underscore must follow a digit or the base's prefix, and come before a digit.
bool underscores_fit(std::string_view digits, bool after_prefix, int base) {
  for (size_t i = 0; i < digits.size(); ++i) {
    if (digits[i] == '_' && (!(i == 0 ? after_prefix : digit_value(digits[i - 1]) < base) ||
                             i + 1 == digits.size() || digit_value(digits[i + 1]) >= base)) {
      return false;
    }
  }
  return true;
}

// Says whether the sign was a minus.
bool remove_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  text.remove_prefix(negative || text.starts_with('+') ? 1 : 0);
  return negative;
}

template <typename Float>
Parsed<double> parse_magnitude(std::string_view digits, bool hexadecimal) {
  Float value = 0;
  const char* end = digits.data() + digits.size();
  const auto read = std::from_chars(
      digits.data(), end, value, hexadecimal ? std::chars_format::hex : std::chars_format::general);
  if (read.ec == std::errc::invalid_argument || read.ptr != end) {
    return {0, NumberFault::kSyntax};
  }
  if (read.ec == std::errc()) {
    return {value};
  }
  // from_chars does not say at which end of the range the number left it.
  const std::string whole = std::string(hexadecimal ? "0x" : "").append(digits);
  if (std::strtod(whole.c_str(), nullptr) < 1) {
    return {0};
  }
  return {std::numeric_limits<double>::infinity(), NumberFault::kRange};
}

}  // namespace

void append_int(std::string& out, int64_t number, int base) { append_integer(out, number, base); }

void append_uint(std::string& out, uint64_t number, int base) { append_integer(out, number, base); }

void append_float(std::string& out, double number, char format, int precision, int bits) {
  if (bits == 32) {
    number = static_cast<float>(number);
  }
  if (!std::isfinite(number)) {
    out += std::isnan(number) ? "NaN" : (number > 0 ? "+Inf" : "-Inf");
    return;
  }
  if (std::string_view("beEfgGxX").find(format) == std::string_view::npos) {
    out.append("%").append(1, format);
    return;
  }
  const size_t start = out.size();
  const char style = ascii_lower(format);
  if (std::signbit(number)) {
    out += '-';
    number = -number;
  }
  if (style == 'b') {
    append_binary_exponent(out, number, bits);
  } else if (style == 'x') {
    append_hexadecimal(out, number, precision);
  } else if (precision < 0) {
    append_shortest(out, number, style, bits);
  } else if (style == 'f') {
    append_rounded(out, number, std::chars_format::fixed, precision);
  } else {
    append_rounded(out, number,
                   style == 'e' ? std::chars_format::scientific : std::chars_format::general,
                   precision);
  }
  for (size_t i = start; style != format && i < out.size(); ++i) {
    out[i] = ascii_upper(out[i]);
  }
}

Parsed<uint64_t> parse_uint(std::string_view text, int base, int bits) {
  const bool literal = base == 0;
  if (literal) {
    const size_t prefix = text.size() > 2 && text[0] == '0'
                              ? std::string_view("box").find(ascii_lower(text[1]))
                              : std::string_view::npos;
    const bool prefixed = prefix != std::string_view::npos;
    base = prefixed ? std::array{2, 8, 16}[prefix] : (text.starts_with('0') ? 8 : 10);
    text.remove_prefix(prefixed ? 2 : 0);
    if (!underscores_fit(text, prefixed, base)) {
      return {0, NumberFault::kSyntax};
    }
  }
  const uint64_t most = UINT64_MAX >> (64 - bits);
  uint64_t value = 0;
  for (const char c : text) {
    if (c == '_' && literal) {
      continue;
    }
    const int digit = digit_value(c);
    if (digit >= base) {
      return {0, NumberFault::kSyntax};
    }
    if (__builtin_mul_overflow(value, base, &value) ||
        __builtin_add_overflow(value, digit, &value) || value > most) {
      return {most, NumberFault::kRange};
    }
  }
  return {value, text.empty() ? NumberFault::kSyntax : NumberFault::kNone};
}

Parsed<int64_t> parse_int(std::string_view text, int base, int bits) {
  const bool negative = remove_sign(text);
  Parsed<uint64_t> magnitude = parse_uint(text, base, bits);
  const uint64_t most = (uint64_t{1} << (bits - 1)) - (negative ? 0 : 1);
  if (magnitude.value > most) {
    magnitude = {most, NumberFault::kRange};
  }
  return {static_cast<int64_t>(negative ? -magnitude.value : magnitude.value), magnitude.fault};
}

Parsed<double> parse_float(std::string_view text, int bits) {
  if (equal_ignoring_case(text, "nan")) {
    return {std::numeric_limits<double>::quiet_NaN()};
  }
  const double sign = remove_sign(text) ? -1 : 1;
  if (equal_ignoring_case(text, "inf") || equal_ignoring_case(text, "infinity")) {
    return {sign * std::numeric_limits<double>::infinity()};
  }
  const bool hexadecimal = text.starts_with("0x") || text.starts_with("0X");
  const int base = hexadecimal ? 16 : 10;
  text.remove_prefix(hexadecimal ? 2 : 0);
  std::string joined;
  if (text.find('_') != std::string_view::npos && underscores_fit(text, hexadecimal, base)) {
    joined = text;
    std::erase(joined, '_');
    text = joined;
  }
  if (text.empty() || (digit_value(text[0]) >= base && text[0] != '.') ||
      (hexadecimal && text.find_first_of("pP") == std::string_view::npos)) {
    return {0, NumberFault::kSyntax};
  }
  Parsed<double> result = bits == 32 ? parse_magnitude<float>(text, hexadecimal)
                                     : parse_magnitude<double>(text, hexadecimal);
  result.value *= result.fault == NumberFault::kSyntax ? 1 : sign;
  return result;
}

Parsed<bool> parse_bool(std::string_view text) {
  if (text == "1" || text == "t" || text == "T" || text == "true" || text == "TRUE" ||
      text == "True") {
    return {true};
  }
  if (text == "0" || text == "f" || text == "F" || text == "false" || text == "FALSE" ||
      text == "False") {
    return {false};
  }
  return {false, NumberFault::kSyntax};
}

}  // namespace polyscript::ego::go
