// The interpreter's side of polyscript_module.h.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/values/value.h"

namespace polyscript {

class Engine;

// The file that the system's search, LD_LIBRARY_PATH included, gives for a library's name. It
// loads the library, so it requires Access::kNativeModules.
std::optional<std::string> find_system_library(Engine& engine, const std::string& file_name);

// Its functions by name. Use open_module (load.h), which does this once for each engine.
std::vector<std::pair<std::string, Value>> open_native_module(Engine& engine,
                                                              const std::string& path);

}  // namespace polyscript
