// EGA's built-ins, a table a topic.
#pragma once

#include "core/vm/builtin.h"

namespace polyscript::ega {

// The manual's word for "any number of arguments".
constexpr uint16_t kMany = 32767;
constexpr TypeSet kAnyValue = Tag::kInt | Tag::kString | Tag::kArray;
constexpr TypeSet kSequenceTypes = Tag::kString | Tag::kArray;

extern const BuiltinTable kForms;
extern const BuiltinTable kSequenceBuiltins;
extern const BuiltinTable kConversionBuiltins;
extern const BuiltinTable kSystemBuiltins;

}  // namespace polyscript::ega
