#include "frontends/common/parse.h"

#include "frontends/common/syntax_error.h"

namespace polyscript {
namespace {

bool has_stack_room() {
  try {
    check_stack("");
    return true;
  } catch (const ScriptError& error) {
    if (error.kind == ErrorKind::kFatal) {
      throw;
    }
    return false;
  }
}

}  // namespace

std::vector<Token> scan(const grammar::Grammar& grammar, const Source& source) {
  std::vector<Token> tokens{grammar.next_token(source.text(), 0)};
  while (tokens.back().kind != grammar::kEnd) {
    tokens.push_back(grammar.next_token(source.text(), tokens.back().end));
  }
  return tokens;
}

SyntaxTree parse(const grammar::Grammar& grammar, const Source& source,
                 std::span<const Token> tokens, const ParseOptions& options) {
  SyntaxTree tree;
  const grammar::ParseRequest request{source.text(), source.span(0, 0).begin, tokens,
                                      has_stack_room};
  if (std::optional<grammar::Mismatch> mismatch = grammar.parse(request, tree)) {
    throw syntax_error({source, grammar, tokens, std::move(*mismatch)}, options);
  }
  return tree;
}

}  // namespace polyscript
