// Calling one function of a native module.
#pragma once

#include <memory>
#include <optional>

#include "core/modules/foreign_function.h"
#include "core/modules/polyscript_module.h"

namespace polyscript {

// Nothing if the entry is incomplete or its parameters are miswritten.
std::optional<ForeignFunction> describe_native(const polyscript_function& function,
                                               const std::shared_ptr<void>& state);

}  // namespace polyscript
