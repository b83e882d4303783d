// Logical partitions. Each is a file in /dev/block/mapper, and its size is that file's length.
#pragma once

#include <string>
#include <string_view>

#include "builtins/edify/phone/phone.h"

namespace polyscript::phone {

// The path of the partition's block device.
std::string map_partition(Phone& phone, std::string_view name);

// Nothing changes unless every operation of the list is possible.
void update_dynamic_partitions(Phone& phone, std::string_view operations);

}  // namespace polyscript::phone
