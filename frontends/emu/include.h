// `include`: finding, compiling and running another file while the script runs.
#pragma once

#include "core/vm/builtin.h"

namespace polyscript::emu {

// Bound to a World. It takes (file name) at a top level, and (file name, locals, arguments) in a
// function; there it gives what the file returns from that function, or nil.
extern const Builtin kInclude;

}  // namespace polyscript::emu
