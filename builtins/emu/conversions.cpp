#include "builtins/emu/conversions.h"

#include <charconv>
#include <cmath>
#include <cstdlib>

#include "core/source/text.h"
#include "core/values/heap.h"

namespace polyscript::emu {
namespace {

constexpr int kSignificantDigits = 15;

}  // namespace

std::string_view Printed::format(const Value& number) {
  char* const first = digits_.data();
  char* const last = first + digits_.size();
  if (!number.is_real()) {
    return {first, std::to_chars(first, last, number.as_int()).ptr};
  }
  const double real = number.as_real();
  if (real == 0 || std::isnan(real)) {
    return real == 0 ? "0" : "nan";
  }
  return {first,
          std::to_chars(first, last, real, std::chars_format::general, kSignificantDigits).ptr};
}

Value to_string(const Value& value) {
  return value.is_string() ? value : Value::string(Printed(value).view());
}

std::string joined(std::span<const Value> values) {
  std::string text;
  for (const Value& value : values) {
    const Printed printed(value);
    check_value_size(text.size() + printed.view().size());
    text += printed.view();
  }
  return text;
}

LeadingNumber leading_number(std::string_view text) {
  text = trim(text);
  const bool negative = text.starts_with('-');
  text.remove_prefix(negative || text.starts_with('+') ? 1 : 0);
  // The library would also read "inf", "nan" and a second sign.
  if (text.empty() || (!is_digit(text[0]) && text[0] != '.')) {
    return {};
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc::result_out_of_range) {
    value = std::strtod(std::string(text.data(), end).c_str(), nullptr);
  }
  return {negative ? -value : value, end == text.data() + text.size()};
}

uint32_t low_bits(double number) {
  if (std::abs(number) < 0x1p62) [[likely]] {
    return static_cast<uint32_t>(static_cast<int64_t>(number));
  }
  return std::isfinite(number) ? low_bits(std::fmod(number, 0x1p32)) : 0;
}

}  // namespace polyscript::emu
