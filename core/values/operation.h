// Operators, as the IR, the VM and a dialect's slow paths all name them.
#pragma once

#include <cstdint>
#include <string_view>

namespace polyscript {

enum class Operator : uint8_t {
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kRemainder,
  kBitAnd,
  kBitOr,
  kBitXor,
  kShiftLeft,
  kShiftRight,
  kShiftRightUnsigned,
  kPower,
  kEqual,  // Comparisons yield a bool.
  kNotEqual,
  kLess,
  kLessEqual,
  kGreater,
  kGreaterEqual,
  kNegate,  // These two are unary.
  kBitNot,
};

// What the VM itself does with kInt and kReal operands. In every model but kNone:
//   - integers wrap, division cuts towards zero and the remainder has the dividend's sign;
//   - + - * / and the comparisons work on reals, and an integer beside a real becomes one;
//   - == and != compare two strings by their bytes. Where the VM finds it quicker, it also tests
//     two bools for equality, orders two strings by their bytes (not in kInt32Narrowing) and
//     compares a sized integer with its like or with a kInt (not in kInt64Unmixed) by value, so a
//     dialect must agree with that.
// The dialect gets the rest: other tags, a zero divisor, a power, 64-bit shifts, and reals under
// % or a bit operator. See also Semantics::wrapping_type.
enum class Numbers : uint8_t {
  kNone,            // The dialect gets everything.
  kInt32,           // Shift counts are taken modulo 32.
  kInt32Narrowing,  // Also: an inexact quotient is real, and a whole real result is an integer.
  kInt64,
  kInt64Unmixed,  // The dialect also gets an integer beside a real.
};

struct Operation {
  Operator op = Operator::kAdd;
  Numbers numbers = Numbers::kNone;
  uint8_t variant = 0;  // Anything the front end wants to tell the dialect's slow path.
};

constexpr bool is_comparison(Operator op) {
  return op >= Operator::kEqual && op <= Operator::kGreaterEqual;
}

// The usual symbol: "+", "<=", ">>>"; "**" for a power.
std::string_view symbol_of(Operator op);

// Whether a comparison holds for two values whose order is below, at or above zero.
constexpr bool order_satisfies(Operator comparison, int order) {
  switch (comparison) {
    case Operator::kEqual:
      return order == 0;
    case Operator::kNotEqual:
      return order != 0;
    case Operator::kLess:
      return order < 0;
    case Operator::kLessEqual:
      return order <= 0;
    case Operator::kGreater:
      return order > 0;
    default:
      return order >= 0;
  }
}

}  // namespace polyscript
