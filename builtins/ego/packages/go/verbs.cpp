#include "builtins/ego/packages/go/verbs.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "builtins/ego/packages/go/numbers.h"
#include "builtins/ego/packages/go/quote.h"
#include "builtins/ego/packages/go/runes.h"

namespace polyscript::ego::go {
namespace {

void pad_with(char filler, std::string& out, size_t start, const Verb& verb) {
  if (verb.width == 0) {
    return;
  }
  const size_t used = count_runes(std::string_view(out).substr(start));
  if (used < static_cast<size_t>(verb.width)) {
    out.insert(verb.minus ? out.size() : start, verb.width - used, verb.minus ? ' ' : filler);
  }
}

void append_sign(std::string& out, const Verb& verb, bool negative) {
  if (negative) {
    out += '-';
  } else if (verb.plus) {
    out += '+';
  } else if (verb.space) {
    out += ' ';
  }
}

void append_digits(std::string& out, const Verb& verb, uint64_t bits, bool is_signed, int base) {
  const size_t start = out.size();
  if (verb.precision == 0 && bits == 0) {
    return pad_with(' ', out, start, verb);
  }
  const bool negative = is_signed && static_cast<int64_t>(bits) < 0;
  std::array<char, 64> digits;
  char* end = std::to_chars(digits.begin(), digits.end(), negative ? -bits : bits, base).ptr;
  append_sign(out, verb, negative);
  const auto sign_size = static_cast<int>(out.size() - start);
  const int least = verb.precision < 0 && verb.zero ? verb.width - sign_size : verb.precision;
  const auto zeros = std::max<ptrdiff_t>(least - (end - digits.begin()), 0);
  if (verb.letter == 'O') {
    out += "0o";
  }
  if (verb.sharp && base == 8) {
    out += zeros == 0 && bits != 0 ? "0" : "";
  } else if (verb.sharp && base != 10) {
    out += '0';
    out += verb.letter == 'v' ? 'x' : static_cast<char>(verb.letter);
  }
  if (verb.letter == 'X') {
    std::transform(digits.begin(), end, digits.begin(), [](char c) { return ascii_upper(c); });
  }
  if (zeros > 0) {
    out.append(zeros, '0');
  }
  out.append(digits.data(), end - digits.data());
  pad_with(' ', out, start, verb);
}

void append_code_point(std::string& out, const Verb& verb, uint64_t code) {
  const size_t start = out.size();
  std::string digits;
  append_uint(digits, code, 16);
  const size_t least = std::max(verb.precision, 4);
  out.append("U+").append(least - std::min(least, digits.size()), '0').append(ascii_upper(digits));
  if (verb.sharp && code <= 0x10FFFF && is_printable(code)) {
    append_rune(out += " '", static_cast<int64_t>(code));
    out += '\'';
  }
  pad_with(' ', out, start, verb);
}

// The # flag: always a decimal point, and %g keeps its trailing zeros.
void keep_point(std::string& out, size_t start, char format, int precision) {
  const bool hexadecimal = ascii_lower(format) == 'x';
  size_t end = std::min(out.find_first_of(hexadecimal ? "pP" : "eE", start), out.size());
  int missing = ascii_lower(format) == 'g' || format == 'x' ? (precision < 0 ? 6 : precision) : 0;
  for (size_t i = out.find_first_not_of("0.", start); i < end; ++i) {
    missing -= out[i] == '.' ? 0 : 1;
  }
  if (out.find('.', start) == std::string::npos) {
    missing -= end - start == 1 && out[start] == '0' ? 1 : 0;
    out.insert(end++, ".");
  }
  out.insert(end, std::max(missing, 0), '0');
}

std::string_view first_runes(std::string_view text, int count) {
  if (count < 0) {
    return text;
  }
  size_t end = 0;
  for (; count > 0 && end < text.size(); --count) {
    next_rune(text, end);
  }
  return text.substr(0, end);
}

void append_hex_bytes(std::string& out, const Verb& verb, std::string_view bytes) {
  for (size_t i = 0; i < bytes.size(); ++i) {
    if (i > 0 && verb.space) {
      out += ' ';
    }
    if (verb.sharp && (i == 0 || verb.space)) {
      out += verb.letter == 'X' ? "0X" : "0x";
    }
    append_hex(out, static_cast<unsigned char>(bytes[i]), 2, verb.letter == 'X');
  }
}

}  // namespace

void pad(std::string& out, size_t start, const Verb& verb) {
  pad_with(verb.zero ? '0' : ' ', out, start, verb);
}

bool format_integer(std::string& out, const Verb& verb, uint64_t bits, bool is_signed) {
  const size_t start = out.size();
  switch (verb.letter) {
    case 'v':
      append_digits(out, verb, bits, is_signed, verb.sharp && !is_signed ? 16 : 10);
      return true;
    case 'd':
      append_digits(out, verb, bits, is_signed, 10);
      return true;
    case 'b':
      append_digits(out, verb, bits, is_signed, 2);
      return true;
    case 'o':
    case 'O':
      append_digits(out, verb, bits, is_signed, 8);
      return true;
    case 'x':
    case 'X':
      append_digits(out, verb, bits, is_signed, 16);
      return true;
    case 'U':
      append_code_point(out, verb, bits);
      return true;
    case 'c':
      append_rune(out, static_cast<int64_t>(bits));
      break;
    case 'q':
      append_quoted_rune(out, static_cast<int64_t>(bits), verb.plus);
      break;
    default:
      return false;
  }
  pad(out, start, verb);
  return true;
}

bool format_float(std::string& out, const Verb& verb, double number, int bits) {
  if (std::u32string_view(U"fvegEFGbxX").find(verb.letter) == std::u32string_view::npos) {
    return false;
  }
  const auto letter = static_cast<char>(verb.letter);
  const char format = letter == 'v' ? 'g' : (letter == 'F' ? 'f' : letter);
  const bool six_by_default = format == 'f' || ascii_lower(format) == 'e';
  const int precision = verb.precision < 0 && six_by_default ? 6 : verb.precision;
  const size_t start = out.size();
  append_sign(out, verb, std::signbit(number) && !std::isnan(number));
  if (!std::isfinite(number)) {
    out += std::isnan(number) ? "NaN" : (out.size() == start ? "+Inf" : "Inf");
    pad_with(' ', out, start, verb);
    return true;
  }
  const size_t digits = out.size();
  append_float(out, std::fabs(number), format, precision, bits);
  if (verb.sharp && letter != 'v' && letter != 'b') {
    keep_point(out, digits, format, precision);
  }
  if (verb.zero && out.size() - start < static_cast<size_t>(verb.width)) {
    out.insert(digits, verb.width - (out.size() - start), '0');
  }
  pad_with(' ', out, start, verb);
  return true;
}

bool format_string(std::string& out, const Verb& verb, std::string_view text) {
  const size_t start = out.size();
  if (verb.letter == 's' || (verb.letter == 'v' && !verb.sharp)) {
    out += first_runes(text, verb.precision);
  } else if (verb.letter == 'q' || verb.letter == 'v') {
    text = first_runes(text, verb.precision);
    if (verb.letter == 'q' && verb.sharp && can_backquote(text)) {
      out.append("`").append(text).append("`");
    } else {
      append_quoted(out, text, verb.plus);
    }
  } else if (verb.letter == 'x' || verb.letter == 'X') {
    append_hex_bytes(out, verb, verb.precision < 0 ? text : text.substr(0, verb.precision));
  } else {
    return false;
  }
  pad(out, start, verb);
  return true;
}

bool format_bool(std::string& out, const Verb& verb, bool value) {
  if (verb.letter != 't' && verb.letter != 'v') {
    return false;
  }
  const size_t start = out.size();
  pad(out += value ? "true" : "false", start, verb);
  return true;
}

}  // namespace polyscript::ego::go
