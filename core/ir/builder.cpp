#include "core/ir/builder.h"

#include <algorithm>

#include "core/values/objects.h"
#include "core/vm/semantics.h"
#include "core/vm/vm.h"

namespace polyscript::ir {
namespace {

constexpr size_t kMaxChainDepth = 32;

template <typename T>
Node* with_payload(Node* node, T Node::*member, std::type_identity_t<T> payload) {
  node->*member = payload;
  return node;
}

}  // namespace

Node* Builder::make(Op op, Nodes children, Span span, uint32_t effects) {
  return make(op, nullptr, children, nullptr, span, effects);
}

Node* Builder::make(Op op, Node* first, Nodes middle, Node* last, Span span, uint32_t effects) {
  const size_t count = middle.size() + (first != nullptr ? 1 : 0) + (last != nullptr ? 1 : 0);
  void* memory = program_.allocate(sizeof(Node) + count * sizeof(void*));
  auto* node = new (memory) Node{.op = op, .span = span, .effects = effects};
  const auto add = [node](Node* child) {
    if (child != nullptr) {
      reinterpret_cast<Node**>(node + 1)[node->count++] = child;
      node->effects |= child->effects;
    }
  };
  add(first);
  std::for_each(middle.begin(), middle.end(), add);
  add(last);
  return node;
}

Variable* Builder::parameter(std::string_view name) {
  if (function_->parameters.size() == Arity::kAny - 1) {
    fail_syntax({}, "'{}' has too many parameters", function_->name);
  }
  Variable* variable = function_->parameters.emplace_back(local(name));
  variable->is_parameter = true;
  function_->required = function_->parameters.size();
  return variable;
}

Variable* Builder::temporary(std::string_view name) {
  Variable* variable = local(name);
  variable->scoped = true;
  function_->locals.pop_back();
  return variable;
}

Node* Builder::constant(Value value) {
  return with_payload(make(Op::kConstant, {}), &Node::constant, program_.keep(std::move(value)));
}

Node* Builder::string(std::string_view text) {
  return with_payload(make(Op::kConstant, {}), &Node::constant, program_.string(text));
}

Node* Builder::on_variable(Op op, Variable* variable, Nodes children, bool writes) {
  ++variable->mentions;
  if (variable->owner == nullptr) {
    variable->seen_elsewhere |= function_ != &program_.main();
  } else if (variable->owner != function_) {
    variable->boxed = variable->seen_elsewhere = true;
    for (Function* inner = function_; inner != variable->owner; inner = inner->parent) {
      if (inner == nullptr) {
        fail_syntax({}, "'{}' belongs to another function", variable->name);
      }
      if (inner->capture_positions.try_emplace(variable, inner->captures.size()).second) {
        inner->captures.push_back(variable);
      }
    }
  }
  return with_payload(make(op, children, {}, writes ? note_write(variable) : 0), &Node::variable,
                      variable);
}

uint32_t Builder::note_write(Variable* variable) {
  ++variable->writes;
  variable->shared |=
      function_ != (variable->owner != nullptr ? variable->owner : &program_.main());
  return variable->effect_bit();
}

uint32_t Builder::note_change(const Node* place) {
  return place->op == Op::kGet ? note_write(place->variable) : kCalls;
}

Node* Builder::get(Variable* variable) { return on_variable(Op::kGet, variable, {}, false); }

Node* Builder::take(Variable* variable) { return on_variable(Op::kTake, variable, {}, true); }

Node* Builder::set(Variable* variable, Node* value) {
  Node* node = on_variable(Op::kSet, variable, {value}, true);
  return traced_change(node, node);
}

Node* Builder::declare(Variable* variable, Node* value) {
  Node* node = on_variable(Op::kDeclare, variable, {value}, true);
  return traced_change(node, node);
}

Node* Builder::let(Variable* temporary, Node* value, Node* body) {
  return on_variable(Op::kLet, temporary, {value, body}, true);
}

Node* Builder::require(Node* value, std::string_view name, Span span, TypeSet missing) {
  Node* node =
      with_payload(make(Op::kRequire, {value}, span), &Node::constant, program_.string(name));
  node->types = missing;
  return node;
}

Node* Builder::reference(Variable* variable) {
  variable->open = variable->shared = variable->seen_elsewhere = true;
  variable->boxed = variable->owner != nullptr;
  return on_variable(Op::kReference, variable, {}, false);
}

Node* Builder::address(Node* place, Nodes keys, Span span) {
  if (place->op == Op::kGet) {
    place->variable->open = place->variable->shared = place->variable->seen_elsewhere = true;
  }
  return make(Op::kAddress, place, keys, nullptr, span, 0);
}

Node* Builder::load(Node* reference, Span span) { return make(Op::kLoad, {reference}, span); }

Node* Builder::store(Node* reference, Node* value, Span span) {
  return traced_change(make(Op::kStore, {reference, value}, span, kActs | kCalls),
                       program_.trace_change == nullptr ? nullptr : load(reference, span));
}

Node* Builder::sequence(Nodes items) {
  Node* node = make(Op::kSequence, items);
  return node->count == 1 && node->last().op != Op::kLabel ? &node->last() : node;
}

Node* Builder::if_else(Node* condition, Node* then, Node* otherwise) {
  return if_chain(
      {condition, then != nullptr ? then : nil(), otherwise != nullptr ? otherwise : nil()});
}

Node* Builder::if_chain(Nodes arms) {
  return make(Op::kIf, nullptr, arms, arms.size() % 2 == 0 ? nil() : nullptr, {}, 0);
}

Node* Builder::condition(Node* value, Span span) {
  if (value->op == Op::kGet || (value->op == Op::kConstant && !value->span.known())) {
    value->span = span;
    return value;
  }
  const bool tests_itself = value->op >= Op::kAnd && value->op <= Op::kIs;
  return tests_itself || (value->op == Op::kBinary && is_comparison(value->operation.op))
             ? value
             : make(Op::kSequence, {value}, span);
}

Node* Builder::all_of(Nodes conditions) { return make(Op::kAnd, conditions); }

Node* Builder::any_of(Nodes conditions) { return make(Op::kOr, conditions); }

Node* Builder::negation(Node* condition) { return make(Op::kNot, {condition}); }

Node* Builder::is(Node* value, TypeSet types) {
  return with_payload(make(Op::kIs, {value}), &Node::types, types);
}

Node* Builder::loop(Node* condition, Node* body, Node* step, Span span) {
  step = step != nullptr ? step : nil();
  if (program_.trace_line != nullptr) {
    step = traced(step, span, true);
  }
  return make(
      Op::kLoop,
      {condition != nullptr ? condition : boolean(true), body != nullptr ? body : nil(), step},
      span);
}

Node* Builder::counted_loop(Variable* variable, Node* from, Node* to, Node* body, Span span) {
  if (program_.trace_line != nullptr) {
    body = sequence({traced(traced_change(nil(), get(variable)), span, true), body});
  }
  Node* node = on_variable(Op::kCount, variable, {from, to, body != nullptr ? body : nil()}, true);
  node->span = span;
  return node;
}

Node* Builder::place_always(Label* label) {
  return with_payload(make(Op::kLabel, {}, {}, kActs), &Node::label, label);
}

Node* Builder::go_to(Label* label, Span span) {
  if (label->owner != function_) {
    fail_syntax(span, "this cannot jump out of the function or argument that it stands in");
  }
  label->used = true;
  return with_payload(make(Op::kGoto, {}, span, kActs), &Node::label, label);
}

Node* Builder::return_value(Node* value) {
  return make(Op::kReturn, {value != nullptr ? value : nil()}, {}, kActs);
}

Node* Builder::try_catch(Node* body, Variable* failure, Node* handler, Catches catches) {
  program_.catches = true;
  Node* node = on_variable(Op::kTry, failure, {body, handler != nullptr ? handler : nil()}, true);
  node->operation.variant = static_cast<uint8_t>(catches);
  return node;
}

Node* Builder::fail(ScriptError error) {
  const Span span = program_.advice.emplace_back(error).span;
  return with_payload(make(Op::kFail, {}, span, kActs), &Node::constant,
                      program_.keep(make_native<Failure>(ValueError(std::move(error), {}))));
}

Node* Builder::unary(Operation operation, Node* operand, Span span) {
  return with_payload(make(Op::kUnary, {operand}, span), &Node::operation, operation);
}

Node* Builder::binary(Operation operation, Node* left, Node* right, Span span) {
  return with_payload(make(Op::kBinary, {left, right}, span), &Node::operation, operation);
}

Node* Builder::narrow(Node* value) { return make(Op::kNarrow, {value}); }

Node* Builder::ensure(Node* value, TypeSet types, const Builtin& convert, Span span, Nodes extras) {
  Node* node = make(Op::kEnsure, value, extras, nullptr, span, 0);
  node->types = types;
  node->builtin = &convert;
  return node;
}

Node* Builder::assume(Node* value, TypeSet types) {
  return with_payload(make(Op::kAssume, {value}, value->span), &Node::types, types);
}

Node* Builder::array(Nodes items, Span span, const Type* type) {
  Node* node = with_payload(make(Op::kArray, items, span), &Node::type, type);
  node->types = Tag::kArray;
  return node;
}

Node* Builder::tuple(Nodes items, Span span) {
  return with_payload(array(items, span), &Node::types, Tag::kTuple);
}

Node* Builder::record(const Type& type, Nodes fields, Span span, Tag tag) {
  Node* node = with_payload(make(Op::kRecord, fields, span), &Node::type, &type);
  node->types = tag;
  return node;
}

Node* Builder::index(Node* container, Node* key, Span span) {
  return make(Op::kIndex, {container, key}, span);
}

Node* Builder::store_index(Node* container, Node* key, Node* value, Span span) {
  return traced_change(make(Op::kStoreIndex, {container, key, value}, span, kActs), container);
}

Node* Builder::field(Node* object, std::string_view name, Span span) {
  return with_payload(make(Op::kField, {object}, span), &Node::constant, program_.string(name));
}

Node* Builder::store_field(Node* object, std::string_view name, Node* value, Span span) {
  Node* node = make(Op::kStoreField, {object, value}, span, kActs);
  return traced_change(with_payload(node, &Node::constant, program_.string(name)), object);
}

Node* Builder::element(Node* place, Nodes keys, Span span) {
  return make(Op::kElement, place, keys, nullptr, span, note_change(place));
}

Node* Builder::store_element(Node* place, Nodes keys, Node* value, Span span) {
  return traced_change(
      make(Op::kStoreElement, place, keys, value, span, kActs | note_change(place)), place);
}

Node* Builder::closure(Function* function) {
  return with_payload(make(Op::kClosure, {}), &Node::function, function);
}

Node* Builder::call(Function* function, Nodes arguments, Span span) {
  return with_payload(make(Op::kCall, arguments, span, kActs | kCalls), &Node::function, function);
}

Node* Builder::call(const Builtin& builtin, Nodes arguments, Span span) {
  if (!builtin.arity.allows(arguments.size())) {
    ScriptError error =
        program_.semantics().wrong_argument_count(builtin.name, builtin.arity, arguments.size());
    error.span = span;
    return fail(std::move(error).with_note(
        builtin.usage.empty() ? "" : "usage: " + std::string(builtin.usage)));
  }
  return with_payload(
      make(Op::kCallBuiltin, arguments, span, builtin.lazy ? kActs | kCalls : kActs),
      &Node::builtin, &builtin);
}

Node* Builder::call_value(Node* callee, Nodes arguments, Span span) {
  return make(Op::kCallValue, callee, arguments, nullptr, span, kActs | kCalls);
}

Node* Builder::call_method(Node* receiver, std::string_view name, Nodes arguments, Span span) {
  return with_payload(make(Op::kCallMethod, receiver, arguments, nullptr, span, kActs | kCalls),
                      &Node::constant, program_.string(name));
}

Node* Builder::call_external(const Value& function, size_t count,
                             const std::function<Node*(size_t)>& argument, Span span) {
  const Builtin* builtin = function.as_closure().builtin;
  std::vector<Node*> arguments;
  for (size_t i = 0; i < count; ++i) {
    if (builtin == nullptr || !builtin->lazy) {
      arguments.push_back(argument(i));
      continue;
    }
    Function* deferred = program_.add_function("", function_);
    {
      const Inside inside(*this, deferred);
      deferred->body = argument(i);
    }
    arguments.push_back(closure(deferred));
  }
  return call_value(constant(function), arguments, span);
}

Node* Builder::traced(Node* body, Span span, bool repeats) {
  if (!span.known()) {
    return body;
  }
  return sequence({call(*program_.trace_line, {integer(span.begin), boolean(repeats)}, span),
                   body != nullptr ? body : nil()});
}

// Shows the named variable that `target` is, or lies within, after `change` has run.
Node* Builder::traced_change(Node* change, const Node* target) {
  if (program_.trace_change == nullptr) {
    return change;
  }
  bool through_reference = false;
  while (target->op != Op::kGet && target->op != Op::kSet && target->op != Op::kDeclare) {
    if (target->count == 0 || target->op >= Op::kCall || target->op == Op::kLet) {
      return change;
    }
    through_reference = target->op == Op::kLoad;
    target = target->op == Op::kIf || target->op == Op::kSequence ? &target->last() : &(*target)[0];
  }
  Variable* variable = target->variable;
  if (variable->name.empty()) {
    return change;
  }
  return with(change, [&](Variable* result) {
    Node* value = through_reference ? load(get(variable), {}) : get(variable);
    return sequence({if_else(is_set(variable),
                             call(*program_.trace_change, {string(variable->name), value}, {})),
                     take(result)});
  });
}

void Chain::extend(Node* longer) {
  value_ = longer;
  if (++links_ % kMaxChainDepth == 0) {
    if (carried_ == nullptr) {
      carried_ = build_.temporary();
      steps_.push_back(longer);
    } else {
      steps_.push_back(build_.set(carried_, longer));
    }
    value_ = build_.get(carried_);
  }
}

Node* Chain::finish() {
  if (carried_ == nullptr) {
    return value_;
  }
  steps_.push_back(value_);
  return build_.let(carried_, steps_.front(), build_.sequence(Nodes(steps_).subspan(1)));
}

}  // namespace polyscript::ir
