// Between an engine's values and errors and the copies that an embedder holds.
#pragma once

#include "core/api/polyscript.h"
#include "core/source/diagnostic.h"
#include "core/values/value.h"

namespace polyscript {

// Both work on the common form (core/modules/crossing.h).
embed::Value copy_out(const Value& common);
Value copy_in(const embed::Value& value);

embed::Error copy_out(const Diagnostic& diagnostic);

}  // namespace polyscript
