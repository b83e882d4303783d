#pragma once

#include "core/engine/dialect.h"

namespace polyscript::ega {

extern const Syntax kSyntax;

}  // namespace polyscript::ega
