// Variables, macros, and storing into an element.
#include <algorithm>

#include "frontends/ega/lowering.h"
#include "generated/ega_grammar.h"

namespace polyscript::ega {
namespace {

constexpr TypeSet kUndefined = Tag::kUnset | Tag::kNil;

bool is_literal(const SyntaxNode& node) {
  if (node.is(Rules::array)) {
    return std::all_of(node.begin(), node.end(), is_literal);
  }
  return node.is_token() && !node.is(Tokens::NAME);
}

}  // namespace

ir::Variable* Lowering::variable(const SyntaxNode& name) {
  return scope_.variable(build_.program(), name.text());
}

// Null if the first argument is a name, as it must be.
ir::Node* Lowering::not_a_name(const CallSyntax& call) {
  return call[0].is(Tokens::NAME)
             ? nullptr
             : build_.fail(ScriptError(
                   "type mismatch: the first argument must be the name of a variable", call.span));
}

bool Lowering::may_be_macro(std::string_view name) const {
  return build_.program().open || macros_.contains(name);
}

ir::Function* Lowering::sole_macro(std::string_view name) {
  if (build_.program().open || macros_.at(name).definitions > 1) {
    return nullptr;
  }
  ir::Function*& function = macros_.at(name).function;
  return function != nullptr ? function : function = build_.program().add_function(name);
}

ir::Node* Lowering::read(const SyntaxNode& name) {
  const Span span = span_of(name);
  ir::Variable* holder = variable(name);
  Node* value = build_.require(build_.get(holder), name.text(), span, kUndefined);
  if (!may_be_macro(name.text())) {
    return value;
  }
  ir::Function* sole = sole_macro(name.text());
  Node* use = sole != nullptr ? build_.call(sole, {}, span)
                              : build_.call_value(build_.get(holder), {}, span);
  if (program_breaks_ || build_.program().open) {
    use = build_.with(use, [&](ir::Variable* result) {
      return build_.if_else(build_.is(build_.get(result), kBreakTag),
                            leave_loop(build_.get(result)),
                            build_.assume(build_.take(result), kValueTypes | Tag::kNil));
    });
  }
  return build_.if_else(build_.is(build_.get(holder), Tag::kBool | Tag::kFunction), use,
                        build_.assume(value, kValueTypes));
}

ir::Node* Lowering::set(const CallSyntax& call) {
  if (Node* error = not_a_name(call)) {
    return error;
  }
  return build_.set(variable(call[0]), call.size() == 2 ? lower(call[1]) : build_.nil());
}

ir::Node* Lowering::define(const CallSyntax& call) {
  if (call.size() == 1 || !call[0].is(Tokens::NAME)) {
    return set(call);
  }
  ir::Function* sole = sole_macro(call[0].text());
  ir::Function* function = sole != nullptr ? sole : build_.program().add_function(call[0].text());
  {
    const ir::Builder::Inside inside(build_, function);
    ir::Label* outer = std::exchange(break_label_, nullptr);
    function->body = build_.statement(lower(call[1]), span_of(call[1]));
    break_label_ = outer;
  }
  return build_.sequence({build_.set(variable(call[0]), sole != nullptr ? build_.boolean(true)
                                                                        : build_.closure(function)),
                          call.wanted && is_literal(call[1]) ? lower(call[1]) : build_.nil()});
}

// A store reads the variable first. Unless the other arguments can change it, or it may be a
// macro, that is the same as storing into it where it is.
ir::Node* Lowering::at(const CallSyntax& call) {
  if (call.size() == 2) {
    Node* container = lower(call[0]);
    return build_.assume(build_.index(container, lower(call[1]), call.span),
                         kValueTypes | Tag::kNil);
  }
  if (Node* error = not_a_name(call)) {
    return error;
  }
  ir::Variable* holder = variable(call[0]);
  Node* container = read(call[0]);
  Node* position = lower(call[1]);
  Node* item = ensure(lower(call[2]), kValueTypes, call.span);
  const bool in_place = !may_be_macro(call[0].text()) && ((position->effects | item->effects) &
                                                          (holder->effect_bit() | ir::kCalls)) == 0;
  const auto store = [&](Node* value) {
    return in_place
               ? build_.sequence({container, build_.store_element(build_.get(holder), {position},
                                                                  value, call.span)})
               : build_.set(holder, build_.call(language_.helper("with item"),
                                                {container, position, value}, call.span));
  };
  if (!call.wanted) {
    return store(item);
  }
  return build_.with(build_.nil(), [&](ir::Variable* stored) {
    return build_.sequence(
        {store(build_.set(stored, item)), build_.assume(build_.take(stored), kValueTypes)});
  });
}

}  // namespace polyscript::ega
