// Runs the C preprocessor over a resource script. windres would do so through a shell, and
// neither it nor cpp knows the ways of Windows: UTF-16 files, `\` in paths, names in any letter
// case, and <windows.h>. So cpp runs on adapted copies of the script and of what it includes.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/host/process.h"

namespace polyscript::resources {

struct ScriptSource {
  std::string name;  // For messages.
  std::string bytes;
  std::string folder;  // Where its includes and side files are; "" for the working directory.
  // Headers that count as included at the top. Null for none; else the Windows constants and this.
  const std::string* implied_header = nullptr;
};

// What kExactCaseMacro leaves in front of its argument.
constexpr std::string_view kExactCaseMark = "__exact_case__";

// Throws ResourceError with the preprocessor's message.
std::string preprocess(const ScriptSource& source);

// Runs the first of `programs` that is installed, with `request.command` as its arguments. Throws
// ResourceError if it fails, or with `if_missing` if there is none.
std::string run_tool(const std::vector<std::string>& programs, ProcessRequest request,
                     const char* if_missing);

}  // namespace polyscript::resources
