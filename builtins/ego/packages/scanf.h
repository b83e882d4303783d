// Reading values out of a string.
#pragma once

#include "core/vm/builtin.h"

namespace polyscript::ego {

// fmt.Sscanf and fmt.Sscan.
Value scan_formatted(Call& call);
Value scan_words(Call& call);

}  // namespace polyscript::ego
