// Icons, cursors and bitmaps. A resource set holds an icon or cursor as a group that lists
// numbered images, while .ico and .cur files hold both in one.
#pragma once

#include <string>
#include <vector>

#include "builtins/ega/resources/resource_set.h"

namespace polyscript::resources {

bool is_group(const Key& key);
// The type of the images that a group lists.
uint16_t image_type_of(const Key& group);

// One 14-byte row of a group.
struct GroupMember {
  size_t number_offset;  // Where the group's data has `number`.
  uint16_t number;
  std::string_view format;  // Eight bytes: size, colours, planes and depth.
  uint32_t claimed_size;
  const Entry* image;  // In the group's language, else in any; null if there is none.
};

// Empty for an entry that is no well-formed group.
std::vector<GroupMember> members_of(const ResourceSet& set, const Entry& group);

// The .ico or .cur file of a group or a single image. Throws ResourceError if parts are missing.
std::string icon_file(const ResourceSet& set, const Entry& entry);
// Puts the file header in front of a bitmap resource.
std::string bitmap_file(std::string_view bitmap);

}  // namespace polyscript::resources
