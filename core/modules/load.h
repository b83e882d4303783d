// Functions from outside a program: a native module's, or those of a script in any dialect.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/values/value.h"

namespace polyscript {

class Engine;

struct Module {
  std::string name;  // The file's, without its folder and extension.
  // Any dialect may call them: each converts its values for whichever is running.
  std::vector<std::pair<std::string, Value>> functions;
  // A function of no arguments that runs a script's top level the first time it is called.
  Value start;
};

// Compiles a script, whose dialect its file name tells, or opens a native module; once for each
// file and engine. Nothing of a script runs, so a front end may use it while lowering, and emit a
// call of `start`. Safe mode refuses a native module; for a script, whoever acts on another
// script's behalf asks Host::require first. Throws ScriptError.
const Module& open_module(Engine& engine, const std::string& path);

// Opens and starts it.
const Module& load_module(Engine& engine, const std::string& path);

// Loads it, and makes its functions the engine's externals.
void load_externals(Engine& engine, const std::string& path);

}  // namespace polyscript
