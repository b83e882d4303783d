// From a template to the tokens that the grammar expects. Text never passes through the lexer.
#pragma once

#include <vector>

#include "frontends/common/parse.h"
#include "generated/emu_grammar.h"

namespace polyscript::emu {

// Script that runs to the end of the file is ended by an empty NEWLINE.
std::vector<Token> tokenise(std::string_view text, bool starts_in_script);

// Whether a name followed by `next` is a call with arguments rather than an operand.
bool starts_arguments(std::string_view text, const Token& next);

}  // namespace polyscript::emu
