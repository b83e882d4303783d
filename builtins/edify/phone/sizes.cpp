#include "builtins/edify/phone/sizes.h"

#include <fmt/core.h>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/words.h"

namespace polyscript::phone {

void check_size(uint64_t bytes, uint64_t limit, const char* what) {
  if (bytes > limit) {
    throw Failure(fmt::format("{} is too large: {} bytes, where the limit is {}", what, bytes,
                              in_units(limit)));
  }
}

}  // namespace polyscript::phone
