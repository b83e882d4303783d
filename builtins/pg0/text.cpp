#include "builtins/pg0/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>

#include "core/source/text.h"
#include "core/values/array.h"
#include "core/values/heap.h"
#include "core/values/string.h"

namespace polyscript::pg0 {
namespace {

// Starts every surrogate, and some Korean syllables.
constexpr char kSurrogateLead = '\xED';

std::string real_text(double real) {
  std::array<char, 330> text;
  return {text.data(), std::to_chars(text.begin(), text.end(), std::isnan(real) ? NAN : real,
                                     std::chars_format::fixed, 16)
                           .ptr};
}

void append_literal(const Value& value, const Watchdog& watchdog, std::string& text) {
  if (value.is_string()) {
    text += '"';
    for (const char byte : value.text()) {
      const size_t escape = std::string_view("\\\"\n\r\t\b").find(byte);
      text += escape == std::string_view::npos ? std::string(1, byte)
                                               : std::string{'\\', "\\\"nrtb"[escape]};
    }
    text += '"';
    return;
  }
  if (!value.is_array()) {
    text += value.is(kNumberTypes) ? to_string(value).text() : "?";
    return;
  }
  check_stack("this array");
  watchdog.check();
  const Array& items = value.as_array();
  text += '{';
  for (size_t i = 0; i < items.size(); ++i) {
    text += i > 0 ? "," : "";
    if (const Value key = items.key(i); key.is_string()) {
      text.append("\"").append(key.text()).append("\":");
    }
    append_literal(items[i], watchdog, text);
    check_value_size(text.size());
  }
  text += '}';
}

}  // namespace

Value string_from_utf8(std::string_view text) {
  std::string units;
  for (const char16_t unit : utf8_to_utf16(text)) {
    if (unit != 0) {
      append_utf8(units, unit);
    }
  }
  return Value::string(units);
}

char16_t unit_at(std::string_view units, size_t offset) {
  const auto lead = static_cast<uint8_t>(units[offset]);
  const size_t length = std::min<size_t>(lead < 0x80   ? 1
                                         : lead < 0xE0 ? 2
                                                       : 3,
                                         units.size() - offset);
  uint32_t unit = length == 1 ? lead : lead & (length == 2 ? 0x1F : 0x0F);
  for (size_t i = 1; i < length; ++i) {
    unit = unit << 6 | (units[offset + i] & 0x3F);
  }
  return unit;
}

std::string string_to_utf8(std::string_view units) {
  if (units.find(kSurrogateLead) == std::string_view::npos) {
    return std::string(units);
  }
  std::u16string wide;
  for (size_t offset = 0; offset < units.size(); ++offset) {
    if (!is_continuation_byte(units[offset])) {
      wide += unit_at(units, offset);
    }
  }
  return utf16_to_utf8(wide);
}

Value string_of_unit(char16_t unit) {
  std::string text;
  if (unit != 0) {
    append_utf8(text, unit);
  }
  return Value::string(text);
}

Value units_of(std::string_view units) {
  Value result = Array::make();
  for (size_t start = 0, end = 1; start < units.size(); ++end) {
    if (end == units.size() || !is_continuation_byte(units[end])) {
      result.as_array().push(Value::string(units.substr(start, end - start)));
      start = end;
    }
  }
  return result;
}

Value to_string(const Value& value) {
  if (value.is_string()) {
    return value;
  }
  if (!value.is_array()) {
    return value.is_real() ? Value::string(real_text(value.as_real()))
                           : String::decimal(value.as_int());
  }
  std::string text;
  for (const Value& item : value.as_array()) {
    if (!item.is_array()) {
      check_value_size(text.append(to_string(item).text()).size());
    }
  }
  return Value::string(text);
}

Value stored_key(const Value& key) {
  const std::string_view text = key.text();
  const bool lower =
      std::all_of(text.begin(), text.end(), [](char c) { return c == ascii_lower(c); });
  return lower ? key : Value::string(ascii_lower(text));
}

int32_t truncated(double real) {
  return std::isnan(real) ? 0
                          : static_cast<int32_t>(std::clamp<double>(real, INT32_MIN, INT32_MAX));
}

int32_t to_integer(const Value& value) {
  if (value.is(kNumberTypes)) {
    return value.is_int() ? static_cast<int32_t>(value.as_int()) : truncated(value.as_real());
  }
  const int64_t number = std::strtoll(std::string(to_string(value).text()).c_str(), nullptr, 10);
  return static_cast<int32_t>(std::clamp<int64_t>(number, INT32_MIN, INT32_MAX));
}

std::string literal_form(const Value& value, const Watchdog& watchdog) {
  std::string text;
  append_literal(value, watchdog, text);
  return string_to_utf8(text);
}

std::string printed_form(const Value& value, const Watchdog& watchdog) {
  return value.is_string() ? string_to_utf8(value.text()) : literal_form(value, watchdog);
}

void print(Host& host, const Value& value) {
  if (value.is_string() && value.text().find(kSurrogateLead) == std::string_view::npos) {
    host.output().write(value.text());
  } else if (value.is_int()) {
    host.output().write(Decimal(value.as_int()).view());
  } else {
    host.output().write(printed_form(value, host.watchdog()));
  }
}

}  // namespace polyscript::pg0
