// Copying entries. A copy of an icon or cursor group gets its own copies of the images.
// If image numbers run out, these throw ResourceError and nothing changes.
#pragma once

#include "builtins/ega/resources/resource_set.h"

namespace polyscript::resources {

// Of several matches with one destination, the last wins. These tell whether anything matched.
bool clone_to_name(ResourceSet& set, const Pattern& pattern, const Id& name);
bool clone_to_language(ResourceSet& set, const Pattern& pattern, uint16_t language);

// Copies `entry`, which belongs to `source`, into `set`.
void import_entry(ResourceSet& set, const Key& destination, const ResourceSet& source,
                  const Entry& entry);

}  // namespace polyscript::resources
