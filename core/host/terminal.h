// Single keys from a script's input.
#pragma once

#include <optional>

#include "core/host/host.h"

namespace polyscript {

// The next byte of input, or nothing at its end. A terminal neither echoes it nor waits for Enter,
// and has its settings back before an error or a signal can end or stop the process.
std::optional<char> read_key(Host& host);

}  // namespace polyscript
