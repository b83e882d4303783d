// From IR to bytecode: inference over the whole program, then one function at a time.
#pragma once

#include "core/ir/program.h"

namespace polyscript {

// Fills the program's unit. Without `optimise` it infers nothing and emits only generic
// instructions; the results must be the same.
void compile_program(ir::Program& program, bool optimise);

}  // namespace polyscript
