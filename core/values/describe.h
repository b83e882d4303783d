// Values and types in the engine's own words, for dumps of IR and bytecode.
#pragma once

#include <string>

#include "core/values/value.h"

namespace polyscript {

// One short line: 12, 0.5, "text", <array>.
std::string describe_constant(const Value& value);
// "int|real", "any", "not record".
std::string describe_types(TypeSet types);

}  // namespace polyscript
