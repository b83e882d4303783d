// Running a transfer list against a block device.
#pragma once

#include <string_view>

#include "builtins/edify/phone/phone.h"

namespace polyscript::phone {

struct BlockUpdate {
  std::string_view device;
  std::string_view list;
  std::string_view new_entry;  // Brotli-compressed if the name ends in ".br".
  std::string_view patch_entry;
  bool verify_only = false;
};

// Throws Failure, naming the line of the list. Commands before that line stay written.
void run_block_update(Phone& phone, const BlockUpdate& update);

}  // namespace polyscript::phone
