// What the io and os packages share. Faults are run-time errors in Go's words:
// "open notes.txt: no such file or directory".
#pragma once

#include <string>
#include <string_view>

#include "core/host/files.h"
#include "core/vm/builtin.h"

namespace polyscript::ego {

// `code` is an errno value.
[[noreturn]] void fail_on_path(std::string_view operation, std::string_view path, int code);

// For a system call, which would cut a path at a NUL and act on another file.
const char* system_path(std::string_view operation, const std::string& path);

Descriptor open_file(const std::string& path, int flags, int mode = 0666);
std::string read_whole_file(const std::string& path);

// (name, data [, mode]) and (name). Both give an error or nil.
Value write_whole_file(Call& call);
Value remove_file(Call& call);

}  // namespace polyscript::ego
