// Ego's operators for every pair of operands, and the order of its values.
#pragma once

#include "core/values/operation.h"
#include "core/vm/builtin.h"

namespace polyscript::ego {

Value apply_binary(Operation operation, const Value& left, const Value& right);
Value negate(const Value& operand);
// `array + addition`, in place. `addition` is not that array.
void add_to_array(Array& array, const Value& addition);
// Whether strict typing lets this literal stand for a number with that tag.
bool fits_exactly(const Value& number, Tag tag);
// The tags that apply_binary and negate may give.
TypeSet operator_results(Operation operation, TypeSet left, TypeSet right);
// See Semantics::wrapping_type.
Tag integer_result(Operation operation, Tag left, Tag right);

// `left == right`.
bool equal(const Value& left, const Value& right);
// Below, at or above zero. A total order that converts nothing and never fails: numbers by value
// with NaN first, strings by bytes, structs and arrays item by item, unlike things by kind.
int order(const Value& left, const Value& right);

// The built-ins of these names, which math shares.
Value maximum(Call& call);
Value minimum(Call& call);
Value sum(Call& call);
// sort(a). Stable; fails unless the items are all numbers, all strings or all bools.
void sort_ascending(Array& array);

}  // namespace polyscript::ego
