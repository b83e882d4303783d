// The resource tree of a PE file: directories of types, of names and of languages, whose leaves
// give the address and size of the data.
#pragma once

#include <string>
#include <string_view>

#include "builtins/ega/resources/pe_layout.h"
#include "builtins/ega/resources/resource_set.h"

namespace polyscript::resources::pe {

// Time and memory stay in proportion to the file's size, whatever the tree claims.
ResourceSet read_tree(std::string_view file, const Layout& layout);

// The contents of a resource section that is loaded at `address`.
std::string write_tree(const ResourceSet& set, size_t address);

}  // namespace polyscript::resources::pe
