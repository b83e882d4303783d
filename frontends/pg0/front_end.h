#pragma once

#include "core/engine/dialect.h"

namespace polyscript::pg0 {

extern const Syntax kSyntax;

}  // namespace polyscript::pg0
