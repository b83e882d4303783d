// Makes IR nodes, and notes as it goes who captures, shares and writes which variable. So a node
// must be made while the function it belongs to is the current one. ir.h says what each means.
//
// Nodes that can fail take the span to blame. C++ does not order the evaluation of arguments, so
// where lowering has effects of its own (it declares a name, say), lower into locals first. The
// items of a braced list are ordered.
#pragma once

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

#include "core/ir/program.h"

namespace polyscript::ir {

// A list of children, from braces, a vector or a span. It borrows them.
class Nodes : public std::span<Node* const> {
 public:
  Nodes() = default;
  Nodes(std::initializer_list<Node*> nodes) : span(nodes.begin(), nodes.size()) {}
  Nodes(const std::vector<Node*>& nodes) : span(nodes) {}
  Nodes(std::span<Node* const> nodes) : span(nodes) {}
};

enum class Catches : uint8_t { kErrors = 1, kPanics = 2, kErrorsAndPanics = 3 };

class Builder {
 public:
  // Starts in the program's main function.
  explicit Builder(Program& program) : program_(program), function_(&program.main()) {}

  Program& program() const { return program_; }
  Function* function() const { return function_; }

  // Makes a function the current one for as long as it lives.
  class Inside {
   public:
    Inside(Builder& builder, Function* function)
        : builder_(builder), outer_(std::exchange(builder.function_, function)) {}
    Inside(const Inside&) = delete;
    Inside& operator=(const Inside&) = delete;
    ~Inside() { builder_.function_ = outer_; }

   private:
    Builder& builder_;
    Function* outer_;
  };

  // Of the current function. A parameter counts as required; lower Function::required if not.
  Variable* parameter(std::string_view name);
  Variable* local(std::string_view name) { return program_.add_variable(name, function_); }
  // For `let` or `try_catch`. It takes a register only while that runs.
  Variable* temporary(std::string_view name = {});
  Label* new_label() { return program_.add_label(function_); }

  Node* constant(Value value);
  Node* nil() { return constant(Value::nil()); }
  Node* unset() { return constant(Value::unset()); }
  Node* boolean(bool value) { return constant(Value::boolean(value)); }
  Node* integer(int64_t value) { return constant(Value::integer(value)); }
  Node* real(double value) { return constant(Value::real(value)); }
  Node* string(std::string_view text);

  // "Unset" may only be tested, required, stored in a variable or passed to a direct call.
  Node* get(Variable* variable);
  Node* take(Variable* variable);
  Node* set(Variable* variable, Node* value);
  // As the first statements of a function, `declare(x, ensure(get(parameter), ...))` costs no move
  // if that is the parameter's only mention, and gives x the checked type.
  Node* declare(Variable* variable, Node* value);
  Node* let(Variable* temporary, Node* value, Node* body);
  // Gives `body` a way to read `value` any number of times: body(Variable*) -> Node*.
  template <typename Body>
  Node* with(Node* value, Body body) {
    Variable* held = temporary();
    return let(held, value, body(held));
  }
  Node* require(Node* value, std::string_view name, Span span, TypeSet missing = Tag::kUnset);
  Node* reference(Variable* variable);
  Node* address(Node* place, Nodes keys, Span span);
  Node* load(Node* reference, Span span);
  Node* store(Node* reference, Node* value, Span span);

