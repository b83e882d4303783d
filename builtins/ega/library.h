#pragma once

#include "core/engine/dialect.h"

namespace polyscript::ega {

extern const Library kLibrary;

}  // namespace polyscript::ega
