#include "builtins/pg0/semantics.h"

#include <algorithm>
#include <cmath>

#include "builtins/pg0/text.h"
#include "core/engine/engine.h"
#include "core/values/arithmetic.h"
#include "core/values/array.h"
#include "core/values/map.h"

namespace polyscript::pg0 {
namespace {

// The front end marks the addition of ++ and -- with a variant.
bool joins(Operation operation) { return operation.op == Operator::kAdd && operation.variant == 0; }

// For % and the bit operators. Outside 32 bits it keeps the low ones.
Value cut_to_integer(const Value& number) {
  if (number.is_int()) {
    return number;
  }
  const double low = std::fmod(number.as_real(), 4294967296.0);
  return Value::int32(std::isnan(low) ? 0 : static_cast<int64_t>(low));
}

Value joined_text(const Value& left, const Value& right) {
  if (left.is_string()) {
    return right.is_string() ? String::join(left, right.text())
           : right.is_int()  ? String::join(left, Decimal(right.as_int()).view())
                             : String::join(left, to_string(right).text());
  }
  return left.is_int() ? String::join(Decimal(left.as_int()).view(), right.text())
                       : String::join(to_string(left), right.text());
}

// A scalar beside an array is dropped.
Value joined_arrays(const Value& left, const Value& right) {
  if (!left.is_array() || !right.is_array()) {
    return left.is_array() ? left : right;
  }
  Value result = Array::make(left.as_array().size() + right.as_array().size());
  result.as_array().append(left.as_array());
  result.as_array().append(right.as_array());
  return result;
}

int64_t position_of(const Value& key) {
  return key.is_int() ? key.as_int() : truncated(key.as_real());
}

}  // namespace

Pg0Semantics::Pg0Semantics(Language& language) : watchdog_(language.engine().host().watchdog()) {}

Value Pg0Semantics::binary(Operation operation, const Value& left, const Value& right) {
  const bool arrays = left.is_array() || right.is_array();
  if (joins(operation)) {
    return arrays ? joined_arrays(left, right) : joined_text(left, right);
  }
  if (operation.op == Operator::kEqual || operation.op == Operator::kNotEqual) {
    return Value::boolean(equal(left, right) == (operation.op == Operator::kEqual));
  }
  if (operation.variant != 0) {
    fail("'{}' cannot be used with {}", right.as_int() > 0 ? "++" : "--", describe(left.tag()));
  }
  if (!left.is(kNumberTypes) || !right.is(kNumberTypes)) {
    throw ScriptError(fmt::format("'{}' cannot be used with {} and {}", symbol_of(operation.op),
                                  describe(left.tag()), describe(right.tag())))
        .with_note(
            arrays
                ? ""
                : "number(text) turns text into a number, and code(text) gives a character's code");
  }
  Value result = operation.op == Operator::kDivide
                     ? Value::unset()
                     : compute(operation, cut_to_integer(left), cut_to_integer(right));
  if (result.is(Tag::kUnset)) {
    fail("division by zero");
  }
  return result;
}

Value Pg0Semantics::unary(Operation operation, const Value& operand) {
  return operand.is_real() ? compute(operation, cut_to_integer(operand), operand)
                           : Semantics::unary(operation, operand);
}

TypeSet Pg0Semantics::result_types(Operation operation, TypeSet left, TypeSet right) const {
  if (joins(operation)) {
    return (left | right) & (Tag::kString | Tag::kArray);
  }
  return operation.op > Operator::kDivide && operation.op != Operator::kNegate ? Tag::kInt
                                                                               : TypeSet();
}

bool Pg0Semantics::update_array(Operation operation, Array& left, const Value& right) {
  if (joins(operation) && right.is_array()) {
    left.append(right.as_array());
  }
  return joins(operation);
}

bool Pg0Semantics::equal(const Value& left, const Value& right) const {
  if (!left.is_array() && !right.is_array()) {
    return left.is(kNumberTypes) && right.is(kNumberTypes)
               ? left.as_number() == right.as_number()
               : to_string(left).text() == to_string(right).text();
  }
  if (left.tag() != right.tag() || left.as_array().size() != right.as_array().size()) {
    return false;
  }
  check_stack("this array");
  watchdog_.check();
  const Array& first = left.as_array();
  const Array& second = right.as_array();
  for (size_t i = 0; i < first.size(); ++i) {
    const Value key = first.key(i);
    const Value other = second.key(i);
    if (key.tag() != other.tag() ||
        (key.is_string() && !equal_ignoring_case(key.text(), other.text())) ||
        !equal(first[i], second[i])) {
      return false;
    }
  }
  return true;
}

bool Pg0Semantics::truth(const Value& value) {
  return value.is_string() ? !value.text().empty() : !value.is_real() || value.as_real() != 0;
}

const Value* Pg0Semantics::find_element(const Value& container, const Value& key) {
  if (!container.is_array() || key.is_array()) {
    return nullptr;
  }
  const Array& items = container.as_array();
  if (key.is_string()) {
    return items.find(key.as_string());
  }
  return static_cast<uint64_t>(position_of(key)) < items.size() ? &items[position_of(key)]
                                                                : nullptr;
}

Value& Pg0Semantics::make_element(Value& container, const Value& key) {
  if (key.is_array()) {
    fail("a subscript must be a number or a string, not an array");
  }
  if (!key.is_string() && position_of(key) < 0) {
    fail("the subscript is {}, but an array's positions start at 0", position_of(key));
  }
  if (!container.is_array()) {
    container = Array::make();
  }
  Array& items = unshared_array(container);
  if (!key.is_string()) {
    const auto position = static_cast<size_t>(position_of(key));
    if (position >= items.size()) {
      items.resize(position + 1, Value::integer(0));
    }
    return items[position];
  }
  if (Value* found = items.find(key.as_string())) {
    return *found;
  }
  items.push(Value::integer(0));
  items.set_key(items.size() - 1, stored_key(key));
  return items[items.size() - 1];
}

std::string Pg0Semantics::display(const Value& value) {
  return value.is(Tag::kAddress | Tag::kPath | Tag::kPointer) ? "(a reference)"
                                                              : literal_form(value, watchdog_);
}

// An array is a record if it has elements and all have keys. Of repeated keys the first counts.
Value Pg0Semantics::outgoing(const Value& value) const {
  if (value.is_string()) {
    return Value::string(string_to_utf8(value.text()));
  }
  if (!value.is_array() || !value.as_array().has_keys()) {
    return Crossing::outgoing(value);
  }
  const Array& items = value.as_array();
  Value record = Map::make();
  for (size_t i = 0; i < items.size(); ++i) {
    if (items.key(i).is_nil()) {
      return Array::of(items.items());
    }
    record.as_map().slot(items.key(i)) = *items.find(items.key(i).as_string());
  }
  return record;
}

Value Pg0Semantics::incoming(Value value) const {
  switch (value.tag()) {
    case Tag::kNil:
      return Value::integer(0);
    case Tag::kReal:
      return Value::narrowed(value.as_real());
    case Tag::kString:
      if (!is_valid_utf8(value.text()) || value.text().find('\0') != std::string_view::npos) {
        fail("PG0.5 cannot take a string that holds a NUL or is not UTF-8");
      }
      return string_from_utf8(value.text());
    case Tag::kMap: {
      Value keyed = Array::make();
      Array& items = keyed.as_array();
      for (const Map::Entry& entry : value.as_map()) {
        if (items.find(entry.key.as_string()) != nullptr) {
          fail("PG0.5 cannot take a record with two keys that differ only in case, as \"{}\" does",
               string_to_utf8(entry.key.text()));
        }
        items.push(entry.value);
        items.set_key(items.size() - 1, entry.key);
      }
      return keyed;
    }
    default:
      return with_small_integers(std::move(value), "PG0.5");
  }
}

}  // namespace polyscript::pg0
