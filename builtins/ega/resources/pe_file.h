// The resources of a Windows program or library. Failures throw ResourceError.
#pragma once

#include <string>
#include <string_view>

#include "builtins/ega/resources/resource_set.h"

namespace polyscript::resources {

// Whether the headers are sound. The resources are not looked at.
bool is_pe(std::string_view file);

ResourceSet read_pe(std::string_view file);

struct WrittenPe {
  std::string file;
  bool lost_signature = false;
};

// `base` with `set` in place of its resources. No address of anything else changes, so code,
// imports, relocations and debug information stay valid; trailing data stays at the end.
WrittenPe write_pe(std::string_view base, const ResourceSet& set);

// A 64-bit image without resources: a program that ends at once, or a library without code.
std::string minimal_pe(bool is_program);

}  // namespace polyscript::resources
