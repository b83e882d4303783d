// How the results of a corpus run are shown.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "cli/corpus_case.h"

namespace polyscript::cli {

// Lines marked '-' are missing from `actual`, and those marked '+' should not be there.
// Empty if the two are equal.
std::string line_diff(std::string_view expected, std::string_view actual);

// The start of a program's standard error, under a heading; empty if there was none.
std::string quote_errors(std::string_view errors);

// In both, the verdicts are in the order of the cases.
// A table by dialect, then "N passed, N failed".
std::string summary(std::span<const Case> cases, std::span<const Verdict> verdicts);
std::string junit_report(std::span<const Case> cases, std::span<const Verdict> verdicts);

}  // namespace polyscript::cli
