#include "builtins/ego/operators.h"

#include <algorithm>
#include <cmath>

#include "builtins/ego/containers.h"
#include "builtins/ego/convert.h"
#include "builtins/ego/display.h"
#include "builtins/ego/errors.h"
#include "core/source/text.h"

namespace polyscript::ego {
namespace {

// Of two operands, the one earlier here is converted to the type of the other.
constexpr auto kRanks = [] {
  std::array<uint8_t, kTagCount> ranks{};
  uint8_t rank = 0;
  for (const Tag tag :
       {Tag::kBool, Tag::kUInt8, Tag::kInt8, Tag::kInt16, Tag::kUInt16, Tag::kInt32, Tag::kUInt32,
        Tag::kInt, Tag::kUInt, Tag::kInt64, Tag::kUInt64, Tag::kReal32, Tag::kReal, Tag::kString}) {
    ranks[static_cast<size_t>(tag)] = ++rank;
  }
  return ranks;
}();

Tag higher(Tag left, Tag right) {
  return kRanks[static_cast<size_t>(left)] < kRanks[static_cast<size_t>(right)] ? right : left;
}

[[noreturn]] void fail_operands(Operator op, const Value& left, const Value& right) {
  ScriptError error(fmt::format("cannot apply '{}' to {} and {}",
                                op == Operator::kPower ? "^" : symbol_of(op), type_name(left),
                                type_name(right)));
  throw std::move(error).with_note(
      left.is_nil() || right.is_nil() ? "a missing map key reads as nil, not as zero" : "");
}

template <typename Number>
bool compare(Operator op, Number a, Number b) {
  if (a < b || a > b) {
    return order_satisfies(op, a < b ? -1 : 1);
  }
  return a == b ? order_satisfies(op, 0) : op == Operator::kNotEqual;
}

Value divide(Operator op, int64_t a, int64_t b, Tag tag) {
  if (b == 0) {
    fail_with_code("div.zero", "division by zero");
  }
  const bool quotient = op == Operator::kDivide;
  const auto bits = static_cast<uint64_t>(a);
  if (kWideUnsigned.has(tag)) {
    return wrapped_integer(quotient ? bits / b : bits % b, tag);
  }
  if (b == -1) {
    return wrapped_integer(quotient ? 0 - bits : 0, tag);
  }
  return wrapped_integer(quotient ? a / b : a % b, tag);
}

Value shift(Operator op, int64_t a, int64_t count, Tag tag) {
  if (count < 0) {
    fail("cannot shift by the negative count {}", count);
  }
  const auto bits = static_cast<uint64_t>(a);
  if (op == Operator::kShiftRight && !kWideUnsigned.has(tag)) {
    return Value::integer(a >> std::min<int64_t>(count, 63), Tag::kInt64);
  }
  return wrapped_integer(count > 63                   ? 0
                         : op == Operator::kShiftLeft ? bits << count
                                                      : bits >> count,
                         Tag::kInt64);
}

Value integer_power(uint64_t base, uint64_t exponent) {
  uint64_t result = 1;
  for (; exponent != 0; exponent >>= 1, base *= base) {
    result *= (exponent & 1) != 0 ? base : 1;
  }
  return wrapped_integer(result, Tag::kInt);
}

// Operators from & to ^ take their operands as they are, and choose their own result type.
bool converts_operands(Operator op) { return op <= Operator::kRemainder || is_comparison(op); }

// `tag` is the type of both operands, or of the left one where they are not converted.
Value on_integers(Operator op, int64_t a, int64_t b, Tag tag) {
  const auto bits = static_cast<uint64_t>(a);
  switch (op) {
    case Operator::kAdd:
      return wrapped_integer(bits + b, tag);
    case Operator::kSubtract:
      return wrapped_integer(bits - b, tag);
    case Operator::kMultiply:
      return wrapped_integer(bits * b, tag);
    case Operator::kDivide:
    case Operator::kRemainder:
      return divide(op, a, b, tag);
    case Operator::kBitAnd:
      return Value::integer(a & b);
    case Operator::kBitOr:
      return Value::integer(a | b);
    case Operator::kShiftLeft:
    case Operator::kShiftRight:
      return shift(op, a, b, tag);
    case Operator::kPower:
      return b >= 0 ? integer_power(bits, b)
                    : Value::real(std::pow(static_cast<double>(a), static_cast<double>(b)));
    default:
      return Value::boolean(kWideUnsigned.has(tag) ? compare<uint64_t>(op, bits, b)
                                                   : compare(op, a, b));
  }
}

Value on_reals(Operator op, double a, double b, Tag tag) {
  if (is_comparison(op)) {
    return Value::boolean(compare(op, a, b));
  }
  const double result = op == Operator::kAdd        ? a + b
                        : op == Operator::kSubtract ? a - b
                        : op == Operator::kMultiply ? a * b
                                                    : a / b;
  return Value::real(tag == Tag::kReal32 ? static_cast<float>(result) : result, tag);
}

Value without(const Value& string, std::string_view unwanted) {
  if (unwanted.empty()) {
    return string;
  }
  const std::string_view text = string.text();
  std::string rest;
  for (size_t from = 0; from < text.size();) {
    const size_t found = std::min(find_text(text, unwanted, from), text.size());
    rest += text.substr(from, found - from);
    from = found + unwanted.size();
  }
  return Value::string(rest);
}

// Unset where the operator does not apply to the type that both operands have.
Value on_alike(Operator op, const Value& left, const Value& right) {
  if (left.is(kIntegerTypes)) {
    return on_integers(op, left.as_int(), right.as_int(), left.tag());
  }
  if (left.is(kRealTypes)) {
    return op == Operator::kRemainder ? Value::unset()
                                      : on_reals(op, left.as_real(), right.as_real(), left.tag());
  }
  if (left.is_string()) {
    return is_comparison(op)
               ? Value::boolean(order_satisfies(op, left.text().compare(right.text())))
           : op == Operator::kAdd      ? String::join(left, right.text())
           : op == Operator::kSubtract ? without(left, right.text())
                                       : Value::unset();
  }
  switch (op) {
    case Operator::kAdd:
      return Value::boolean(left.as_bool() && right.as_bool());
    case Operator::kMultiply:
      return Value::boolean(left.as_bool() || right.as_bool());
    case Operator::kEqual:
    case Operator::kNotEqual:
      return Value::boolean(compare(op, left.as_int(), right.as_int()));
    default:
      return Value::unset();
  }
}

// Whether a literal takes the type of the other operand.
bool adapts(Operation operation, const Value& literal, Tag other) {
  if (literal.is(kRealTypes)) {
    return other == Tag::kReal32;
  }
  return literal.is(kIntegerTypes) && kIntegerTypes.has(other) && !is_comparison(operation.op);
}

Tag common_tag(Operation operation, const Value& left, const Value& right) {
  bool left_yields = (operation.variant & kLeftIsLiteral) != 0;
  bool right_yields = (operation.variant & kRightIsLiteral) != 0;
  if (left_yields && right_yields) {
    left_yields = left.is(kNumberTypes);
    right_yields = right.is(kNumberTypes);
  } else if (operation.numbers == Numbers::kInt64Unmixed) {
    if (left_yields && fits_exactly(left, right.tag())) {
      return right.tag();
    }
    if (right_yields && fits_exactly(right, left.tag())) {
      return left.tag();
    }
    fail("type mismatch: strict typing does not mix {} and {}", type_name(left), type_name(right));
  }
  return left_yields && adapts(operation, left, right.tag())    ? right.tag()
         : right_yields && adapts(operation, right, left.tag()) ? left.tag()
                                                                : higher(left.tag(), right.tag());
}

Value on_scalars(Operation operation, const Value& left, const Value& right) {
  const Operator op = operation.op;
  if (converts_operands(op)) {
    if (left.tag() == right.tag()) {
      return on_alike(op, left, right);
    }
    const Tag tag = common_tag(operation, left, right);
    if (left.is(kIntegerTypes) && right.is(kIntegerTypes)) {
      return on_integers(op, wrapped_integer(left.as_int(), tag).as_int(),
                         wrapped_integer(right.as_int(), tag).as_int(), tag);
    }
    return on_alike(op, to_scalar(left, tag), to_scalar(right, tag));
  }
  if (left.is_string() || right.is_string()) {
    return Value::unset();
  }
  if (op == Operator::kPower && (left.is(kRealTypes) || right.is(kRealTypes))) {
    return Value::real(std::pow(to_real(left), to_real(right)));
  }
  return on_integers(op, to_integer(left), to_integer(right), left.tag());
}

Value on_others(Operator op, const Value& left, const Value& right) {
  if (op == Operator::kEqual || op == Operator::kNotEqual) {
    return Value::boolean(equal(left, right) == (op == Operator::kEqual));
  }
  if (op == Operator::kAdd && left.is_array()) {
    Value joined = copy_items(left.as_array(), 0, left.as_array().size());
    add_to_array(joined.as_array(), right);
    return joined;
  }
  if (op == Operator::kAdd && ((left.is_string() && native_as<ErrorValue>(right) != nullptr) ||
                               (right.is_string() && native_as<ErrorValue>(left) != nullptr))) {
    return String::join(text_of(left), text_of(right));
  }
  return Value::unset();
}

Value reversed(const String& string) {
  std::string text;
  for (size_t i = string.character_count(); i > 0; --i) {
    text += string.characters(i - 1, i);
  }
  return Value::string(text);
}

}  // namespace

bool fits_exactly(const Value& number, Tag tag) {
  if (!number.is(kNumericTypes) || !kNumericTypes.has(tag)) {
    return false;
  }
  return kRealTypes.has(tag) ||
         (std::isfinite(to_real(number)) && order(to_scalar(number, tag), number) == 0);
}

void add_to_array(Array& array, const Value& addition) {
  push_all(array, addition.is_array() ? std::span<const Value>(addition.as_array().items())
                                      : std::span(&addition, 1));
}

Value apply_binary(Operation operation, const Value& left, const Value& right) {
  if (left.tag() == right.tag()) {
    if (left.is_string() && operation.op == Operator::kAdd) {
      return String::join(left, right.text());
    }
    if (left.is(kIntegerTypes)) {
      return on_integers(operation.op, left.as_int(), right.as_int(), left.tag());
    }
  }
  const Value& a = unwrapped(left);
  const Value& b = unwrapped(right);
  Value result = a.is(kScalarTypes) && b.is(kScalarTypes) ? on_scalars(operation, a, b)
                                                          : on_others(operation.op, left, right);
  if (result.is(Tag::kUnset)) {
    fail_operands(operation.op, left, right);
  }
  return result;
}

Value negate(const Value& operand) {
  const Value& value = unwrapped(operand);
  if (value.is(kIntegerTypes)) {
    return wrapped_integer(0 - static_cast<uint64_t>(value.as_int()), value.tag());
  }
  if (value.is(kRealTypes)) {
    return Value::real(-value.as_real(), value.tag());
  }
  if (value.is_string()) {
    return reversed(value.as_string());
  }
  if (!value.is_array()) {
    fail("cannot apply '-' to {}", type_name(operand));
  }
  Value result = copy_items(value.as_array(), 0, value.as_array().size());
  std::reverse(result.as_array().begin(), result.as_array().end());
  return result;
}

TypeSet operator_results(Operation operation, TypeSet left, TypeSet right) {
  const Operator op = operation.op;
  left = left.has(Tag::kRecord) ? left | kScalarTypes : left;
  right = right.has(Tag::kRecord) ? right | kScalarTypes : right;
  const auto both = [&](TypeSet types) { return left.meets(types) && right.meets(types); };
  const TypeSet either = left | right;
  const TypeSet whole = kIntegerTypes | Tag::kBool;
  switch (op) {
    case Operator::kNegate:
      return left & (kNumericTypes | Tag::kString | Tag::kArray);
    case Operator::kBitAnd:
    case Operator::kBitOr:
      return Tag::kInt;
    case Operator::kShiftLeft:
    case Operator::kShiftRight:
      return Tag::kInt64;
    case Operator::kPower:
      return both(whole) ? kNumberTypes : Tag::kReal;
    default:
      break;
  }
  if (is_comparison(op)) {
    return Tag::kBool;
  }
  TypeSet result = both(Tag::kBool) ? Tag::kBool : TypeSet();
  if (both(whole | kRealTypes)) {
    // Under strict typing a float literal may take an integer's type.
    const bool may_be_whole =
        both(whole) || (operation.numbers == Numbers::kInt64Unmixed && operation.variant != 0);
    result = result | (either & (may_be_whole ? kNumericTypes : kRealTypes));
  }
  if (op == Operator::kAdd || op == Operator::kSubtract) {
    result = result | (either & Tag::kString);
  }
  return op == Operator::kAdd ? result | (left & Tag::kArray) : result;
}

Tag integer_result(Operation operation, Tag left, Tag right) {
  if (!converts_operands(operation.op)) {
    return operation.op == Operator::kPower ? Tag::kUnset
                                            : operator_results(operation, left, right).first();
  }
  if (left == right) {
    return left;
  }
  // Strict typing looks at the value of a literal.
  return operation.numbers == Numbers::kInt64Unmixed
             ? Tag::kUnset
             : common_tag(operation, Value::integer(0, left), Value::integer(0, right));
}

Value sum(Call& call) {
  Value total = call[0];
  for (const Value& value : call.arguments(1)) {
    total = apply_binary({Operator::kAdd, Numbers::kInt64}, total, value);
  }
  return total;
}

}  // namespace polyscript::ego
