#pragma once

#include "core/engine/dialect.h"

namespace polyscript::ego {

extern const Library kLibrary;

}  // namespace polyscript::ego
