// Updater functions that read and write the bytes of a block device.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "builtins/edify/phone/phone.h"
#include "builtins/edify/phone/range_set.h"

namespace polyscript::phone {

void write_image(Phone& phone, Reader& image, std::string_view device);
void wipe_device(Phone& phone, std::string_view device, uint64_t bytes);

// The stage of a two-step update, kept in the bootloader's control block.
void set_stage(Phone& phone, std::string_view device, std::string_view stage);
std::string get_stage(Phone& phone, std::string_view device);

// Passes the blocks on in the order of the set.
void pour_ranges(Phone& phone, const SparseFile& device, const RangeSet& set, const Sink& sink);
std::string sha1_of_ranges(Phone& phone, const SparseFile& device, const RangeSet& set);
// Aborts if `ranges` is malformed.
std::string range_sha1(Phone& phone, std::string_view device, std::string_view ranges);

}  // namespace polyscript::phone
