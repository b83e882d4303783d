#include "builtins/ego/containers.h"

#include <algorithm>

#include "builtins/ego/convert.h"
#include "builtins/ego/display.h"
#include "builtins/ego/errors.h"
#include "builtins/ego/operators.h"
#include "builtins/ego/pointers.h"
#include "core/source/suggestion.h"
#include "core/source/text.h"

namespace polyscript::ego {
namespace {

size_t position_in(const Array& array, const Value& index) {
  if (!unwrapped(index).is(kScalarTypes)) {
    fail("cannot use {} as an index", describe_value(index));
  }
  const int64_t position = to_integer(index);
  if (position < 0 || static_cast<size_t>(position) >= array.size()) {
    fail_with_code("array.index", fmt::format("index {} is out of range: the array has {}",
                                              text_of(index), count_of(array.size(), "element")));
  }
  return position;
}

size_t position_in(const Value& object, std::string_view name) {
  const int position = object.as_record().type().find_field(name);
  if (position < 0) {
    fail_no_member(object, name);
  }
  return position;
}

bool same_structure(const Type* given, const Type& wanted) {
  return given != nullptr && given->kind == wanted.kind && given->element == wanted.element &&
         given->key == wanted.key;
}

bool is_untyped_array_of(const Value& value, const Type& element) {
  return value.is_array() && value.as_array().type() == nullptr &&
         std::all_of(value.as_array().begin(), value.as_array().end(),
                     [&](const Value& item) { return has_type(item, element); });
}

// Maps convert nothing. They only name what a constant or `append(nil, x)` has left unnamed.
Value exactly(const Value& value, const Type& type, const Map& map, std::string_view role) {
  if (type.kind == TypeKind::kInterface || type.kind == TypeKind::kPointer ||
      has_type(value, type)) {
    return value;
  }
  if ((type.kind == TypeKind::kWrapper && (value.is(type.tag) || value.is_int())) ||
      (type.kind == TypeKind::kArray && is_untyped_array_of(value, *type.element))) {
    return convert(value, type);
  }
  const bool may_be_nil = type.kind >= TypeKind::kArray;
  if (!may_be_nil || !(value.is_nil() || (type.kind != TypeKind::kNative &&
                                          same_structure(carried_type(value), type)))) {
    fail("wrong map {} type: a {} cannot take {}", role, map.type()->name, describe_value(value));
  }
  return value;
}

// A key that changed inside the map could never be found again.
void require_fixed(const Value& key) {
  if (key.is_array()) {
    fail("an array cannot be a map key, or part of one");
  }
  if (key.is(Tag::kRecord)) {
    check_stack("this key");
    std::for_each(key.as_record().fields().begin(), key.as_record().fields().end(), require_fixed);
  }
}

void require_unread(const Map& map) {
  if (map.readers > 0) {
    fail("cannot change a map while a loop ranges over it");
  }
}

void set_entry(Map& map, const Value& key, Value value) {
  require_unread(map);
  const Value kept = map_key(map, key);
  if (map.type() != nullptr) {
    value = exactly(value, *map.type()->element, map, "value");
  }
  Value* present = map.find(kept);
  (present != nullptr ? *present : map.slot(copied(kept))) = std::move(value);
}

void set_field(Engine& engine, const Value& object, std::string_view name, Value value) {
  Record& record = object.as_record();
  if (record.type().extensible && record.type().find_field(name) < 0) {
    record.reshape(types(engine).with_field(record.type(), name));
  }
  const size_t position = position_in(object, name);
  const Type* type = record.type().fields[position].type;
  record[position] = type != nullptr ? to_stored(std::move(value), *type) : std::move(value);
}

void remove_field(Engine& engine, const Value& object, std::string_view name) {
  Record& record = object.as_record();
  const Type& type = record.type();
  if (type.declared) {
    fail("cannot delete a member of the declared type {}", type.name);
  }
  const size_t position = position_in(object, name);
  std::vector<Field> rest(type.fields.begin(), type.fields.end());
  rest.erase(rest.begin() + position);
  const Type& smaller = types(engine).record(rest, type.extensible);
  const std::span<Value> fields = record.fields();
  std::rotate(fields.begin() + position, fields.begin() + position + 1, fields.end());
  record.reshape(smaller);
}

[[noreturn]] void fail_no_elements(const Value& value) {
  ScriptError error(fmt::format("cannot index {}", describe_value(value)));
  throw std::move(error).with_note(
      value.is_string() ? "s[i:i+1] gives one character, and []byte(s) the bytes" : "");
}

}  // namespace

Value make_array(Engine& engine, Tag element, size_t capacity) {
  TypeTable& table = types(engine);
  return Array::make(capacity, &table.array_of(table.scalar(element)));
}

Value make_bytes(Engine& engine, std::string_view text) {
  Value bytes = make_array(engine, Tag::kUInt8, text.size());
  for (const char byte : text) {
    bytes.as_array().push(Value::integer(static_cast<uint8_t>(byte), Tag::kUInt8));
  }
  return bytes;
}

void push_converted(Array& array, Value item) {
  array.push(array.accepts(item) ? std::move(item)
                                 : to_stored(std::move(item), *array.type()->element));
}

Value copy_items(const Array& array, size_t first, size_t last, size_t spare) {
  Value result = Array::make(last - first + spare, array.type());
  for (const Value& item : array.items().subspan(first, last - first)) {
    result.as_array().push(copied(item));
  }
  return result;
}

void push_all(Array& array, std::span<const Value> items) {
  const size_t size = array.size();
  try {
    for (const Value& item : items) {
      push_converted(array, copied(item));
    }
  } catch (const ScriptError&) {
    array.resize(size);
    throw;
  }
}

Value make_string_map(Engine& engine) {
  TypeTable& table = types(engine);
  return Map::make(&table.map_of(table.scalar(Tag::kString), table.any()));
}

std::vector<const Map::Entry*> sorted_entries(const Map& map) {
  std::vector<const Map::Entry*> entries;
  entries.reserve(map.size());
  for (const Map::Entry& entry : map) {
    entries.push_back(&entry);
  }
  const auto ascending = [](const auto* a, const auto* b) { return order(a->key, b->key) < 0; };
  if (std::is_sorted(entries.begin(), entries.end(), ascending)) {
    return entries;
  }
  if (!std::all_of(map.begin(), map.end(), [](const auto& entry) { return entry.key.is_int(); })) {
    std::stable_sort(entries.begin(), entries.end(), ascending);
    return entries;
  }
  // With the keys beside the pointers, sorting does not wander through the map's memory.
  std::vector<std::pair<int64_t, const Map::Entry*>> numbered;
  numbered.reserve(map.size());
  for (const Map::Entry& entry : map) {
    numbered.emplace_back(entry.key.as_int(), &entry);
  }
  std::sort(numbered.begin(), numbered.end());
  std::transform(numbered.begin(), numbered.end(), entries.begin(),
                 [](const auto& pair) { return pair.second; });
  return entries;
}

Value map_key(const Map& map, const Value& key) {
  if (map.type() != nullptr && key.is(map.type()->accepts_key)) {
    return key;
  }
  require_fixed(key);
  return map.type() != nullptr ? exactly(key, *map.type()->key, map, "key") : key;
}

Value make_struct(Engine& engine, std::span<const std::string_view> names,
                  std::span<Value> values) {
  std::vector<Field> fields;
  fields.reserve(names.size());
  for (const std::string_view name : names) {
    fields.push_back({.name = std::string(name)});
  }
  return Record::taking(types(engine).record(fields), values.data());
}

Value get_element(const Value& container, const Value& key) {
  if (container.is(Tag::kMap)) {
    const Value* found = container.as_map().find(map_key(container.as_map(), key));
    return found != nullptr ? *found : Value();
  }
  if (container.is_array()) {
    return container.as_array()[position_in(container.as_array(), key)];
  }
  if (is_struct(container)) {
    return container.as_record()[position_in(container, to_string(key).text())];
  }
  if (is_pointer(container)) {
    return get_element(dereferenced(container), key);
  }
  // Nil is also the map that was never made.
  if (!container.is_nil()) {
    fail_no_elements(container);
  }
  return {};
}

void set_element(Engine& engine, const Value& container, const Value& key, Value value) {
  if (container.is(Tag::kMap)) {
    set_entry(container.as_map(), key, std::move(value));
  } else if (container.is_array()) {
    const Array& array = container.as_array();
    const size_t position = position_in(array, key);
    array[position] = array.accepts(value) ? std::move(value)
                                           : to_stored(std::move(value), *array.type()->element);
  } else if (is_struct(container)) {
    set_field(engine, container, to_string(key).text(), std::move(value));
  } else if (is_pointer(container)) {
    set_element(engine, dereferenced(container), key, std::move(value));
  } else if (container.is_nil()) {
    throw ScriptError("cannot write to a nil map").with_note("make(map[K]V) makes an empty one");
  } else {
    fail_no_elements(container);
  }
}

void remove_element(Engine& engine, const Value& container, const Value& key) {
  const Value target = dereferenced(container);
  if (target.is(Tag::kMap)) {
    require_unread(target.as_map());
    target.as_map().erase(map_key(target.as_map(), key));
  } else if (target.is_array()) {
    target.as_array().splice(position_in(target.as_array(), key), 1);
  } else if (is_struct(target)) {
    remove_field(engine, target, to_string(key).text());
  } else if (!target.is_nil()) {
    fail("cannot delete from {}", describe_value(target));
  }
}

void fail_no_member(const Value& object, std::string_view name) {
  Suggestion suggestion(name);
  if (const Type* type = carried_type(object)) {
    for (const Field& field : type->fields) {
      suggestion.consider(field.name);
    }
    for (const TypeMethod& method : type->methods) {
      suggestion.consider(method.name);
    }
  }
  ScriptError error(fmt::format("{} has no member '{}'", type_name(object), name));
  error.code = "field.not.found";
  throw std::move(error).with_note(suggestion.note());
}

}  // namespace polyscript::ego
