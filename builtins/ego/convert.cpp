#include "builtins/ego/convert.h"

#include <cmath>

#include "builtins/ego/containers.h"
#include "builtins/ego/display.h"
#include "builtins/ego/packages/go/numbers.h"
#include "builtins/ego/packages/go/runes.h"
#include "core/source/text.h"

namespace polyscript::ego {
namespace {

[[noreturn]] void fail_conversion(const Value& value, std::string_view wanted) {
  fail("cannot convert {} to {}", describe_value(value), wanted);
}

// Too large a float wraps like a wider integer.
int64_t truncated(double number) {
  if (std::abs(number) < 0x1p63) {
    return static_cast<int64_t>(number);
  }
  if (!std::isfinite(number)) {
    fail_conversion(Value::real(number), "an integer");
  }
  const auto bits = static_cast<uint64_t>(std::fmod(std::abs(number), 0x1p64));
  return static_cast<int64_t>(number < 0 ? 0 - bits : bits);
}

int64_t spelt_integer(const Value& string) {
  const std::string_view text = string.text();
  if (text.empty()) {
    return 0;
  }
  for (const int base : {10, 0}) {
    if (const auto parsed = go::parse_int(text, base); parsed.fault == go::NumberFault::kNone) {
      return parsed.value;
    }
  }
  fail_conversion(string, "an integer");
}

Value joined_characters(const Array& codes) {
  std::string text;
  for (const Value& code : codes) {
    if (code.is(Tag::kUInt8)) {
      text += static_cast<char>(code.as_int());
    } else {
      go::append_rune(text, code.as_int());
    }
  }
  return Value::string(text);
}

bool holds_characters(const Type* type) {
  return type != nullptr && type->element->kind == TypeKind::kScalar &&
         (Tag::kUInt8 | Tag::kInt32 | Tag::kInt).has(type->element->tag);
}

Value split_characters(std::string_view text, const Type& type) {
  const Tag tag = type.element->tag;
  Value codes = Array::make(tag == Tag::kUInt8 ? text.size() : 0, &type);
  for (size_t offset = 0; offset < text.size();) {
    const int64_t code =
        tag == Tag::kUInt8 ? static_cast<uint8_t>(text[offset++]) : go::next_rune(text, offset);
    codes.as_array().push(Value::integer(code, tag));
  }
  return codes;
}

Value to_array(const Value& value, const Type& type) {
  if (value.is_string() && holds_characters(&type)) {
    return split_characters(value.text(), type);
  }
  if (value.is_nil()) {
    return zero_value(type);
  }
  if (!value.is_array()) {
    fail_conversion(value, type.name);
  }
  check_stack("this value");
  Value result = Array::make(value.as_array().size(), &type);
  for (const Value& item : value.as_array()) {
    result.as_array().push(convert(item, *type.element));
  }
  return result;
}

Value to_map(const Value& value, const Type& type) {
  if (value.is_nil() || (value.is(Tag::kMap) && value.as_map().type() == &type)) {
    return value;
  }
  if (!value.is(Tag::kMap)) {
    fail_conversion(value, type.name);
  }
  check_stack("this value");
  Value result = Map::make(&type);
  for (const auto& [key, item] : value.as_map()) {
    Value converted = convert(item, *type.element);
    result.as_map().slot(map_key(result.as_map(), convert(key, *type.key))) = std::move(converted);
  }
  return result;
}

Value to_struct(const Value& value, const Type& type) {
  if (!is_struct(value)) {
    fail_conversion(value, type.name);
  }
  const Record& source = value.as_record();
  Value result = zero_value(type);
  for (size_t i = 0; i < source.fields().size(); ++i) {
    const int position = type.find_field(source.type().fields[i].name);
    if (position < 0) {
      fail_no_member(result, source.type().fields[i].name);
    }
    result.as_record()[position] = to_stored(copied(source[i]), *type.fields[position].type);
  }
  return result;
}

const Value& scalar_argument(const Call& call, size_t position, Tag wanted) {
  const Value& value = unwrapped(call[position]);
  if (!value.is(kScalarTypes)) {
    call.reject(position, wanted);
  }
  return value;
}

}  // namespace

int64_t to_integer(const Value& value) {
  const Value& plain = unwrapped(value);
  if (plain.is(kIntegerTypes | Tag::kBool)) {
    return plain.as_int();
  }
  if (plain.is(kRealTypes)) {
    return truncated(plain.as_real());
  }
  if (plain.is_string()) {
    return spelt_integer(plain);
  }
  if (!plain.is_nil()) {
    fail_conversion(value, "an integer");
  }
  return 0;
}

double to_real(const Value& value) {
  const Value& plain = unwrapped(value);
  if (plain.is(kRealTypes)) {
    return plain.as_real();
  }
  if (plain.is(kWideUnsigned)) {
    return static_cast<double>(static_cast<uint64_t>(plain.as_int()));
  }
  if (plain.is(kIntegerTypes | Tag::kBool | Tag::kNil)) {
    return static_cast<double>(to_integer(plain));
  }
  if (plain.is_string()) {
    if (const auto parsed = go::parse_float(plain.text()); parsed.fault == go::NumberFault::kNone) {
      return parsed.value;
    }
  }
  fail_conversion(value, "a float");
}

bool to_bool(const Value& value) {
  const Value& plain = unwrapped(value);
  if (plain.is(kNumericTypes | Tag::kBool | Tag::kNil)) {
    return to_real(plain) != 0;
  }
  if (plain.is_string() && equal_ignoring_case(plain.text(), "true")) {
    return true;
  }
  if (!plain.is_string() || !(plain.text().empty() || equal_ignoring_case(plain.text(), "false"))) {
    fail_conversion(value, "a bool");
  }
  return false;
}

Value to_string(const Value& value) {
  const Value& plain = unwrapped(value);
  if (plain.is_string()) {
    return plain;
  }
  if (plain.is_int()) {
    return String::decimal(plain.as_int());
  }
  if (plain.is_array() && holds_characters(plain.as_array().type())) {
    return joined_characters(plain.as_array());
  }
  return Value::string(plain.is_nil() ? "" : text_of(plain));
}

Value to_scalar(const Value& value, Tag tag) {
  switch (tag) {
    case Tag::kBool:
      return Value::boolean(to_bool(value));
    case Tag::kString:
      return to_string(value);
    case Tag::kReal:
      return Value::real(to_real(value));
    case Tag::kReal32:
      return Value::real(static_cast<float>(to_real(value)), tag);
    default:
      return wrapped_integer(to_integer(value), tag);
  }
}

Value convert(const Value& value, const Type& type) {
  switch (type.kind) {
    case TypeKind::kScalar:
      return to_scalar(value, type.tag);
    case TypeKind::kWrapper:
      return wrap(type, to_scalar(value, type.tag));
    case TypeKind::kArray:
      return to_array(unwrapped(value), type);
    case TypeKind::kMap:
      return to_map(value, type);
    case TypeKind::kRecord:
      return to_struct(value, type);
    default:
      return to_stored(copied(value), type);
  }
}

Value to_stored(Value value, const Type& type) {
  if (value.is(stored_tags(type)) || (is_wrapper(value) && carried_type(value) == &type)) {
    return value;
  }
  if (!is_scalar(type) || !unwrapped(value).is(kScalarTypes | Tag::kNil)) {
    fail_conversion(value, type.name);
  }
  return convert(value, type);
}

int64_t integer_argument(const Call& call, size_t position) {
  return to_integer(scalar_argument(call, position, Tag::kInt));
}

double real_argument(const Call& call, size_t position) {
  return to_real(scalar_argument(call, position, Tag::kReal));
}

bool bool_argument(const Call& call, size_t position) {
  return to_bool(scalar_argument(call, position, Tag::kBool));
}

Value string_argument(const Call& call, size_t position) {
  return to_string(scalar_argument(call, position, Tag::kString));
}

}  // namespace polyscript::ego
