// The values of Ego's literal tokens. A malformed one is a syntax error.
#pragma once

#include <string>

#include "core/values/value.h"
#include "frontends/common/parse.h"

namespace polyscript::ego {

// An integer too big for 64 bits is a float.
Value integer_value(const SyntaxNode& token);
Value real_value(const SyntaxNode& token);
Value character_value(const Source& source, const SyntaxNode& token);
std::string string_value(const Source& source, const SyntaxNode& token);

}  // namespace polyscript::ego
