// Parsing a template, and Emu's own words for the mistakes people make in one.
#pragma once

#include "frontends/emu/tokens.h"

namespace polyscript::emu {

// With `allows_bare_value` the whole text may be one expression.
SyntaxTree parse_file(const Source& source, bool starts_in_script, bool allows_bare_value = false);

}  // namespace polyscript::emu
