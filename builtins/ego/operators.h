// Ego's operators for every pair of operands, and the order of its values.
#pragma once

#include <span>

#include "core/values/operation.h"
#include "core/vm/builtin.h"

namespace polyscript::ego {

Value apply_binary(Operation operation, const Value& left, const Value& right);
Value negate(const Value& operand);
// The tags that those two may give.
TypeSet operator_results(Operation operation, TypeSet left, TypeSet right);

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
