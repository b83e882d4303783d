// From a file's bytes, however it was saved, to the text that a front end sees.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "core/source/source.h"

namespace polyscript {

constexpr size_t kMaxSourceBytes = size_t{256} << 20;

struct Decoding {
  std::string_view encoding;  // An iconv name for files without a byte order mark; empty: UTF-8.
  // Also keeps a `#!` first line, which in a template may be meant for the output.
  bool keeps_line_ends = false;
};

bool is_known_encoding(const std::string& name);

// These stop at kMaxSourceBytes, with a ScriptError. Other failures are SystemErrors.
std::string read_source_bytes(const std::string& path);
std::string read_source_bytes(int descriptor, const std::string& name);

// Throws a ScriptError of kind kSyntax that names the file.
Source decode_source(std::string name, std::string bytes, std::string path, Decoding decoding);

}  // namespace polyscript
