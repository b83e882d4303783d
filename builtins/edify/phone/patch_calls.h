// Updater functions that patch a whole file or image.
//
// A source or a target is a path, or "EMMC:device:size:sha1[:size:sha1]..." ("MTD:name:..." on old
// phones), which stands for the shortest of those beginnings of the device that has its digest.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "builtins/edify/phone/phone.h"

namespace polyscript::phone {

struct PatchChoice {
  std::string_view source_sha1;
  std::function<std::string()> load;  // Called only for the patch that fits.
};

// Why `source` is unreadable or has none of `digests`; "" if it passes.
std::string source_mismatch(Phone& phone, std::string_view source,
                            const std::vector<std::string_view>& digests);

// A target of "-" is the source. Nothing changes unless the result is right.
void apply_patch(Phone& phone, std::string_view source, std::string_view target,
                 std::string_view target_sha1, uint64_t target_bytes,
                 const std::vector<PatchChoice>& patches);

// These abort unless both images are EMMC: with one pair. The first gives "" if either is readable.
std::string partition_mismatch(Phone& phone, std::string_view target, std::string_view source);
void patch_partition(Phone& phone, std::string_view target, std::string_view source,
                     std::string_view patch);

}  // namespace polyscript::phone
