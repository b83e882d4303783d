#include "builtins/ega/values.h"

#include <algorithm>

#include "core/source/error.h"
#include "core/values/array.h"
#include "core/values/heap.h"
#include "core/values/string.h"

namespace polyscript::ega {
namespace {

template <typename T>
int sign_of_difference(T left, T right) {
  return left < right ? -1 : right < left ? 1 : 0;
}

bool is_quotable(char byte) { return byte >= ' ' && byte <= '~' && byte != '"'; }

void dump_string(std::string_view bytes, std::string& text) {
  if (std::all_of(bytes.begin(), bytes.end(), is_quotable)) {
    text.append("\"").append(bytes).append("\"");
    return;
  }
  text += "binary(";
  for (const auto* next = bytes.begin(); next != bytes.end();) {
    text += next == bytes.begin() ? "" : ", ";
    const auto* run_end = std::find_if_not(next, bytes.end(), is_quotable);
    if (run_end == next) {
      text += Decimal(static_cast<uint8_t>(*next++)).view();
    } else {
      text.append("\"").append(next, run_end).append("\"");
      next = run_end;
    }
  }
  text += ')';
}

void append(const Value& value, Style style, const Watchdog& watchdog, std::string& text) {
  if (value.is_int()) {
    text += Decimal(value.as_int()).view();
  } else if (value.is_string() && style == Style::kDump) {
    dump_string(value.text(), text);
  } else if (value.is_string()) {
    text += value.text();
  } else if (value.is_array()) {
    check_stack("this array");
    watchdog.check();
    text += "{ ";
    for (const Value& item : value.as_array()) {
      text += &item == value.as_array().begin() ? "" : ", ";
      append(item, style, watchdog, text);
      check_value_size(text.size());
    }
    text += " }";
  }
}

}  // namespace

int order(const Value& left, const Value& right, const Watchdog& watchdog) {
  if (left.tag() != right.tag()) {
    return sign_of_difference(left.tag(), right.tag());
  }
  if (left.is_int()) {
    return sign_of_difference(left.as_int(), right.as_int());
  }
  if (left.identical(right)) {
    return 0;
  }
  if (left.is_string()) {
    return sign_of_difference(left.text().compare(right.text()), 0);
  }
  check_stack("this array");
  watchdog.check();
  const Array& first = left.as_array();
  const Array& second = right.as_array();
  for (size_t i = 0; i < std::min(first.size(), second.size()); ++i) {
    if (const int difference = order(first[i], second[i], watchdog); difference != 0) {
      return difference;
    }
  }
  return sign_of_difference(first.size(), second.size());
}

std::string to_text(const Value& value, Style style, const Watchdog& watchdog) {
  std::string text;
  append(value, style, watchdog, text);
  return text;
}

}  // namespace polyscript::ega
