// Which updaters have which functions. The simulator takes them all, but the updater in a package
// stops with status 6 if the script so much as names one that it lacks.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace polyscript::phone {

// A warning if the compiled updater `binary` evidently lacks the function, and otherwise "".
std::string lack_in_updater(std::string_view binary, std::string_view function);

// Lines of the summary for those of `functions` that some updaters lack.
std::string summary_of_generations(const std::vector<std::string>& functions);

}  // namespace polyscript::phone
