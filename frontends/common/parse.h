// The one parse driver. A front end scans, may adjust the tokens (to make line ends significant,
// say), and parses; a syntax error comes out in words. grammar.h has the conventions.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/source/error.h"
#include "core/source/source.h"
#include "grammars/runtime/grammar.h"

namespace polyscript {

using SyntaxNode = grammar::Node;
using SyntaxTree = grammar::Tree;
using grammar::Token;

inline Span span_of(const SyntaxNode& node) { return {node.first(), node.last()}; }

// Where parsing stopped.
struct SyntaxFailure {
  const Source& source;
  const grammar::Grammar& grammar;
  std::span<const Token> tokens;
  grammar::Mismatch mismatch;

  const Token& token() const { return tokens[mismatch.token]; }
  // Of kind kEnd at the start of the file.
  Token previous() const { return mismatch.token > 0 ? tokens[mismatch.token - 1] : Token{}; }
  // The end of the file is placed right after the last token.
  Span span(const Token& token) const;
  std::string_view text(const Token& token) const { return source.text(span(token)); }
  // "'else'", "the end of the line".
  std::string describe(const Token& token) const;
  bool expects(grammar::Kind token) const;
  // Optional parts have been passed over by the time an error is found, so the rules under way
  // may be fewer than the text suggests.
  bool is_inside(grammar::Kind rule) const;
  // The innermost bracket that is open at the failure, or null.
  const Token* open_bracket() const;

  // A syntax error at the failing token.
  ScriptError error(std::string message) const;
};

struct ParseOptions {
  // The dialect's own words for a mistake it recognises. Stray characters, unclosed strings and
  // excessive nesting are reported before it is asked.
  std::function<std::optional<ScriptError>(const SyntaxFailure&)> explain;
  // A bracket that is never closed is reported at the end of the file, not at the bracket.
  bool blames_end_of_file = false;
};

// Every token, ending with one of kind kEnd.
std::vector<Token> scan(const grammar::Grammar& grammar, const Source& source);

// Throws a ScriptError of kind kSyntax. A token that a front end inserts may be empty.
SyntaxTree parse(const grammar::Grammar& grammar, const Source& source,
                 std::span<const Token> tokens, const ParseOptions& options = {});

// The error for the character at `offset`, which cannot stand there. It knows typographic quotes,
// invisible spaces, full-width punctuation and bytes that are not UTF-8.
ScriptError stray_character(const Source& source, size_t offset);

// Throws that error for the first byte of `span` that is not UTF-8.
void require_utf8(const Source& source, Span span);

}  // namespace polyscript
