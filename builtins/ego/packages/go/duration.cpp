#include "builtins/ego/packages/go/duration.h"

#include <algorithm>
#include <utility>

#include "builtins/ego/packages/go/numbers.h"
#include "builtins/ego/packages/go/quote.h"
#include "core/source/error.h"
#include "core/source/text.h"

namespace polyscript::ego::go {
namespace {

constexpr std::string_view kDigits = "0123456789";

// Microseconds may be spelled with the micro sign or with a Greek mu.
constexpr std::pair<std::string_view, int64_t> kUnits[] = {
    {"ns", 1},
    {"us", kMicrosecond},
    {"\u00B5s", kMicrosecond},
    {"\u03BCs", kMicrosecond},
    {"ms", kMillisecond},
    {"s", kSecond},
    {"m", kMinute},
    {"h", kHour},
    {"d", kDay},
};

uint64_t magnitude(int64_t number) {
  return number < 0 ? -static_cast<uint64_t>(number) : static_cast<uint64_t>(number);
}

// `unit` is a power of ten.
void append_in_unit(std::string& out, uint64_t amount, uint64_t unit, std::string_view name) {
  append_uint(out, amount / unit);
  amount %= unit;
  out += amount == 0 ? "" : ".";
  for (; amount != 0; amount %= unit) {
    unit /= 10;
    out += static_cast<char>('0' + amount / unit);
  }
  out += name;
}

std::string_view take_front(std::string_view& text, size_t count) {
  const std::string_view front = text.substr(0, count);
  text.remove_prefix(front.size());
  return front;
}

int64_t unit_named(std::string_view name, std::string_view text) {
  for (const auto& [known, nanoseconds] : kUnits) {
    if (name == known) {
      return nanoseconds;
    }
  }
  if (name.empty()) {
    fail("time: missing unit in duration {}", quoted(text));
  }
  fail("time: unknown unit {} in duration {}", quoted(name), quoted(text));
}

}  // namespace

std::string format_duration(int64_t nanoseconds) {
  std::string out = nanoseconds < 0 ? "-" : "";
  const uint64_t amount = magnitude(nanoseconds);
  if (amount == 0 || amount >= kSecond) {
    if (amount >= kHour) {
      append_in_unit(out, amount / kHour, 1, "h");
    }
    if (amount >= kMinute) {
      append_in_unit(out, amount % kHour / kMinute, 1, "m");
    }
    append_in_unit(out, amount % kMinute, kSecond, "s");
  } else if (amount >= kMillisecond) {
    append_in_unit(out, amount, kMillisecond, "ms");
  } else if (amount >= kMicrosecond) {
    append_in_unit(out, amount, kMicrosecond, "\u00B5s");
  } else {
    append_in_unit(out, amount, 1, "ns");
  }
  return out;
}

std::string format_duration_in_days(int64_t nanoseconds) {
  uint64_t amount = magnitude(nanoseconds);
  if (amount < kSecond) {
    return format_duration(nanoseconds);
  }
  std::string out = nanoseconds < 0 ? "-" : "";
  for (const auto& [name, unit] :
       {std::pair{"d ", kDay}, {"h ", kHour}, {"m ", kMinute}, {"s ", kSecond}}) {
    if (amount / unit != 0) {
      append_in_unit(out, amount / unit, 1, name);
    }
    amount %= unit;
  }
  out.pop_back();
  return out;
}

int64_t parse_duration(std::string_view text) {
  const auto require = [&](bool valid) {
    if (!valid) {
      fail("time: invalid duration {}", quoted(text));
    }
  };
  const bool negative = text.starts_with('-');
  std::string_view rest = text.substr(negative || text.starts_with('+') ? 1 : 0);
  if (rest == "0") {
    return 0;
  }
  __uint128_t total = 0;
  do {
    const std::string_view whole = take_front(rest, rest.find_first_not_of(kDigits));
    std::string_view fraction;
    if (rest.starts_with('.')) {
      rest.remove_prefix(1);
      fraction = take_front(rest, rest.find_first_not_of(kDigits)).substr(0, 19);
    }
    require(!whole.empty() || !fraction.empty());
    const __uint128_t unit = unit_named(take_front(rest, rest.find_first_of("0123456789. ")), text);
    uint64_t scale = 1;
    for (size_t i = 0; i < fraction.size(); ++i) {
      scale *= 10;
    }
    total += parse_uint(whole).value * unit + parse_uint(fraction).value * unit / scale;
    require(total <= uint64_t{INT64_MAX} + (negative ? 1 : 0));
    rest = trim_start(rest, " ");
  } while (!rest.empty());
  return static_cast<int64_t>(negative ? -total : total);
}

}  // namespace polyscript::ego::go
