// How EGA's values are ordered and written. Arrays that share their parts can be far larger than
// their memory, so both walks answer to the watchdog.
#pragma once

#include <cstdint>
#include <string>

#include "core/host/watchdog.h"
#include "core/values/value.h"

namespace polyscript::ega {

// -1, 0 or 1. Integers come before strings, and strings before arrays.
int order(const Value& left, const Value& right, const Watchdog& watchdog);

enum class Style : uint8_t { kPrint, kDump };

std::string to_text(const Value& value, Style style, const Watchdog& watchdog);

}  // namespace polyscript::ega
