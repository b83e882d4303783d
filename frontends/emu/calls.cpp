// Calls of every kind, and the built-ins that work on their caller.
#include <algorithm>

#include "core/engine/engine.h"
#include "frontends/emu/include.h"
#include "frontends/emu/lowering.h"

namespace polyscript::emu {
namespace {

size_t argument_count(const SyntaxNode* arguments) {
  return arguments != nullptr ? (arguments->size() + 1) / 2 : 0;
}

bool has_result(const Builtin& builtin) { return builtin.returns.meets(kScalars); }

}  // namespace

Lowering::Node* Lowering::call(const SyntaxNode& name, const SyntaxNode* arguments) {
  const Span span = blame(name);
  if (const Builtin* builtin = language_.find(name.text())) {
    Node* result = call_builtin(*builtin, arguments, span);
    return has_result(*builtin) ? remember(result) : result;
  }
  // A later entry may replace a function, so an entry never calls one directly.
  const auto own = functions_.find(name.text());
  if (own != functions_.end() && role_ != Role::kEntry) {
    return remember(call_function(own->second, values(arguments), span));
  }
  return remember(call_elsewhere(name.text(), arguments, span));
}

Lowering::Node* Lowering::remember(Node* result) {
  return ret_ != nullptr ? build_.set(ret_, result) : result;
}

Lowering::Node* Lowering::call_for_value(const SyntaxNode& name, const SyntaxNode* arguments) {
  const Builtin* builtin = language_.find(name.text());
  Node* result = call(name, arguments);
  return builtin == nullptr || has_result(*builtin) ? result
                                                    : build_.sequence({result, build_.integer(0)});
}

bool Lowering::may_be_function(std::string_view name) const {
  return finds_functions_late() || functions_.contains(name) || language_.find(name) != nullptr ||
         language_.find(name, "text") != nullptr ||
         language_.engine().find_external(name) != nullptr;
}

// `(name)` is the variable if one is visible at that moment.
Lowering::Node* Lowering::variable_or_call(const SyntaxNode& name, bool needs_value) {
  const Span span = blame(name);
  if (Node* fixed = predefined(name.text(), span)) {
    return fixed;
  }
  const std::vector<Place> places = candidates(name.text());
  if (!places.empty() && !may_be_function(name.text())) {
    return variable(name.text(), span);
  }
  std::vector<ScriptError>& advice = build_.program().advice;
  const auto advised = static_cast<ptrdiff_t>(advice.size());
  unknown_callee_ = Unknown::kEither;
  Node* called = needs_value ? call_for_value(name, nullptr) : call(name, nullptr);
  unknown_callee_ = Unknown::kFunction;
  if (!places.empty()) {
    advice.erase(advice.begin() + advised, advice.end());  // The call may never happen.
  }
  // An entry that only shows the value may show a whole array.
  const auto read = [&](const Place& place) {
    return needs_value ? scalar_in(place, span) : content(place, span);
  };
  return choose(places, name.text(), span, read, called);
}

std::vector<Lowering::Node*> Lowering::values(const SyntaxNode* arguments) {
  std::vector<Node*> lowered;
  for (size_t i = 0; i < argument_count(arguments); ++i) {
    lowered.push_back(value((*arguments)[2 * i]));
  }
  return lowered;
}

// Each insertion becomes an argument of its own.
std::vector<Lowering::Node*> Lowering::printed_values(const SyntaxNode* arguments,
                                                      bool first_is_handle) {
  const auto join = [&](ir::Nodes parts) {
    ir::Chain chain(build_, build_.string(""));
    for (Node* part : parts) {
      chain.extend(build_.binary({Operator::kAdd, Numbers::kInt32}, chain.value(), part, line_));
    }
    return chain.finish();
  };
  constexpr size_t kMaxSeparateParts = 200;
  std::vector<Node*> parts;
  for (size_t i = 0; i < argument_count(arguments); ++i) {
    const SyntaxNode& given = (*arguments)[2 * i];
    if (!given.is(Tokens::STRING)) {
      parts.push_back(value(given));
      continue;
    }
    add_insertions(given, parts);
    if (i == 0 && first_is_handle) {
      parts = {join(parts)};
    }
  }
  if (parts.size() > kMaxSeparateParts) {
    parts = {parts.front(), join(ir::Nodes(parts).subspan(1))};
  }
  return parts;
}

Lowering::Node* Lowering::call_builtin(const Builtin& builtin, const SyntaxNode* arguments,
                                       Span span) {
  const std::string_view name = builtin.name;
  if (name == "print" || name == "fprint" || name == "exec") {
    return build_.call(builtin, printed_values(arguments, name == "fprint"), span);
  }
  const std::vector<Node*> given = values(arguments);
  if (!builtin.arity.allows(given.size())) {
    return build_.call(builtin, given, span);
  }
  return name == "include"        ? include(given[0], span)
         : name == "argsrequired" ? require_arguments(given[0], span)
         : name == "UseModule"    ? use_module(builtin, given[0], span)
                                  : build_.call(builtin, given, span);
}

Lowering::Node* Lowering::call_function(const Function& function, std::vector<Node*> arguments,
                                        Span span) {
  const Usage& usage = *function.usage;
  // Arguments that the function never reads are still evaluated, in their turn.
  const bool has_extras =
      arguments.size() > usage.arguments &&
      std::any_of(arguments.begin() + static_cast<ptrdiff_t>(usage.arguments), arguments.end(),
                  [](const Node* extra) { return extra->op != ir::Op::kConstant; });
  if (function.takes_list || has_extras) {
    return build_.with(build_.array(arguments, span),
                       [&](ir::Variable* list) { return call_with_list(function, list, span); });
  }
  const auto count = static_cast<int64_t>(arguments.size());
  arguments.resize(usage.arguments);
  arguments.resize(usage.arguments + (exposes_functions() ? 1 : 0));
  std::replace(arguments.begin(), arguments.end(), static_cast<Node*>(nullptr), build_.nil());
  if (usage.counts_arguments) {
    arguments.insert(arguments.begin(), build_.integer(count));
  }
  return build_.call(function.code, arguments, span);
}

Lowering::Node* Lowering::call_with_list(const Function& function, ir::Variable* list, Span span) {
  if (function.takes_list) {
    return build_.call(function.code, {build_.get(list)}, span);
  }
  std::vector<Node*> arguments;
  if (function.usage->counts_arguments) {
    arguments.push_back(build_.call(helper("list length"), {build_.get(list)}, span));
  }
  for (size_t i = 0; i < function.usage->arguments; ++i) {
    arguments.push_back(
        build_.index(build_.get(list), build_.integer(static_cast<int64_t>(i)), span));
  }
  if (exposes_functions()) {
    arguments.push_back(build_.nil());
  }
  return build_.call(function.code, arguments, span);
}

// A function of another file, of a module or of the embedder.
Lowering::Node* Lowering::call_elsewhere(std::string_view name, const SyntaxNode* arguments,
                                         Span span) {
  const Value* external = language_.engine().find_external(name);
  Node* result = nullptr;
  if (external != nullptr && !functions_.contains(name) && !world_of(world_).has_function(name)) {
    result = build_.call_external(
        *external, argument_count(arguments), [&](size_t i) { return value((*arguments)[2 * i]); },
        span);
  } else if (finds_functions_late()) {
    Node* callee = late_function(name, span);
    result = build_.call_value(callee, values(arguments), span);
  } else if (const Builtin* builtin = language_.find(name, "text");
             builtin != nullptr && survey_.uses_text_module) {
    return call_text_module(*builtin, values(arguments), span);
  } else {
    std::vector<Node*> steps = values(arguments);
    steps.push_back(unknown(name, unknown_callee_, span));
    return build_.sequence(steps);
  }
  return build_.ensure(result, kScalars, helper("foreign result"), span);
}

Lowering::Node* Lowering::late_function(std::string_view name, Span span) {
  Node* present = build_.load(build_.constant(world_of(world_).function_cell(name)), span);
  return build_.with(present, [&](ir::Variable* function) {
    return build_.if_else(build_.is(build_.get(function), Tag::kFunction), build_.get(function),
                          unknown(name, unknown_callee_, span));
  });
}

// With no other module in the program, nothing can replace these, so they are called directly.
Lowering::Node* Lowering::call_text_module(const Builtin& builtin,
                                           const std::vector<Node*>& arguments, Span span) {
  Node* missing = build_.call(kUnknownName,
                              {build_.constant(world_), build_.string(builtin.name),
                               build_.integer(static_cast<int64_t>(Unknown::kFunction))},
                              span);
  Node* result =
      builtin.name == "mod" && arguments.size() == 2
          ? build_.binary({Operator::kRemainder, Numbers::kInt32}, arguments[0], arguments[1], span)
          : build_.call(builtin, arguments, span);
  return build_.sequence(
      {build_.if_else(build_.is_set(text_module_loaded_), nullptr, missing), result});
}

Lowering::Node* Lowering::use_module(const Builtin& builtin, Node* name, Span span) {
  if (!finds_functions_late()) {
    return build_.sequence({build_.set(text_module_loaded_, build_.boolean(true)), build_.nil()});
  }
  return build_.call(kAddModuleFunctions,
                     {build_.constant(world_), build_.call(builtin, {name}, span)}, span);
}

Lowering::Node* Lowering::include(Node* file_name, Span span) {
  Node* callee = build_.constant(Closure::make(kInclude, {&world_, 1}));
  Node* name = convert(file_name, Tag::kString, span);
  if (!body_->is_function) {
    return build_.call_value(callee, {name}, span);
  }
  Node* returned = build_.call_value(
      callee, {name, build_.get(body_->local_list), build_.get(body_->argument_list)}, span);
  return build_.with(returned, [&](ir::Variable* result) {
    return build_.if_else(build_.is(build_.get(result), kScalars),
                          build_.return_value(build_.assume(build_.get(result), kScalars)));
  });
}

Lowering::Node* Lowering::require_arguments(Node* count, Span span) {
  if (!body_->is_function) {
    return build_.sequence({count, fail_at(span, "'argsrequired' belongs inside a function")});
  }
  const auto check = [&](const std::function<Node*()>& wanted) {
    Node* differs =
        build_.binary({Operator::kNotEqual, Numbers::kInt32}, argument("$#", span), wanted(), span);
    Node* warning =
        build_.call(helper("argument mismatch"),
                    {wanted(), argument("$#", span), build_.string(body_->description)}, span);
    return build_.if_else(differs,
                          build_.sequence({warning, build_.return_value(build_.integer(0))}));
  };
  count = convert(count, Tag::kInt, span);
  if (count->op == ir::Op::kConstant) {
    return check([&] { return build_.constant(*count->constant); });
  }
  return build_.with(count,
                     [&](ir::Variable* held) { return check([&] { return build_.get(held); }); });
}

}  // namespace polyscript::emu
