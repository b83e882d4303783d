// Binary patches in the BSDIFF40 and IMGDIFF2 formats.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace polyscript::phone {

// The result of `patch` on `source`; the patch's magic tells its format. Every caller knows how
// large the result must be, and a patch that disagrees is refused before it costs time or memory.
// Throws Failure.
std::string patched(std::string_view source, std::string_view patch, uint64_t result_bytes);

}  // namespace polyscript::phone
