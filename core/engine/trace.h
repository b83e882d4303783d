// --trace: each executed line, and under it the variables that it changed, on standard error.
// The IR builder plants calls of these two, so a run without the option has none.
#pragma once

#include "core/vm/builtin.h"

namespace polyscript {

extern const Builtin kTraceLine;
extern const Builtin kTraceChange;

}  // namespace polyscript
