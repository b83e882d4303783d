// --check: compiles programs and reports their faults without running them.
#pragma once

#include "cli/options.h"

namespace polyscript::cli {

// Gives the status of the first program that fails, or 0.
int check_programs(const Options& options);

}  // namespace polyscript::cli
