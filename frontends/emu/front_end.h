// The syntax of Emu, by Aaron Kimball.
#pragma once

#include "core/engine/dialect.h"

namespace polyscript::emu {

extern const Syntax kSyntax;

}  // namespace polyscript::emu
