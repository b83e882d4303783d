// The number models of operation.h, written out in full. The VM's instructions are short cuts
// through these, and the compiler folds constants with them.
#pragma once

#include "core/values/operation.h"
#include "core/values/value.h"

namespace polyscript {

// The result, or an unset value where the model leaves these operands to the dialect. A unary
// operator ignores `right`.
Value compute(Operation operation, const Value& left, const Value& right);

// What compute may give for operands of these types. Includes kUnset if it may decline.
TypeSet computed_types(Operation operation, TypeSet left, TypeSet right);

}  // namespace polyscript
