#include "core/values/arithmetic.h"

#include <array>

#include "core/values/string.h"

namespace polyscript {
namespace {

bool is_wide(Numbers numbers) { return numbers >= Numbers::kInt64; }
bool is_shift(Operator op) {
  return op >= Operator::kShiftLeft && op <= Operator::kShiftRightUnsigned;
}
bool is_equality(Operator op) { return op == Operator::kEqual || op == Operator::kNotEqual; }
bool takes_reals(Operator op) {
  return op <= Operator::kDivide || op == Operator::kNegate || is_comparison(op);
}

Value on_integers(Operation operation, int64_t a, int64_t b) {
  const auto wrap = [&](uint64_t bits) {
    return is_wide(operation.numbers) ? Value::integer(bits) : Value::int32(bits);
  };
  const auto bits = static_cast<uint64_t>(a);
  if (is_shift(operation.op) && is_wide(operation.numbers)) {
    return Value::unset();
  }
  switch (operation.op) {
    case Operator::kAdd:
      return wrap(bits + b);
    case Operator::kSubtract:
      return wrap(bits - b);
    case Operator::kMultiply:
      return wrap(bits * b);
    case Operator::kDivide:
      if (b == 0 || b == -1) {
        return b == 0 ? Value::unset() : wrap(0 - bits);
      }
      return operation.numbers == Numbers::kInt32Narrowing && a % b != 0
                 ? Value::narrowed(static_cast<double>(a) / static_cast<double>(b))
                 : wrap(a / b);
    case Operator::kRemainder:
      return b == 0 ? Value::unset() : wrap(b == -1 ? 0 : a % b);
    case Operator::kBitAnd:
      return wrap(a & b);
    case Operator::kBitOr:
      return wrap(a | b);
    case Operator::kBitXor:
      return wrap(a ^ b);
    case Operator::kShiftLeft:
      return wrap(bits << (b & 31));
    case Operator::kShiftRight:
      return wrap(a >> (b & 31));
    case Operator::kShiftRightUnsigned:
      return wrap(static_cast<uint32_t>(a) >> (b & 31));
    case Operator::kNegate:
      return wrap(0 - bits);
    case Operator::kBitNot:
      return wrap(~bits);
    case Operator::kPower:
      return Value::unset();
    default:
      return Value::boolean(order_satisfies(operation.op, a < b ? -1 : a > b ? 1 : 0));
  }
}

Value on_reals(Operation operation, double a, double b) {
  const auto real = [&](double result) {
    return operation.numbers == Numbers::kInt32Narrowing ? Value::narrowed(result)
                                                         : Value::real(result);
  };
  switch (operation.op) {
    case Operator::kAdd:
      return real(a + b);
    case Operator::kSubtract:
      return real(a - b);
    case Operator::kMultiply:
      return real(a * b);
    case Operator::kDivide:
      return b == 0 ? Value::unset() : real(a / b);
    case Operator::kNegate:
      return real(-a);
    default:
      if (a != a || b != b) {
        return Value::boolean(operation.op == Operator::kNotEqual);
      }
      return Value::boolean(order_satisfies(operation.op, a < b ? -1 : a > b ? 1 : 0));
  }
}

}  // namespace

std::string_view symbol_of(Operator op) {
  static constexpr std::array<std::string_view, 20> kSymbols = {
      "+",   "-",  "*",  "/",  "%", "&",  "|", "^",  "<<", ">>",
      ">>>", "**", "==", "!=", "<", "<=", ">", ">=", "-",  "~"};
  return kSymbols[static_cast<size_t>(op)];
}

Value compute(Operation operation, const Value& left, const Value& right_operand) {
  const Value& right = operation.op >= Operator::kNegate ? left : right_operand;
  if (operation.numbers == Numbers::kNone) {
    return Value::unset();
  }
  if (left.is_int() && right.is_int()) {
    return on_integers(operation, left.as_int(), right.as_int());
  }
  if (left.is(kNumberTypes) && right.is(kNumberTypes) && takes_reals(operation.op) &&
      (operation.numbers != Numbers::kInt64Unmixed || left.tag() == right.tag())) {
    return on_reals(operation, left.as_number(), right.as_number());
  }
  if (left.is_string() && right.is_string() && is_equality(operation.op)) {
    return Value::boolean(left.as_string().equals(right.as_string()) ==
                          (operation.op == Operator::kEqual));
  }
  return Value::unset();
}

// A zero divisor is left out: the dialect must then fail, or give the same type.
TypeSet computed_types(Operation operation, TypeSet left, TypeSet right) {
  const Operator op = operation.op;
  if (is_comparison(op)) {
    return Tag::kBool;
  }
  if (operation.numbers == Numbers::kNone || op == Operator::kPower ||
      (is_shift(op) && is_wide(operation.numbers))) {
    return Tag::kUnset;
  }
  const bool narrows = operation.numbers == Numbers::kInt32Narrowing;
  TypeSet result;
  if (left.has(Tag::kInt) && right.has(Tag::kInt)) {
    result = narrows && op == Operator::kDivide ? kNumberTypes : Tag::kInt;
  }
  if (left.meets(kNumberTypes) && right.meets(kNumberTypes) && (left | right).has(Tag::kReal)) {
    result = result | (!takes_reals(op) ? Tag::kUnset : narrows ? kNumberTypes : Tag::kReal);
    if (operation.numbers == Numbers::kInt64Unmixed && (left | right).has(Tag::kInt)) {
      result = result | Tag::kUnset;
    }
  }
  return (left | right).within(kNumberTypes) ? result : result | Tag::kUnset;
}

}  // namespace polyscript
