#pragma once

#include "core/engine/dialect.h"

namespace polyscript::pg0 {

extern const Library kLibrary;

}  // namespace polyscript::pg0
