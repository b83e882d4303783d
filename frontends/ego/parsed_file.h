// From Ego's text to its syntax tree.
#pragma once

#include <string_view>
#include <unordered_set>
#include <vector>

#include "frontends/common/parse.h"
#include "generated/ego_grammar.h"

namespace polyscript::ego {

struct ParsedFile {
  const Source* source = nullptr;
  SyntaxTree tree;

  // What must be known before the first statement is lowered.
  bool mentions_eval = false;
  size_t inits = 0;  // Mentions of that name. A program that calls its init() keeps it to itself.
  std::vector<std::string_view> globals;  // Named by @global.
  // Every name that some statement may assign to after declaring it, and perhaps others.
  std::unordered_set<std::string_view> reassigned;

  // The statements, or a formula's expression.
  const SyntaxNode& content() const { return tree.root.back(); }
};

// The tokens that begin within `part`, and then kEnd.
std::vector<Token> scan_part(const Source& source, Span part);

// These throw a ScriptError of kind kSyntax.
ParsedFile parse_statements(const Source& source, Span part);
ParsedFile parse_statements(const Source& source);
ParsedFile parse_formula(const Source& source);

// The grammar lets statements follow each other on a line; Ego does so only after a `}`.
void check_separation(const Source& source, const SyntaxNode& earlier, const SyntaxNode& later);

// For a statement that starts with a keyword of Go or C that Ego lacks; otherwise "".
std::string foreign_keyword_note(const SyntaxNode& statement);

// The items of a list that commas separate.
class Items {
 public:
  Items() = default;
  Items(const SyntaxNode* first, const SyntaxNode* end)
      : first_(first), size_((end - first + 1) / 2) {}
  explicit Items(const SyntaxNode* list)
      : Items(list ? list->begin() : nullptr, list ? list->end() : nullptr) {}
  // Of a node that begins and ends with its brackets.
  static Items inside(const SyntaxNode& node) { return {node.begin() + 1, node.end() - 1}; }

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const SyntaxNode& operator[](size_t position) const { return first_[2 * position]; }

  struct Iterator {
    const SyntaxNode& operator*() const { return (*items)[position]; }
    void operator++() { ++position; }
    bool operator==(const Iterator&) const = default;

    const Items* items;
    size_t position;
  };
  Iterator begin() const { return {this, 0}; }
  Iterator end() const { return {this, size_}; }

 private:
  const SyntaxNode* first_ = nullptr;
  size_t size_ = 0;
};

// The parts of an `assignmentChoice` that is more than an expression.
struct Assignment {
  explicit Assignment(const SyntaxNode& node);

  Items targets;
  const SyntaxNode* sign = nullptr;
  bool ranges = false;
  Items values;
};

// Null if the list has none.
const SyntaxNode* last_statement(const SyntaxNode& statements);
const SyntaxNode& without_parentheses(const SyntaxNode& node);
// The last suffix of a `postfixExpr` if it is of that kind, otherwise null.
const SyntaxNode* last_suffix(const SyntaxNode& node, grammar::Kind kind);

}  // namespace polyscript::ego