  // Marks a statement for --trace, which shows the line that `span` starts on. Otherwise it is
  // just `body`.
  Node* statement(Node* body, Span span) {
    return program_.trace_line == nullptr ? body : traced(body, span, false);
  }
  // Null items are left out.
  Node* sequence(Nodes items);
  Node* if_else(Node* condition, Node* then, Node* otherwise = nullptr);
  // An else-if chain of any length: conditions and values in turn, then perhaps the last resort.
  Node* if_chain(Nodes arms);
  // Any value is a condition (see Semantics::truth). This sets the span blamed if that fails.
  Node* condition(Node* value, Span span);
  Node* all_of(Nodes conditions);
  Node* any_of(Nodes conditions);
  Node* negation(Node* condition);
  Node* is(Node* value, TypeSet types);
  Node* is_set(Variable* variable) { return is(get(variable), kAnyType); }
  // Tests first. A null condition is true; `step` may be null. Break and continue are labels, after
  // the loop and at the end of the body. `span` is blamed for a time limit.
  Node* loop(Node* condition, Node* body, Node* step, Span span);
  // Both bounds run once, and assigning to the variable does not steer the loop.
  Node* counted_loop(Variable* variable, Node* from, Node* to, Node* body, Span span);
  // Null if nothing made so far jumps to it, so make the gotos first or use place_always.
  Node* place(Label* label) { return label->used ? place_always(label) : nullptr; }
  Node* place_always(Label* label);
  Node* go_to(Label* label, Span span = {});
  Node* return_value(Node* value);
  // Yields the value of whichever part finishes.
  Node* try_catch(Node* body, Variable* failure, Node* handler, Catches catches = Catches::kErrors);
  // An error for when it is reached. It is also noted in Program::advice.
  Node* fail(ScriptError error);

  Node* unary(Operation operation, Node* operand, Span span);
  Node* binary(Operation operation, Node* left, Node* right, Span span);
  Node* narrow(Node* value);
  // `convert(value, extras...)` replaces a value that is not among `types`; it may also just fail.
  // The extras run only then.
  Node* ensure(Node* value, TypeSet types, const Builtin& convert, Span span, Nodes extras = {});
  // A wrong promise corrupts memory.
  Node* assume(Node* value, TypeSet types);

  Node* array(Nodes items, Span span, const Type* type = nullptr);
  // An array under Tag::kTuple. `index` works on it.
  Node* tuple(Nodes items, Span span);
  // One value for each field, stored unchecked. `tag` is kRecord or kRecordPointer.
  Node* record(const Type& type, Nodes fields, Span span, Tag tag = Tag::kRecord);
  // Stores yield nil, except that `set` and `declare` yield the value.
  Node* index(Node* container, Node* key, Span span);
  Node* store_index(Node* container, Node* key, Node* value, Span span);
  Node* field(Node* object, std::string_view name, Span span);
  Node* store_field(Node* object, std::string_view name, Node* value, Span span);
  Node* element(Node* place, Nodes keys, Span span);
  Node* store_element(Node* place, Nodes keys, Node* value, Span span);

  // The function's body may be made later, if it captures nothing.
  Node* closure(Function* function);
  // For a function that captures nothing. Its parameters may be added later.
  Node* call(Function* function, Nodes arguments, Span span);
  // A wrong number of arguments fails when reached, before any is evaluated.
  Node* call(const Builtin& builtin, Nodes arguments, Span span);
  Node* call_value(Node* callee, Nodes arguments, Span span);
  Node* call_method(Node* receiver, std::string_view name, Nodes arguments, Span span);
  // Calls a function from outside the program (Engine::find_external). `argument(i)` lowers one
  // argument, inside a closure if the function is lazy.
  Node* call_external(const Value& function, size_t count,
                      const std::function<Node*(size_t)>& argument, Span span);

 private:
  Node* make(Op op, Nodes children, Span span = {}, uint32_t effects = 0);
  Node* make(Op op, Node* first, Nodes middle, Node* last, Span span, uint32_t effects);
  Node* on_variable(Op op, Variable* variable, Nodes children, bool writes);
  Node* traced(Node* body, Span span, bool repeats);
  Node* traced_change(Node* change, const Node* target);
  uint32_t note_write(Variable* variable);
  uint32_t note_change(const Node* place);

  Program& program_;
  Function* function_;
};

// Folds a left-leaning chain of any length, such as `a + b + c` or `a.f().g()`, into a tree of
// bounded depth, since every pass recurses.
//
//   Chain chain(build, first);
//   for (...) chain.extend(build.binary(add, chain.value(), next, span));
//   return chain.finish();
class Chain {
 public:
  Chain(Builder& build, Node* first) : build_(build), value_(first) {}

  Node* value() const { return value_; }
  void extend(Node* longer);
  Node* finish();

 private:
  Builder& build_;
  Node* value_;
  size_t links_ = 0;
  Variable* carried_ = nullptr;
  std::vector<Node*> steps_;
};

}  // namespace polyscript::ir
