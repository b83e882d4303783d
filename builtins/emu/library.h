// The built-ins and semantics of Emu, by Aaron Kimball.
#pragma once

#include "core/engine/dialect.h"

namespace polyscript::emu {

extern const Library kLibrary;

}  // namespace polyscript::emu
