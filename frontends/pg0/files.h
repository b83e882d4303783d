// The files of one program: the main one and all that it imports, parsed before anything runs.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "core/engine/language.h"
#include "core/modules/load.h"
#include "frontends/pg0/syntax.h"

namespace polyscript::pg0 {

// The libraries that #import can name, as the packages of their built-ins.
constexpr std::string_view kLibraries[] = {"math", "string", "io"};

// A PG0.5 file, or with `module` one of another dialect.
struct File {
  const Source* source = nullptr;
  ParsedFile parsed;
  bool strict = false;
  const Module* module = nullptr;
  Span directive;  // That first imported it.
};

struct Files {
  std::deque<File> in_load_order;  // The main file is first.
  std::vector<const File*> in_run_order;
  std::vector<std::string_view> libraries;
};

// `imported` holds the real paths of files to skip, and gets those of the new ones.
Files load_files(Language& language, const Source& main, std::vector<std::string>& imported);

}  // namespace polyscript::pg0
