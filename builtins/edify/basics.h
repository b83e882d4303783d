// The functions of the language itself, which need no phone.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/vm/builtin.h"

namespace polyscript::edify {

extern const BuiltinTable kBasicBuiltins;

// The ScriptError::code of `abort` and `assert`, which explain themselves.
constexpr std::string_view kAbortCode = "abort";

// Decimal or 0x, of 64 bits, perhaps after white space.
std::optional<int64_t> parse_integer(std::string_view text);

}  // namespace polyscript::edify
