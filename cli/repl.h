// The read-eval-print loop, on a terminal or from a pipe.
#pragma once

#include "cli/options.h"

namespace polyscript::cli {

// Gives the exit status.
int run_repl(const Options& options);

}  // namespace polyscript::cli
