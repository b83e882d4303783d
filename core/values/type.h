// The declared type of an array, map, record or native object, in languages that have them.
// The VM reads only the sets of accepted tags and the fields' positions, and uses the address as
// the key of its caches. A type must live as long as scripts run, and its fields must not change
// once an instance exists.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/values/tag.h"

namespace polyscript {

struct Type;

struct Field {
  std::string name;
  const Type* type = nullptr;
  TypeSet accepts = kAnyType;  // Stored as they are; other values go through the dialect.
};

struct Type {
  std::string name;
  std::vector<Field> fields;
  TypeSet accepts_element = kAnyType;  // Likewise, for an array's items and a map's values.
  TypeSet accepts_key = kAnyType;

  // The field's position, or -1.
  int find_field(std::string_view wanted) const {
    for (size_t i = 0; i < fields.size(); ++i) {
      if (fields[i].name == wanted) {
        return static_cast<int>(i);
      }
    }
    return -1;
  }
};

}  // namespace polyscript
