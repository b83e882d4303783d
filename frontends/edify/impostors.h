// Many files named updater-script are not edify: the package's update-binary does the work, and
// the file is a placeholder or a shell script. Saying so helps more than a syntax error.
#pragma once

#include <string_view>

namespace polyscript::edify {

// For text that failed to parse: what it is instead, or "" if it looks like edify with a mistake.
std::string_view why_not_edify(std::string_view script);

}  // namespace polyscript::edify
