// Calls. Every function evaluates extra arguments and ignores them.
#include "core/vm/semantics.h"
#include "frontends/pg0/lowering.h"
#include "generated/pg0_grammar.h"

namespace polyscript::pg0 {

ir::Node* Lowering::call(const SyntaxNode& node) {
  const SyntaxNode& name = node[0];
  const Span span = span_of(name);
  const Callee callee = context_.functions.find(file_, ascii_lower(name.text()));
  const size_t count = (node.size() - 2) / 2;
  if (callee.external != nullptr) {
    ++mutations_;
    ++scopes_.uncertainty();
    Node* result = build_.call_external(
        *callee.external, count, [&](size_t i) { return value(node[2 + 2 * i]); }, span);
    --scopes_.uncertainty();
    return result;
  }

  const Signature* signature =
      callee.definition != nullptr ? &callee.definition->signature : callee.earlier;
  std::vector<Operand> arguments;
  for (size_t i = 0; i < count; ++i) {
    const bool by_reference =
        signature != nullptr && i < signature->passing.size() && signature->passing[i] == '&';
    arguments.push_back(operand(node[2 + 2 * i], !by_reference));
  }
  if (signature != nullptr) {
    return call_script(*signature, callee, arguments, name);
  }
  if (callee.builtin == nullptr) {
    return call_unknown(name, arguments);
  }
  if (callee.builtin->run == nullptr && callee.builtin->arity.allows(count)) {
    return set_key(arguments, span);
  }
  Steps steps(build_);
  const std::vector<Node*> values = values_read_late(arguments, steps);
  if (!callee.builtin->arity.allows(count)) {
    steps.run(build_.sequence(values));
  }
  return steps.then(build_.call(*callee.builtin, values, span));
}

ir::Node* Lowering::call_script(const Signature& signature, const Callee& callee,
                                std::span<Operand> arguments, const SyntaxNode& name) {
  const Span span = span_of(name);
  const size_t parameters = signature.passing.size();
  Steps steps(build_);
  // A reference is an ordinary value from here on. One to something else leads to a temporary.
  for (size_t i = 0; i < std::min(parameters, arguments.size()); ++i) {
    Operand& argument = arguments[i];
    if (signature.passing[i] != '&') {
      continue;
    }
    Steps own(build_);
    if (argument.place.has_value()) {
      own.run(argument.place->root.creation);
      locate(*argument.place, own);
      argument.value = own.then(address(*argument.place));
      argument.place.reset();
    } else {
      ir::Variable* temporary = steps.hold(build_.integer(0));
      own.run(build_.set(temporary, narrowed(argument.value)));
      argument.value = own.then(build_.address(build_.get(temporary), {}, span));
    }
  }
  std::vector<Node*> values = values_read_late(arguments, steps);
  ++mutations_;
  for (size_t i = 0; i < std::min(parameters, values.size()); ++i) {
    values[i] = signature.passing[i] == '&' ? values[i] : narrowed(values[i]);
  }

  if (values.size() < signature.required) {
    steps.run(build_.sequence(values));
    const Arity arity{static_cast<uint16_t>(signature.required), static_cast<uint16_t>(parameters)};
    ScriptError error =
        build_.program().semantics().wrong_argument_count(signature.name, arity, values.size());
    error.span = span;
    return steps.then(build_.fail(std::move(error)));
  }
  if (values.size() > parameters) {
    for (size_t i = 0; i < parameters; ++i) {
      values[i] = build_.take(steps.hold(values[i]));
    }
    steps.run(build_.sequence(ir::Nodes(values).subspan(parameters)));
    build_.program().advice.emplace_back(
        fmt::format("'{}' takes {}, so it ignores the rest of these {}", signature.name,
                    count_of(parameters, "argument"), values.size()),
        span);
    values.resize(parameters);
  }
  // In a sitting, a call finds the latest definition of the name.
  if (context_.sitting != nullptr && !file_.directive.known()) {
    const std::string key = ascii_lower(name.text());
    const bool by_value = signature.passing.find('&') == std::string::npos;
    ir::Variable* slot = context_.sitting->variables.variable(
        build_.program(),
        by_value ? Sitting::slot_by_value(key) : Sitting::slot_as_declared(key, signature));
    return steps.then(
        build_.call_value(build_.require(build_.get(slot), name.text(), span), values, span));
  }
  if (callee.definition == nullptr) {
    return build_.fail(context_.functions.unknown(name, false));
  }
  values.resize(parameters, build_.unset());
  return steps.then(build_.call(callee.definition->function, values, span));
}

// It is an error only when it is reached, by when a sitting may have defined it.
ir::Node* Lowering::call_unknown(const SyntaxNode& name, std::span<Operand> arguments) {
  Steps steps(build_);
  std::vector<Node*> values = values_read_late(arguments, steps);
  Node* error = build_.fail(
      context_.functions.unknown(name, build_.program().advice.size() < kMaxSuggestions));
  if (context_.sitting == nullptr) {
    steps.run(build_.sequence(values));
    return steps.then(error);
  }
  ++mutations_;
  for (Node*& value : values) {
    value = narrowed(value);
  }
  ir::Variable* slot = context_.sitting->variables.variable(
      build_.program(), Sitting::slot_by_value(ascii_lower(name.text())));
  return steps.then(build_.if_else(
      build_.is_set(slot), build_.call_value(build_.get(slot), values, span_of(name)), error));
}

ir::Node* Lowering::set_key(std::span<Operand> arguments, Span span) {
  Steps steps(build_);
  std::optional<Place>& place = arguments[0].place;
  if (place.has_value()) {
    steps.run(place->root.creation);
    locate(*place, steps);
  } else {
    steps.run(arguments[0].value);
  }
  std::vector<Node*> rest = values_read_late(arguments.subspan(1), steps);
  for (Node*& value : rest) {
    value = build_.get(steps.hold(value));
  }
  if (place.has_value()) {
    ++mutations_;
    steps.run(write(
        *place,
        build_.assume(helper("with key", {read(*place), rest[0], rest[1]}, span), kValueTypes)));
  }
  return steps.then(build_.integer(0));
}

}  // namespace polyscript::pg0
