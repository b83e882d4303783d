// From the syntax of one PG0.5 function, or one file's top level, to IR.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/engine/language.h"
#include "core/ir/builder.h"
#include "frontends/pg0/functions.h"
#include "frontends/pg0/scopes.h"
#include "frontends/pg0/steps.h"

namespace polyscript::pg0 {

// Operation::variant of the addition in ++ and --, which joins no strings.
constexpr uint8_t kStepVariant = 1;

// What all the code of a program shares.
struct ProgramContext {
  Language& language;
  ir::Builder& build;
  const Functions& functions;
  Sitting* sitting;
  bool elements_need_narrowing;
};

class Lowering {
 public:
  Lowering(const ProgramContext& context, const File& file, Scopes::Globals& globals,
           bool in_function);

  // With `ends_quietly`, `exit` ends only this file. With `yields`, a last statement that is an
  // expression gives the result.
  ir::Node* top_level(bool ends_quietly, bool yields);
  // In the definition's own function.
  ir::Node* function_body(const Definition& definition);

 private:
  using Node = ir::Node;

  // A variable, or an element of it.
  struct Place {
    Resolution root;
    std::vector<Node*> keys;
    Span span;
    std::string_view name;
    bool keys_mutate = false;  // A key after the first may change what the earlier ones lead to.
  };
  // An expression. One that is just a place is located in order, but read when it is used.
  struct Operand {
    Node* value = nullptr;
    std::optional<Place> place;
    size_t mutations_after = 0;  // The count of mutations once it has run.
  };

  // statements.cpp
  Node* statement(const SyntaxNode& node);
  Node* statements(const SyntaxNode& block);
  Node* block(const SyntaxNode& node);
  Node* simple(const SyntaxNode& node, bool wanted = false);
  Node* declaration(const SyntaxNode& node);
  Node* jump(const SyntaxNode& node);
  Node* whole_value(const SyntaxNode& node, bool as_condition);
  Node* uncertain_condition(const SyntaxNode& node);
  Node* if_statement(const SyntaxNode& node);
  Node* loop_body(const SyntaxNode& body, ir::Label* end);
  Node* while_loop(const SyntaxNode& node);
  Node* do_loop(const SyntaxNode& node);
  Node* for_loop(const SyntaxNode& node);
  Node* switch_statement(const SyntaxNode& node);

  // expressions.cpp
  Operand operand(const SyntaxNode& node, bool reads = true);
  Node* value(const SyntaxNode& node) { return value_of(operand(node)); }
  Node* value_of(Operand operand);
  Node* computed(const SyntaxNode& node);
  Node* condition(const SyntaxNode& node);
  std::vector<Node*> values_read_late(std::span<Operand> operands, Steps& steps);
  Node* narrowed(Node* value);
  Node* as_integer(Node* condition);
  Node* junction(const SyntaxNode& node);
  Node* binary(Operator op, Node* left, Node* right, Span span);
  Node* binary_chain(const SyntaxNode& node);
  Node* prefix(const SyntaxNode& node);
  Operand postfix(const SyntaxNode& node, bool reads);
  Node* list(const SyntaxNode& node);

  // places.cpp
  template <typename Use>
  Node* on_root(const Place& place, Use use);
  void pin(Place& place, Steps& steps, bool against_changes);
  void locate(Place& place, Steps& steps);
  Node* read(const Place& place);
  Node* write(const Place& place, Node* value);
  Node* address(const Place& place);
  uint32_t mentions(const Place& place) const;
  Node* assign(Place place, const SyntaxNode* op, const SyntaxNode& source, bool wanted,
               bool reads_first = false);
  Node* assignment(const SyntaxNode& node, bool wanted);
  Node* stepped(Node* value, const SyntaxNode& op);
  Node* step_now(Operand target, const SyntaxNode& op, bool wanted);
  void step_later(Operand& target, const SyntaxNode& op);
  Node* effect(const SyntaxNode& node);
  // Runs `code`, then the updates that its postfix operators have queued.
  Node* with_queued_steps(Node* code, bool wanted);

  // calls.cpp
  Node* call(const SyntaxNode& node);
  Node* call_script(const Signature& signature, const Callee& callee, std::span<Operand> arguments,
                    const SyntaxNode& name);
  Node* call_unknown(const SyntaxNode& name, std::span<Operand> arguments);
  Node* set_key(std::span<Operand> arguments, Span span);

  Node* helper(std::string_view name, ir::Nodes arguments, Span span) {
    return build_.call(context_.language.helper(name), arguments, span);
  }

  const ProgramContext& context_;
  ir::Builder& build_;
  const File& file_;
  Scopes scopes_;
  bool in_function_;

  ir::Label* break_label_ = nullptr;
  ir::Label* continue_label_ = nullptr;
  ir::Label* quiet_end_ = nullptr;
  bool may_assign_ = true;
  // Counts the calls, assignments and prefix steps lowered so far.
  size_t mutations_ = 0;
  // Above zero within the right side of && or ||.
  int skippable_ = 0;
  std::vector<Node*> queued_steps_;
  std::vector<ir::Variable*> step_holders_;
};

Operator operator_named(std::string_view symbol);

}  // namespace polyscript::pg0
