// From a file's bytes, however it was saved, to the text that a front end sees.
#pragma once

#include <string>
#include <string_view>

#include "core/source/source.h"

namespace polyscript {

struct Decoding {
  std::string_view encoding;  // An iconv name for files without a byte order mark; empty: UTF-8.
  bool keeps_line_ends = false;
};

// Throws a ScriptError of kind kSyntax that names the file.
Source decode_source(std::string name, std::string bytes, std::string path, Decoding decoding);

}  // namespace polyscript
