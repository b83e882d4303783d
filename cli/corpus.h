// --corpus: runs conformance cases, each in a process and a folder of its own.
#pragma once

#include "cli/options.h"

namespace polyscript::cli {

// Gives 0 if there were cases and all passed.
int run_corpus(const Options& options);

}  // namespace polyscript::cli
