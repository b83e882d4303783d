#pragma once

#include "frontends/common/parse.h"

namespace polyscript {

// Puts a failure in words meant for a person.
ScriptError syntax_error(const SyntaxFailure& failure, const ParseOptions& options);

}  // namespace polyscript
