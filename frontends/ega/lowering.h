// From EGA's syntax to IR. "No value" is nil, and a variable that holds nil is undefined.
//
// A macro's body is a function. Its variable holds a closure of it, or just `true` when the name
// has only one definition, which is then called directly. A `break` that leaves a macro returns a
// kUInt64 with its position, and every use of a macro tests for that.
#pragma once

#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/engine/language.h"
#include "core/ir/builder.h"
#include "frontends/common/parse.h"

namespace polyscript::ega {

class Lowering {
 public:
  Lowering(Language& language, ir::Program& program, ir::Scope& scope)
      : language_(language), scope_(scope), build_(program) {}

  void lower_program(const SyntaxNode& program, Purpose purpose);

 private:
  using Node = ir::Node;

  // A call whose arguments are still syntax. `wanted` is whether anything uses its value.
  struct CallSyntax {
    size_t size() const { return (list.size() - 1) / 2; }
    const SyntaxNode& operator[](size_t position) const { return list[2 * position + 1]; }

    const SyntaxNode& list;
    Span span;
    bool wanted;
  };
  using Form = Node* (Lowering::*)(const CallSyntax&);

  struct Macro {
    size_t definitions = 0;
    ir::Function* function = nullptr;  // If there is only one.
  };

  static Form form_named(std::string_view name);

  // lowering.cpp
  void survey(const SyntaxNode& node);
  Node* lower(const SyntaxNode& node, bool wanted = true);
  Node* array(const SyntaxNode& node);
  Node* group(const CallSyntax& items);
  Node* call(const SyntaxNode& node, bool wanted);
  Node* arithmetic(Operator op, const CallSyntax& call);
  Node* ensure(Node* value, TypeSet types, Span span);
  Node* condition(const CallSyntax& call, size_t position);
  Node* as_integer(Node* condition);
  Node* negation(const CallSyntax& call);
  Node* conjunction(const CallSyntax& call);
  Node* disjunction(const CallSyntax& call);
  std::vector<Node*> conditions(const CallSyntax& call);
  Node* output(const CallSyntax& call, bool dumps, bool ends_line);
  template <bool kDumps, bool kEndsLine>
  Node* output(const CallSyntax& call) {
    return output(call, kDumps, kEndsLine);
  }

  // variables.cpp
  ir::Variable* variable(const SyntaxNode& name);
  Node* not_a_name(const CallSyntax& call);
  bool may_be_macro(std::string_view name) const;
  ir::Function* sole_macro(std::string_view name);
  Node* read(const SyntaxNode& name);
  Node* set(const CallSyntax& call);
  Node* define(const CallSyntax& call);
  Node* at(const CallSyntax& call);

  // control.cpp
  bool may_break(const SyntaxNode& node) const;
  Node* choice(const CallSyntax& call);
  Node* leave_loop(Node* position);
  Node* break_form(const CallSyntax& call);
  Node* do_form(const CallSyntax& call);
  template <typename MakeLoop>
  Node* loop(const CallSyntax& call, MakeLoop make_loop);
  Node* for_loop(const CallSyntax& call);
  Node* foreach_loop(const CallSyntax& call);
  Node* while_loop(const CallSyntax& call);

  Language& language_;
  ir::Scope& scope_;
  ir::Builder build_;
  std::unordered_map<std::string_view, Macro> macros_;
  bool program_breaks_ = false;
  ir::Label* break_label_ = nullptr;  // Null outside every loop of the current function.
};

constexpr TypeSet kValueTypes = Tag::kInt | Tag::kString | Tag::kArray;
constexpr Tag kBreakTag = Tag::kUInt64;

}  // namespace polyscript::ega
