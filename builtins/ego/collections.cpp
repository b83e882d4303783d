// The built-ins that work on arrays, maps, structs and strings.
#include <algorithm>

#include "builtins/ego/channel.h"
#include "builtins/ego/containers.h"
#include "builtins/ego/convert.h"
#include "builtins/ego/display.h"
#include "builtins/ego/errors.h"
#include "builtins/ego/operators.h"
#include "builtins/ego/pointers.h"
#include "builtins/ego/tables.h"
#include "core/source/text.h"

namespace polyscript::ego {
namespace {

// The result is always a new array as far as the script can tell.
Value extended(Call& call, std::span<const Value> items) {
  Value result;
  if (call[0].is_nil()) {
    result = Array::make(items.size());
  } else if (const Array& array = call.array(0); call.owns(0) && items.data() != array.begin()) {
    result = call[0];
  } else {
    result = copy_items(array, 0, array.size(), items.size());
  }
  push_all(result.as_array(), items);
  return result;
}

Value append(Call& call) {
  if (call.count() == 2 && call[0].is_array() && call.owns(0) &&
      call[0].as_array().accepts(call[1]) && (!call[1].is(Tag::kRecord) || call.owns(1))) {
    call[0].as_array().push(call[1]);
    return call[0];
  }
  return extended(call, call.arguments(1));
}

// append(a, b...). As in Go, a string's bytes can be spread.
Value append_all(Call& call) {
  const Value rest = call[1].is_string() ? make_bytes(call.engine(), call[1].text())
                     : call[1].is_nil()  ? Array::make()
                                         : call[1];
  if (!rest.is_array()) {
    fail("cannot spread {}, which is not an array", describe_value(rest));
  }
  return extended(call, rest.as_array().items());
}

size_t size_argument(const Call& call, size_t position) {
  const int64_t size = integer_argument(call, position);
  if (size < 0) {
    fail("the size cannot be negative, but it is {}", size);
  }
  return size;
}

// A typed array cannot hold the padding, so a longer copy has no type.
Value array(Call& call) {
  const Array& source = call.array(0);
  const size_t size = size_argument(call, 1);
  Value result = copy_items(source, 0, std::min(size, source.size()));
  if (size > source.size()) {
    result.as_array().set_type(nullptr);
    result.as_array().resize(size);
  }
  return result;
}

// (value, first, last), where a missing `last` is the end.
Value slice(Call& call) {
  const Value& value = unwrapped(call[0]);
  if (!value.is(Tag::kArray | Tag::kString)) {
    fail("cannot slice {}", describe_value(value));
  }
  const size_t size =
      value.is_array() ? value.as_array().size() : value.as_string().character_count();
  const auto bound = [&](size_t position) {
    if (!unwrapped(call[position]).is(kScalarTypes)) {
      fail("cannot use {} as a slice bound", describe_value(call[position]));
    }
    return to_integer(call[position]);
  };
  const int64_t first = bound(1);
  const int64_t last = call.count() > 2 ? bound(2) : static_cast<int64_t>(size);
  if (first < 0 || first > last || static_cast<size_t>(last) > size) {
    fail_with_code("array.index", fmt::format("the slice [{}:{}] is out of range: the length is {}",
                                              first, last, size));
  }
  if (value.is_string()) {
    return Value::string(value.as_string().characters(first, last));
  }
  if (!call.owns(0)) {
    return copy_items(value.as_array(), first, last);
  }
  value.as_array().resize(last);
  value.as_array().splice(0, first);
  return value;
}

Value remove(Call& call) {
  remove_element(call.engine(), call[0], call[1]);
  return {};
}

Value index(Call& call) {
  if (unwrapped(call.checked(0, Tag::kArray | Tag::kString | Tag::kRecord)).is_string()) {
    const String& text = unwrapped(call[0]).as_string();
    const size_t found = find_text(text.view(), string_argument(call, 1).text());
    return Value::integer(found == std::string_view::npos ? 0
                                                          : text.character_at_offset(found) + 1);
  }
  const Array& items = call.array(0);
  const Value* found = std::find_if(items.begin(), items.end(), [&](const Value& item) {
    return item.tag() == call[1].tag() && equal(item, call[1]);
  });
  return Value::integer(found == items.end() ? -1 : found - items.begin());
}

size_t length_of(const Value& value) {
  if (value.is_array()) {
    return value.as_array().size();
  }
  if (value.is(Tag::kMap)) {
    return value.as_map().size();
  }
  if (is_struct(value)) {
    return value.as_record().fields().size();
  }
  const auto* channel = native_as<Channel>(value);
  return channel != nullptr ? channel->size() : to_string(value).as_string().character_count();
}

Value length(Call& call) { return Value::integer(length_of(dereferenced(call[0]))); }

Value make(Call& call) {
  const auto* held = native_as<TypeValue>(call[0]);
  if (held == nullptr) {
    fail("make needs a type such as []int, not {}", describe_value(call[0]));
  }
  const Type& type = held->type;
  const size_t size = call.count() > 1 ? size_argument(call, 1) : 0;
  if (type.kind == TypeKind::kMap) {
    return Map::make(&type);
  }
  if (type.make_zero == zero_object<Channel>) {
    return make_object<Channel>(type, std::max<size_t>(size, 1));
  }
  if (type.kind != TypeKind::kArray) {
    fail("make needs an array, map or channel type, not {}", type.name);
  }
  Value result = Array::make(size, &type);
  Array& items = result.as_array();
  if (type.element->kind == TypeKind::kScalar) {
    items.resize(size, zero_value(*type.element));
  }
  while (items.size() < size) {
    items.push(zero_value(*type.element));
  }
  return result;
}

Value members(Call& call) {
  const Value object = dereferenced(call[0]);
  Value names = make_array(call.engine(), Tag::kString);
  if (object.is(Tag::kMap)) {
    for (const Map::Entry& entry : object.as_map()) {
      names.as_array().push(to_string(entry.key));
    }
  } else if (is_struct(object)) {
    for (const Field& field : object.as_record().type().fields) {
      names.as_array().push(Value::string(field.name));
    }
  } else {
    fail("members needs a struct, not {}", describe_value(object));
  }
  sort_ascending(names.as_array());
  return names;
}

Value sort(Call& call) {
  sort_ascending(call.array(0));
  return call[0];
}

// The second result of `v, ok := m[k]`, asked only when v is nil.
Value has_key(Call& call) {
  const Value container = dereferenced(call[0]);
  return Value::boolean(container.is(Tag::kMap) ? container.as_map().find(map_key(
                                                      container.as_map(), call[1])) != nullptr
                                                : !container.is_nil());
}

Value element_pointer(Call& call) { return pointer_to_element(call[0], call[1]); }

Value new_pointer(Call& call) { return pointer_to(copied(call[0])); }

constexpr TypeSet kPointers = Tag::kPointer | Tag::kRecordPointer | Tag::kNative;

constexpr Builtin kCollectionEntries[] = {
    {.name = "append",
     .arity = {1, Arity::kAny},
     .usage = "append(array, value...)",
     .help = "A new array of the same type, with the values added at its end.",
     .run = append,
     .returns = Tag::kArray,
     .reuses_first = true},
    {.name = "array",
     .arity = {2, 2},
     .usage = "array(array, size)",
     .help = "A copy cut to that size, or padded with nil.",
     .run = array,
     .returns = Tag::kArray},
    {.name = "delete",
     .arity = {2, 2},
     .usage = "delete(container, key)",
     .help = "Removes a map's key, an anonymous struct's member or an array's element.",
     .run = remove,
     .returns = Tag::kNil},
    {.name = "index",
     .arity = {2, 2},
     .usage = "index(array_or_string, wanted)",
     .help = "An element's position from 0, or -1; a substring's from 1, or 0.",
     .run = index,
     .returns = Tag::kInt},
    {.name = "len",
     .arity = {1, 1},
     .usage = "len(value)",
     .help = "The number of characters, elements, entries, members or waiting values.",
     .run = length,
     .returns = Tag::kInt,
     .intrinsic = Intrinsic::kLengthInCharacters},
    {.name = "make",
     .arity = {1, 3},
     .usage = "make(type [, size])",
     .help = "An array of zero values, an empty map, or a channel with room for `size` values.",
     .run = make,
     .returns = Tag::kArray | Tag::kMap | Tag::kNative},
    {.name = "max",
     .arity = {1, Arity::kAny},
     .usage = "max(value...)",
     .help = "The greatest of some numbers or strings.",
     .run = maximum,
     .returns = kScalarTypes | Tag::kRecord},
    {.name = "members",
     .arity = {1, 1},
     .usage = "members(struct)",
     .help = "The names of a struct's members, sorted.",
     .run = members,
     .returns = Tag::kArray},
    {.name = "min",
     .arity = {1, Arity::kAny},
     .usage = "min(value...)",
     .help = "The least of some numbers or strings.",
     .run = minimum,
     .returns = kScalarTypes | Tag::kRecord},
    {.name = "sort",
     .arity = {1, 1},
     .usage = "sort(array)",
     .help = "Sorts numbers or strings in place, ascending, and gives the array.",
     .run = sort,
     .returns = Tag::kArray},
    {.name = "sum",
     .arity = {1, Arity::kAny},
     .usage = "sum(value...)",
     .help = "The values joined by +.",
     .run = sum,
     .returns = kOneValue},
    helper("append_all", {2, 2}, append_all, Tag::kArray, true),
    helper("slice", {2, 3}, slice, Tag::kArray | Tag::kString, true),
    helper("has_key", {2, 2}, has_key, Tag::kBool),
    helper("element_pointer", {2, 2}, element_pointer, kPointers),
    helper("new_pointer", {1, 1}, new_pointer, kPointers),
};

}  // namespace

constinit const BuiltinTable kCollectionFunctions{kCollectionEntries};

}  // namespace polyscript::ego
