// The functions of the language itself, which need no phone.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/vm/builtin.h"

namespace polyscript::edify {

extern const BuiltinTable kBasicBuiltins;

// An argument read as a decimal or 0x integer of 64 bits; anything else aborts.
int64_t integer_argument(const Call& call, size_t position);

}  // namespace polyscript::edify
