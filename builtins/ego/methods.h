// Members and methods: what `object.name` means.
#pragma once

#include "core/values/type.h"
#include "core/vm/semantics.h"

namespace polyscript::ego {

// What a method takes as its first argument. `target` is `receiver` behind its pointers.
Value receiver_for(const TypeMethod& method, const Value& receiver, const Value& target);

Method find_method(Engine& engine, Value& receiver, const Value& name);

// Whether a function with this name and arity is a method. A script's are named `Type.Method`.
bool names_method(Engine& engine, std::string_view name, Arity arity);

// A field, a library object's member, a map's entry, or a method bound to the object.
Value get_member(Engine& engine, const Value& object, const Value& name);
void set_member(Engine& engine, const Value& object, const Value& name, Value value);

}  // namespace polyscript::ego
