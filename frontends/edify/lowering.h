// From edify's syntax to IR. Values are strings, and the empty one is false.
#pragma once

#include <string>
#include <vector>

#include "core/engine/language.h"
#include "core/ir/builder.h"
#include "frontends/common/parse.h"

namespace polyscript::edify {

class Lowering {
 public:
  Lowering(Language& language, const Source& source, ir::Program& program)
      : language_(language), source_(source), build_(program) {}

  void lower_program(const SyntaxNode& program);

 private:
  using Node = ir::Node;

  struct CallSyntax {
    std::string name;
    Span span;
    std::vector<const SyntaxNode*> arguments;
  };

  Node* lower(const SyntaxNode& node);
  Node* statement(const SyntaxNode& node);
  Node* sequence(const SyntaxNode& node);
  void apply_operators(ir::Chain& left, const SyntaxNode* next, const SyntaxNode* end);
  Node* binary(Node* left, const SyntaxNode& op, Node* right);
  Node* negation(const SyntaxNode& node);
  Node* as_text(Node* condition);
  Node* choice(const SyntaxNode& test, const SyntaxNode& then, const SyntaxNode* otherwise,
               Span span);

  Node* call(const SyntaxNode& node);
  Node* unknown_call(const CallSyntax& call);
  std::vector<Node*> arguments(const CallSyntax& call);
  Node* write_each(const CallSyntax& call);
  Node* assertion(const CallSyntax& call);

  Language& language_;
  const Source& source_;
  ir::Builder build_;
};

}  // namespace polyscript::edify
