// What each variable, function result and node can hold, across the whole program.
//
// Types do not depend on the place: a variable's type is all that is ever stored in it, by any
// function. That stays true under calls, closures, fibers and `try`, and takes time linear in the
// program. Only "has it been set by now" follows the flow. Code is looked at once a condition can
// lead to it, starting from the assumption that nothing holds anything, until nothing changes.
#pragma once

#include "core/ir/program.h"

namespace polyscript {

// Function::stage of a function that nothing calls.
constexpr uint32_t kNeverRuns = UINT32_MAX;

// Fills in the compiler's fields of the IR, and folds operators on constants. Without `optimise`
// it takes every variable to hold anything.
void infer(ir::Program& program, bool optimise);

}  // namespace polyscript
