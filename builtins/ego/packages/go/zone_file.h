// Named time zones, from the system's TZif files (RFC 8536). The C library can only consult
// them through the TZ variable, which all threads share.
#pragma once

#include <string>

#include "builtins/ego/packages/go/calendar.h"

namespace polyscript::ego::go {

// `name` is as in "Europe/Paris". Throws a ScriptError if there is no such zone.
ZonePointer load_zone(const std::string& name);

}  // namespace polyscript::ego::go
