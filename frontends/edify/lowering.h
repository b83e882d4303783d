// From edify's syntax to IR. Values are strings, and the empty one is false.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/engine/language.h"
#include "core/ir/builder.h"
#include "frontends/common/parse.h"

namespace polyscript::edify {

class Lowering {
 public:
  Lowering(Language& language, const Source& source, ir::Program& program);

  void lower_program(const SyntaxNode& program);

 private:
  using Node = ir::Node;

  struct CallSyntax {
    std::string name;
    Span span;
    std::vector<const SyntaxNode*> arguments;
  };

  Node* lower(const SyntaxNode& node);
  Node* lower_under(Span condition, const SyntaxNode& node);
  Node* statement(const SyntaxNode& node);
  Node* sequence(const SyntaxNode& node);
  void apply_operators(ir::Chain& left, uint32_t begin, const SyntaxNode* next,
                       const SyntaxNode* end);
  Node* binary(Node* left, const SyntaxNode& op, Node* right);
  Node* negation(const SyntaxNode& node);
  Node* as_text(Node* condition);
  Node* choice(const SyntaxNode& test, const SyntaxNode& then, const SyntaxNode* otherwise,
               Span span);

  Node* call(const SyntaxNode& node);
  Node* unknown_call(const CallSyntax& call);
  std::vector<Node*> arguments(const CallSyntax& call);
  Node* call_by_name(std::string_view helper, const CallSyntax& call, std::vector<Node*> extras);
  Node* stop(std::string_view helper, Span condition, Node* message, Span span);
  Node* write_each(const CallSyntax& call);
  Node* assertion(const CallSyntax& call);

  Language& language_;
  const Source& source_;
  ir::Builder build_;
  std::map<std::string, std::string> stubs_;
  std::map<std::string, Span> first_calls_;
  Span condition_;  // The innermost that decides whether the code being lowered runs.
};

}  // namespace polyscript::edify
