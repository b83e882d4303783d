#pragma once

#include "core/engine/dialect.h"

namespace polyscript::edify {

extern const Syntax kSyntax;

}  // namespace polyscript::edify
