// --test: Ego's test files. docs/ego-testing.md has the rules.
#pragma once

#include <string>
#include <vector>

#include "core/engine/engine.h"

namespace polyscript::cli {

// Runs the tests in each file or folder, and gives the exit status. Throws UsageError.
int run_tests(const EngineOptions& options, const std::vector<std::string>& paths);

}  // namespace polyscript::cli
