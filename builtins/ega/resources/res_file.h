// The 32-bit .res format: an empty record, then a header and the data for each entry.
#pragma once

#include <string>
#include <string_view>

#include "builtins/ega/resources/resource_set.h"

namespace polyscript::resources {

// Both throw ResourceError.
ResourceSet read_res(std::string_view file);
std::string write_res(const ResourceSet& set);

}  // namespace polyscript::resources
