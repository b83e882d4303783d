// A pointer is a cell or a global's address (`&x`), a record under Tag::kRecordPointer (`&T{}`), or
// an object that names an element (`&a[i]`, `&s.f`).
#pragma once

#include "core/vm/builtin.h"

namespace polyscript::ego {

bool is_pointer(const Value& value);
// `*pointer`. A struct is not copied, so changing its fields changes the original.
Value pointee(const Value& pointer);
// The value behind any number of pointers; any other value as it is.
Value dereferenced(Value value);
// `*pointer = value`.
void store_through(Engine& engine, const Value& pointer, Value value);

// A pointer to a new variable that holds `value`.
Value pointer_to(Value value);
// `&container[key]`.
Value pointer_to_element(const Value& container, const Value& key);
bool same_target(const Value& left, const Value& right);

}  // namespace polyscript::ego
