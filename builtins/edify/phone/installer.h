// Finding out what installs a package, and saying so when it is not an edify script.
#pragma once

#include <string>
#include <string_view>

#include "builtins/edify/phone/package.h"

namespace polyscript::phone {

constexpr std::string_view kScriptEntry = "META-INF/com/google/android/updater-script";
constexpr std::string_view kBinaryEntry = "META-INF/com/google/android/update-binary";

// For a package that has no kScriptEntry: what it is instead, or how it was packed wrongly.
std::string why_no_script(const Package& package);

// Whether the package's update-binary is a script, which does the work in place of an updater.
bool has_shell_installer(const Package& package);

// The package's update-binary if it is a compiled program, and otherwise "".
std::string bundled_updater(const Package& package);

}  // namespace polyscript::phone
