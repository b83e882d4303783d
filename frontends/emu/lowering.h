// From one file's tree to IR.
//
// A variable's type is the tag of its value, and an unset one has not been declared yet. A file
// without `include` is closed: the survey knows every declaration, so names, types and calls are
// settled here. Any other is open, and shares its globals and functions through a World.
#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "core/ir/builder.h"
#include "frontends/emu/literals.h"
#include "frontends/emu/parser.h"
#include "frontends/emu/survey.h"
#include "frontends/emu/world.h"

namespace polyscript::emu {

enum class Role : uint8_t { kProgram, kModule, kEntry, kIncluded, kIncludedByFunction };

class Lowering {
 public:
  Lowering(Value world, const Source& source, const SyntaxNode& file, Role role,
           ir::Program& program);

  void lower_main();
  // Gives the function that kInclude calls.
  Value lower_included();

 private:
  using Node = ir::Node;

  // A function takes its argument count if it asks for it, and then one parameter for each $n, nil
  // or unset where none was given. It takes a single list instead if it includes, has very many, or
  // needs the count from callers that are not known here.
  struct Function {
    const Usage* usage;
    ir::Function* code;
    bool takes_list;
  };

  struct Loop {
    ir::Label* after;
    ir::Label* next;
  };

  // The function, or top level, that is being lowered.
  struct Body {
    const Usage* usage = nullptr;
    ir::Function* code = nullptr;  // Of a function that has locals of its own.
    bool is_function = false;
    std::string description;
    ir::Variable* argument_count = nullptr;
    std::vector<ir::Variable*> arguments;
    ir::Variable* argument_list = nullptr;
    ir::Variable* local_list = nullptr;
    std::unordered_map<std::string_view, ir::Variable*> locals;
    // Locals whose declaration has run on every way to here, also in the order they became so.
    std::unordered_set<std::string_view> certain;
    std::vector<std::string_view> certain_order;
    std::vector<Loop> loops;
    std::unordered_map<std::string_view, ir::Label*> reachable_labels;
  };

  // One thing that a name may mean.
  struct Place {
    std::string_view name;
    ir::Variable* variable = nullptr;  // Null for an item of the local list.
    size_t position = 0;
    Kinds kinds;
    bool exact = false;   // Otherwise another file may give it a type outside `kinds`.
    bool exists = false;  // Otherwise using it checks that first.
  };
  static std::optional<Tag> fixed_type(const Place& place);
  using Use = std::function<Node*(const Place&)>;

  struct ArrayOperand {
    Node* array;
    TypeSet elements;
  };

  // lowering.cpp
  void declare_functions();
  void lower_function(const Function& function);
  Value expose(const Function& function);
  Node* prologue();
  Node* top_level();
  void start_line(const SyntaxNode& first, const SyntaxNode& last);
  Span blame(const SyntaxNode& node) const;
  const Builtin& helper(std::string_view name) const { return language_.helper(name); }
  Node* fail_at(Span span, std::string message);
  Node* unknown(std::string_view name, Unknown what, Span span);

  // statements.cpp
  Node* block(const SyntaxNode& statements);
  Node* statement(const SyntaxNode& node);
  Node* simple_statement(const SyntaxNode& node);
  Node* text(const SyntaxNode& token);
  Node* if_block(const SyntaxNode& node);
  Node* while_loop(const SyntaxNode& node);
  Node* for_loop(const SyntaxNode& node);
  Node* loop(Node* test, const SyntaxNode& statements, Node* step, Span span);
  Node* leave_loop(const SyntaxNode& node);
  Node* leave_function(const SyntaxNode& node);
  Node* go_to(const SyntaxNode& name);
  void forget_certain_from(size_t count);

  // variables.cpp
  Node* declaration(const SyntaxNode& node);
  Node* initial_value(const SyntaxNode& declarator, Tag type, bool is_array);
  Node* assignment(const SyntaxNode& name, const SyntaxNode& node);
  Node* assign_variable(std::string_view name, Node* value, Span span);
  Node* assign_element(std::string_view name, Node* key, Node* value, Span span);
  Node* variable(std::string_view name, Span span);
  Node* element(std::string_view name, Node* key, Span span);
  Node* predefined(std::string_view name, Span span);
  void require_writable(const SyntaxNode& name) const;
  Place global(std::string_view name);
  Place local(std::string_view name);
  std::vector<Place> candidates(std::string_view name);
  Node* choose(std::vector<Place> places, std::string_view name, Span span, const Use& use,
               Node* otherwise = nullptr);
  Node* content(const Place& place, Span span);
  Node* scalar_in(const Place& place, Span span);
  ArrayOperand array_named(std::string_view name, Span span);
  Node* write(const Place& place, Node* value, Span span);
  Node* convert_and_write(const Place& place, ir::Variable* value, Span span);
  Node* step_variable(std::string_view name, Operation operation, const Value& amount, Span span);

  // expressions.cpp
  Node* value(const SyntaxNode& node);
  Node* condition(const SyntaxNode& node);
  Node* logical(const SyntaxNode& node);
  Node* operations(const SyntaxNode& node);
  Node* signed_value(const SyntaxNode& node);
  Node* number(std::string_view digits);
  Node* subscript(Node* key, Span span);
  Node* one_or_zero(Node* test);
  Node* zero(Tag type);
  Node* convert(Node* value, Tag type, Span span);
  Node* argument(std::string_view name, Span span);
  void add_insertions(const SyntaxNode& literal, std::vector<Node*>& parts);
  Node* insertion(const Piece& piece, Span span);

  // calls.cpp. `arguments` is null where there are none. A call without a result yields nil.
  Node* call(const SyntaxNode& name, const SyntaxNode* arguments);
  Node* call_for_value(const SyntaxNode& name, const SyntaxNode* arguments);
  Node* variable_or_call(const SyntaxNode& name, bool needs_value);
  Node* call_builtin(const Builtin& builtin, const SyntaxNode* arguments, Span span);
  Node* call_function(const Function& function, std::vector<Node*> arguments, Span span);
  Node* call_with_list(const Function& function, ir::Variable* list, Span span);
  Node* call_text_module(const Builtin& builtin, const std::vector<Node*>& arguments, Span span);
  Node* call_elsewhere(std::string_view name, const SyntaxNode* arguments, Span span);
  Node* late_function(std::string_view name, Span span);
  Node* include(Node* file_name, Span span);
  Node* require_arguments(Node* count, Span span);
  Node* use_module(const Builtin& builtin, Node* name, Span span);
  Node* remember(Node* result);
  std::vector<Node*> values(const SyntaxNode* arguments);
  std::vector<Node*> printed_values(const SyntaxNode* arguments, bool first_is_handle);
  bool may_be_function(std::string_view name) const;
  bool exposes_functions() const { return open_ || role_ == Role::kModule; }
  bool finds_functions_late() const { return open_ || survey_.uses_other_modules; }

  Value world_;
  Language& language_;
  const Source& source_;
  const SyntaxNode& file_;
  Role role_;
  ir::Builder build_;
  Survey survey_;
  bool open_;

  std::unordered_map<std::string_view, Function> functions_;
  std::unordered_map<std::string_view, ir::Variable*> globals_;
  ir::Variable* ret_ = nullptr;  // Null if nothing can read it.
  ir::Variable* text_module_loaded_;
  Body* body_ = nullptr;
  Span line_;  // The current statement, as far as its first line goes.
  Unknown unknown_callee_ = Unknown::kFunction;
  size_t suggestions_made_ = 0;
};

}  // namespace polyscript::emu
