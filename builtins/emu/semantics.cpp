#include "builtins/emu/semantics.h"

#include <algorithm>
#include <cmath>

#include "core/engine/engine.h"
#include "core/values/arithmetic.h"
#include "core/values/array.h"

namespace polyscript::emu {
namespace {

constexpr std::array kTypes = {Tag::kInt, Tag::kUInt32, Tag::kReal, Tag::kString};
constexpr size_t kMaxQuotedBytes = 40;

std::string type_name(Tag type) {
  return type == Tag::kInt      ? "int"
         : type == Tag::kUInt32 ? "uint"
         : type == Tag::kReal   ? "real"
                                : "str";
}

bool is_bitwise(Operator op) { return op >= Operator::kBitAnd && op <= Operator::kBitXor; }

// The type of `left op right`, for anything but a comparison.
Tag result_type(Operation operation, Tag left, Tag right) {
  const TypeSet both = left | right;
  if (operation.op == Operator::kAdd &&
      (left == Tag::kString || (right == Tag::kString && operation.variant == 0))) {
    return Tag::kString;
  }
  if (!is_bitwise(operation.op) && both.meets(Tag::kReal | Tag::kString)) {
    return Tag::kReal;
  }
  return both.has(Tag::kUInt32) ? Tag::kUInt32 : Tag::kInt;
}

Value unsigned_value(int64_t bits) {
  return Value::integer(static_cast<uint32_t>(bits), Tag::kUInt32);
}

Tag element_type(const Array& array) {
  return *std::find_if(kTypes.begin(), kTypes.end(),
                       [&](Tag type) { return array.type()->accepts_element.has(type); });
}

Value unset_element(const Array& array) {
  if (array.type() == nullptr) {
    return Value::nil();
  }
  const Tag type = element_type(array);
  return type == Tag::kString ? Value::string("")
         : type == Tag::kReal ? Value::real(0)
                              : Value::integer(0, type);
}

size_t checked_subscript(const Value& key) {
  if (key.as_int() < 0 || key.as_int() > kMaxSubscript) {
    fail("the subscript {} is out of range: it must be from 0 to {}", key.as_int(), kMaxSubscript);
  }
  return key.as_int();
}

std::string literal(std::string_view text) {
  constexpr std::string_view kSpecial = "\n\t\r\a\b\f\v\x1B\\\"";
  constexpr std::string_view kLetters = "ntrabfve\\\"";
  std::string written = "\"";
  for (const char byte : text) {
    const size_t special = kSpecial.find(byte);
    if (special != std::string_view::npos) {
      written += '\\';
    }
    written += special != std::string_view::npos ? kLetters[special] : byte;
  }
  return written + '"';
}

}  // namespace

EmuSemantics::EmuSemantics(Engine& engine) : engine_(engine) {
  for (size_t i = 0; i < kTypes.size(); ++i) {
    array_types_[i] = {.name = type_name(kTypes[i]), .accepts_element = kTypes[i]};
  }
}

const Type& EmuSemantics::array_type(Tag element) const {
  return array_types_[std::find(kTypes.begin(), kTypes.end(), element) - kTypes.begin()];
}

double EmuSemantics::string_to_real(std::string_view text) {
  const LeadingNumber number = leading_number(text);
  if (!number.is_whole_text && engine_.host().options().warnings != Warnings::kHide) {
    engine_.warn(ScriptError(fmt::format("{}{} is not a number; it counts as {}",
                                         literal(text.substr(0, kMaxQuotedBytes)),
                                         text.size() > kMaxQuotedBytes ? "..." : "",
                                         Printed(Value::real(number.value)).view()),
                             engine_.vm().position()));
  }
  return number.value;
}

Value EmuSemantics::convert(const Value& value, Tag type) {
  switch (type) {
    case Tag::kInt:
      return Value::integer(to_int(value));
    case Tag::kUInt32:
      return unsigned_value(to_int(value));
    case Tag::kReal:
      return Value::real(to_real(value));
    default:
      return to_string(value);
  }
}

Value EmuSemantics::compare(Operator op, const Value& left, const Value& right) {
  if (left.is_string() && right.is_string()) {
    return Value::boolean(order_satisfies(op, left.text().compare(right.text())));
  }
  const Value first = Value::real(to_real(left));
  return compute({op, Numbers::kInt32}, first, Value::real(to_real(right)));
}

Value EmuSemantics::binary(Operation operation, const Value& left, const Value& right) {
  const Operator op = operation.op;
  if (is_comparison(op)) {
    return compare(op, left, right);
  }
  const Tag type = result_type(operation, left.tag(), right.tag());
  if (type == Tag::kString) {
    const Printed end(right);
    return left.is_string() ? String::join(left, end.view())
                            : String::join(Printed(left).view(), end.view());
  }
  const Value a = convert(left, type);
  const Value b = convert(right, type);
  if ((op == Operator::kDivide || op == Operator::kRemainder) && real_of(b) == 0) {
    fail("division by zero");
  }
  if (type == Tag::kUInt32) {
    return unsigned_value(
        compute({op, Numbers::kInt64}, a.retagged(Tag::kInt), b.retagged(Tag::kInt)).as_int());
  }
  if (type == Tag::kReal && op == Operator::kRemainder) {
    return Value::real(std::fmod(a.as_real(), b.as_real()));
  }
  return compute({op, Numbers::kInt32}, a, b);
}

Value EmuSemantics::unary(Operation, const Value& operand) {
  if (operand.is_int()) {
    return Value::int32(-operand.as_int());
  }
  return operand.is(Tag::kUInt32) ? unsigned_value(-operand.as_int())
                                  : Value::real(-to_real(operand));
}

TypeSet EmuSemantics::result_types(Operation operation, TypeSet left, TypeSet right) const {
  if (is_comparison(operation.op)) {
    return Tag::kBool;
  }
  TypeSet results;
  for (const Tag a : kTypes) {
    for (const Tag b : kTypes) {
      if (left.has(a) && right.has(b)) {
        results = results | result_type(operation, a, b);
      }
    }
  }
  return results;
}

Tag EmuSemantics::wrapping_type(Operation, Tag left, Tag right) const {
  return (left | right).has(Tag::kUInt32) ? Tag::kUInt32 : Tag::kUnset;
}

bool EmuSemantics::truth(const Value& value) {
  return value.is_string() ? !value.text().empty() : real_of(value) != 0;
}

Value EmuSemantics::index(const Value& container, const Value& key) {
  const Array& array = container.as_array();
  const size_t position = array.type() != nullptr ? checked_subscript(key) : key.as_int();
  return position < array.size() ? array[position] : unset_element(array);
}

void EmuSemantics::store_index(const Value& container, const Value& key, Value value) {
  Array& array = container.as_array();
  const size_t position = checked_subscript(key);
  if (!array.accepts(value)) {
    value = convert(value, element_type(array));
  }
  if (position == array.size()) {
    return array.push(std::move(value));
  }
  if (position > array.size()) {
    array.resize(position + 1, unset_element(array));
  }
  array[position] = std::move(value);
}

std::string EmuSemantics::describe(Tag tag) const {
  if (!kScalar.has(tag)) {
    return tag == Tag::kArray ? "an array" : "no value";
  }
  return (tag == Tag::kInt ? "an " : "a ") + type_name(tag);
}

std::string EmuSemantics::display(const Value& value) {
  if (!value.is_array()) {
    return value.is_string()    ? literal(value.text())
           : value.is(kNumeric) ? std::string(Printed(value).view())
                                : describe(value.tag());
  }
  std::string items;
  for (const Value& item : value.as_array()) {
    items += (items.empty() ? "" : ", ") + display(item);
  }
  return "{" + items + "}";
}

ScriptError EmuSemantics::undefined_variable(std::string_view name) const {
  return ScriptError(fmt::format("the variable '{}' has not been declared", name));
}

Value EmuSemantics::incoming(Value value) const {
  if (value.is(Tag::kArray | Tag::kMap)) {
    refuse(value, "Emu");
  }
  return value.is_nil() ? Value::integer(0) : with_small_integers(std::move(value), "Emu");
}

}  // namespace polyscript::emu
