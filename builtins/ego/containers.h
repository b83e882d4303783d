// Arrays, maps and structs under Ego's rules.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "builtins/ego/types.h"
#include "core/values/array.h"
#include "core/values/map.h"

namespace polyscript::ego {

// What assignment stores: a copy of a struct, and anything else as it is.
inline Value copied(const Value& value) {
  return value.is(Tag::kRecord) ? value.as_record().copy() : value;
}

// An empty []string, []int, []byte... Push only values with that tag.
Value make_array(Engine& engine, Tag element, size_t capacity = 0);
// []byte(text).
Value make_bytes(Engine& engine, std::string_view text);
// Converts `item` to the element type first.
void push_converted(Array& array, Value item);
// Converts and copies each item. If one fails, the array is as it was. The items must stay where
// they are as the array grows.
void push_all(Array& array, std::span<const Value> items);
// A new array of the same type with the items from `first` up to `last`, structs copied.
Value copy_items(const Array& array, size_t first, size_t last, size_t spare = 0);

// An empty map[string]any.
Value make_string_map(Engine& engine);
// In ascending order of their keys.
std::vector<const Map::Entry*> sorted_entries(const Map& map);
// The form in which the map would hold this key. Fails if it is of the wrong type.
Value map_key(const Map& map, const Value& key);

// An anonymous struct. The names must differ; the values are moved out.
Value make_struct(Engine& engine, std::span<const std::string_view> names, std::span<Value> values);

// `container[key]` and `container[key] = value`, with every check. The key of a struct is the
// name of a member.
Value get_element(const Value& container, const Value& key);
void set_element(Engine& engine, const Value& container, const Value& key, Value value);
// delete(container, key).
void remove_element(Engine& engine, const Value& container, const Value& key);

[[noreturn]] void fail_no_member(const Value& object, std::string_view name);

}  // namespace polyscript::ego
