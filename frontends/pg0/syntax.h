// From PG0.5's text to a syntax tree, and from its literals to values.
#pragma once

#include <string>

#include "core/values/value.h"
#include "frontends/common/parse.h"

namespace polyscript::pg0 {

struct ParsedFile {
  SyntaxTree tree;
  // Whether an array literal may hold a whole real, such as 2.0. Nothing else in a program can put
  // one into an array, so without one no element needs narrowing when it is read.
  bool lists_whole_reals = false;
};

ParsedFile parse_file(const Source& source);

// Of an INTEGER, REAL or STRING token.
Value literal_value(const Source& source, const SyntaxNode& token);

}  // namespace polyscript::pg0
