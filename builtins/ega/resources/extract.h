// One entry as a file of its own.
#pragma once

#include <string>

#include "builtins/ega/resources/resource_set.h"

namespace polyscript::resources {

// Such as "1033_Icon_7.ico". Never a path, whatever characters the key has.
std::string extracted_name(const Key& key);

// Icons, cursors and bitmaps take their file formats; other data stays as it is.
std::string extracted_data(const ResourceSet& set, const Entry& entry);

}  // namespace polyscript::resources
