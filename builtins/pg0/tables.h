// PG0.5's built-ins, and the libraries that #import brings in. All ignore extra arguments.
#pragma once

#include "core/vm/builtin.h"

namespace polyscript::pg0 {

constexpr Arity at_least(uint16_t count) { return {count, Arity::kAny}; }
constexpr TypeSet kAnyValue = kNumberTypes | Tag::kString | Tag::kArray;

extern const BuiltinTable kStandardBuiltins;
extern const BuiltinTable kArrayBuiltins;
extern const BuiltinTable kMathLibrary;
extern const BuiltinTable kStringLibrary;
extern const BuiltinTable kIoLibrary;

}  // namespace polyscript::pg0
