// Equality and order, as operators.h declares them.
#include <algorithm>
#include <cmath>
#include <typeinfo>

#include "builtins/ego/containers.h"
#include "builtins/ego/convert.h"
#include "builtins/ego/display.h"
#include "builtins/ego/operators.h"
#include "builtins/ego/pointers.h"

namespace polyscript::ego {
namespace {

template <typename T>
int three_way(const T& a, const T& b) {
  return a < b ? -1 : b < a ? 1 : 0;
}

bool equal_items(std::span<const Value> left, std::span<const Value> right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(), equal);
}

// Members are matched by name, since two literals may list them in different orders.
bool equal_structs(const Record& left, const Record& right) {
  const Type& type = left.type();
  if (&type == &right.type()) {
    return equal_items(left.fields(), right.fields());
  }
  if ((type.declared && right.type().declared) || type.fields.size() != right.fields().size()) {
    return false;
  }
  for (size_t i = 0; i < type.fields.size(); ++i) {
    const int position = right.type().find_field(type.fields[i].name);
    if (position < 0 || !equal(left[i], right[position])) {
      return false;
    }
  }
  return true;
}

bool equal_maps(const Map& left, const Map& right) {
  return left.size() == right.size() &&
         std::all_of(left.begin(), left.end(), [&](const Map::Entry& entry) {
           const Value* other = right.find(entry.key);
           return other != nullptr && equal(entry.value, *other);
         });
}

// Types compare by name, also with a string.
bool equal_to_type(const Type& type, const Value& other) {
  if (const auto* held = native_as<TypeValue>(other)) {
    return held->type.name == type.name;
  }
  return other.is_string() && other.text() == type.name;
}

bool equal_objects(const Value& left, const Value& right) {
  const LibraryObject* first = library_object(left);
  const LibraryObject* second = library_object(right);
  return first != nullptr && second != nullptr && typeid(*first) == typeid(*second) &&
         first->equals(*second);
}

// Holds every 64-bit integer and every double.
long double exact_number(const Value& value) {
  if (value.is(kRealTypes)) {
    return value.as_real();
  }
  return value.is(kSignedTypes) ? static_cast<long double>(value.as_int())
                                : static_cast<long double>(static_cast<uint64_t>(value.as_int()));
}

int order_of_numbers(const Value& left, const Value& right) {
  const long double a = exact_number(left);
  const long double b = exact_number(right);
  return std::isnan(a) || std::isnan(b) ? three_way(!std::isnan(a), !std::isnan(b))
                                        : three_way(a, b);
}

int order_of_items(std::span<const Value> left, std::span<const Value> right) {
  check_stack("this value");
  for (size_t i = 0; i < left.size() && i < right.size(); ++i) {
    if (const int result = order(left[i], right[i]); result != 0) {
      return result;
    }
  }
  return three_way(left.size(), right.size());
}

// One tag for all the values that compare with each other.
Tag kind_of(const Value& value) { return value.is(kNumericTypes) ? Tag::kInt : value.tag(); }

void require_ordered(std::span<const Value> values) {
  for (const Value& value : values) {
    if (!unwrapped(value).is(kScalarTypes)) {
      fail("cannot put {} in order", describe_value(value));
    }
    if (kind_of(unwrapped(value)) != kind_of(unwrapped(values[0]))) {
      fail("cannot compare {} with {}", describe_value(values[0]), describe_value(value));
    }
  }
}

Value extreme(Call& call, int direction) {
  require_ordered(call.arguments());
  const Value* best = &call[0];
  for (const Value& value : call.arguments(1)) {
    best = order(value, *best) * direction > 0 ? &value : best;
  }
  return *best;
}

}  // namespace

bool equal(const Value& left, const Value& right) {
  if (left.is(Tag::kRecordPointer) && right.is(Tag::kRecordPointer)) {
    return left.identical(right);
  }
  if (unwrapped(left).is(kScalarTypes) && unwrapped(right).is(kScalarTypes)) {
    return apply_binary({Operator::kEqual, Numbers::kInt64}, left, right).as_bool();
  }
  if (left.identical(right)) {
    return true;
  }
  if (is_pointer(left) && is_pointer(right)) {
    return same_target(left, right);
  }
  if (const auto* held = native_as<TypeValue>(left)) {
    return equal_to_type(held->type, right);
  }
  if (const auto* held = native_as<TypeValue>(right)) {
    return equal_to_type(held->type, left);
  }
  if (left.tag() != right.tag()) {
    return false;
  }
  check_stack("this value");
  switch (left.tag()) {
    case Tag::kArray:
      return equal_items(left.as_array().items(), right.as_array().items());
    case Tag::kRecord:
      return equal_structs(left.as_record(), right.as_record());
    case Tag::kMap:
      return equal_maps(left.as_map(), right.as_map());
    default:
      return equal_objects(left, right);
  }
}

int order(const Value& left, const Value& right) {
  if (left.is_int() && right.is_int()) {
    return three_way(left.as_int(), right.as_int());
  }
  const Value& a = unwrapped(left);
  const Value& b = unwrapped(right);
  if (kind_of(a) != kind_of(b)) {
    return three_way(kind_of(a), kind_of(b));
  }
  switch (kind_of(a)) {
    case Tag::kInt:
      return order_of_numbers(a, b);
    case Tag::kBool:
      return three_way(a.as_bool(), b.as_bool());
    case Tag::kString:
      return three_way(a.text().compare(b.text()), 0);
    case Tag::kArray:
      return order_of_items(a.as_array().items(), b.as_array().items());
    case Tag::kRecord:
      return order_of_items(a.as_record().fields(), b.as_record().fields());
    default:
      return 0;
  }
}

Value maximum(Call& call) { return extreme(call, 1); }

Value minimum(Call& call) { return extreme(call, -1); }

void sort_ascending(Array& array) {
  if (std::all_of(array.begin(), array.end(), [](const Value& item) { return item.is_int(); })) {
    std::vector<int64_t> numbers(array.size());
    std::transform(array.begin(), array.end(), numbers.begin(),
                   [](const Value& item) { return item.as_int(); });
    std::sort(numbers.begin(), numbers.end());
    for (size_t i = 0; i < numbers.size(); ++i) {
      array[i].overwrite_bits(numbers[i]);
    }
    return;
  }
  require_ordered(array.items());
  std::stable_sort(array.begin(), array.end(),
                   [](const Value& a, const Value& b) { return order(a, b) < 0; });
}

}  // namespace polyscript::ego
