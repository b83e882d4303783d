// What Ego's syntax decides by context, settled between scanning and parsing: which line ends end
// a statement, what a `{` opens, and which words are keywords where they stand.
#pragma once

#include <span>
#include <vector>

#include "frontends/common/parse.h"

namespace polyscript::ego {

// Both lists end with kEnd. A `formula` is the text of an eval: one expression.
std::vector<Token> adjust_tokens(const Source& source, std::span<const Token> scanned,
                                 bool formula = false);

constexpr bool is_one_of(auto kind, auto... kinds) { return ((kind == kinds) || ...); }

}  // namespace polyscript::ego
