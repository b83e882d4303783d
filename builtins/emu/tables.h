// One table for each topic. A built-in without a result promises kNoResult.
#pragma once

#include "core/vm/builtin.h"

namespace polyscript::emu {

constexpr TypeSet kNoResult = Tag::kNil;

extern const BuiltinTable kConsoleTable;
extern const BuiltinTable kControlTable;
extern const BuiltinTable kFileTable;
extern const BuiltinTable kHelperTable;
extern const BuiltinTable kStringTable;
extern const BuiltinTable kTextModuleTable;

}  // namespace polyscript::emu
