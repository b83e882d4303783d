#pragma once

#include "core/engine/dialect.h"

namespace polyscript::edify {

extern const Library kLibrary;

}  // namespace polyscript::edify
