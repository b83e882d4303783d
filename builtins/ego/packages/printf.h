// Go's format strings applied to Ego's values.
#pragma once

#include <span>
#include <string>

#include "builtins/ego/packages/go/verbs.h"
#include "core/vm/builtin.h"

namespace polyscript::ego {

// The call's first argument is the format. `wrapped`, if given, allows %w and gets its error.
std::string formatted(const Call& call, Value* wrapped = nullptr);

// What a single verb gives, be it "%!d(string=oops)".
void append_formatted(std::string& out, Vm& vm, const go::Verb& verb, const Value& value);

}  // namespace polyscript::ego
