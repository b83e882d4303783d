// Emu's four types are four tags: int is kInt, uint kUInt32, real kReal and str kString.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/values/string.h"

namespace polyscript::emu {

constexpr TypeSet kNumeric = kNumberTypes | Tag::kUInt32;
constexpr TypeSet kScalar = kNumeric | Tag::kString;

// The printed form of a value, without allocating. A string must outlive it.
class Printed {
 public:
  explicit Printed(const Value& value) : view_(value.is_string() ? value.text() : format(value)) {}
  Printed(const Printed&) = delete;
  Printed& operator=(const Printed&) = delete;

  std::string_view view() const { return view_; }

 private:
  std::string_view format(const Value& number);

  std::array<char, 32> digits_;
  std::string_view view_;
};

Value to_string(const Value& value);
// As `print` would write them.
std::string joined(std::span<const Value> values);

struct LeadingNumber {
  double value = 0;
  bool is_whole_text = false;  // White space around it aside.
};
LeadingNumber leading_number(std::string_view text);

// Of an int, a uint or a real.
inline double real_of(const Value& number) {
  return number.is_real() ? number.as_real() : static_cast<double>(number.as_int());
}

// Cut towards zero and wrapped; infinities and NaN give 0.
uint32_t low_bits(double number);

}  // namespace polyscript::emu
