// Compiles a resource script (.rc) with windres.
#pragma once

#include "builtins/ega/resources/resource_set.h"
#include "builtins/ega/resources/script_preprocessor.h"

namespace polyscript::resources {

// Throws ResourceError with the script's file and line, or with the tool that is missing.
ResourceSet compile_script(const ScriptSource& source);

}  // namespace polyscript::resources
