// The language's own built-ins, a table for each topic. The hidden ones serve the front end.
#pragma once

#include "core/vm/builtin.h"

namespace polyscript::ego {

extern const BuiltinTable kCollectionFunctions;
extern const BuiltinTable kControlFunctions;
extern const BuiltinTable kTypeFunctions;
extern const BuiltinTable kTypingHelpers;
extern const BuiltinTable kRangeHelpers;
extern const BuiltinTable kChannelFunctions;
extern const BuiltinTable kSyncPackage;

// What a script's variable can hold: several results never get that far.
constexpr TypeSet kOneValue = kAnyType - Tag::kTuple;

constexpr Builtin helper(std::string_view name, Arity arity, Value (*run)(Call&),
                         TypeSet returns = kOneValue, bool reuses_first = false) {
  return {.name = name,
          .arity = arity,
          .run = run,
          .returns = returns,
          .reuses_first = reuses_first,
          .hidden = true};
}

}  // namespace polyscript::ego
