// Ego's conversions. Each looks through a named scalar, and fails with a run-time error.
#pragma once

#include <cstdint>
#include <string_view>

#include "builtins/ego/types.h"

namespace polyscript::ego {

// int(x), float64(x), bool(x). Nil counts as zero.
int64_t to_integer(const Value& value);
double to_real(const Value& value);
bool to_bool(const Value& value);
// string(x).
Value to_string(const Value& value);
// The same for any scalar tag.
Value to_scalar(const Value& value, Tag tag);

// T(x).
Value convert(const Value& value, const Type& type);
// What a field or an array's element of this type holds once `value` is stored in it. Structs are
// not copied here.
Value to_stored(Value value, const Type& type);

// A built-in's arguments: scalars are converted, and anything else is refused.
int64_t integer_argument(const Call& call, size_t position);
double real_argument(const Call& call, size_t position);
bool bool_argument(const Call& call, size_t position);
// A string value; keep it for as long as its text() is in use.
Value string_argument(const Call& call, size_t position);

}  // namespace polyscript::ego
