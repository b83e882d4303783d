// Calls of every kind of function, and conversions.
#include <algorithm>

#include "core/vm/semantics.h"
#include "frontends/ego/eval.h"
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

// Built-ins that neither change a struct, nor run a script's code, nor wait.
bool leaves_structs_alone(std::string_view package, std::string_view name) {
  if (package.empty()) {
    return name != "delete" && name != "sort" && name != "close" && name != "panic" &&
           name != "eval";
  }
  return package == "math" || package == "strconv" ||
         (package == "strings" && name != "Format" && name != "Template");
}

std::string_view name_of(Role role) {
  return role == Role::kInteractive ? "interactive" : role == Role::kTest ? "test" : "run";
}

}  // namespace

Term Lowering::call(const Meaning& callee, const Syntax& list, Span span) {
  const Items items(list.find(Rules::expressions));
  const bool spread = list.find(T::ELLIPSIS) != nullptr;
  if (callee.external != nullptr && !spread) {
    ++changes_;
    const auto argument = [&](size_t i) { return value(items[i]).node; };
    return {build_.call_external(*callee.external, items.size(), argument, span)};
  }
  // As in Go, one call can supply all the arguments of another.
  if (items.size() != 1 || spread || last_suffix(items[0], Rules::arguments) == nullptr) {
    return call(callee, arguments(callee, list), span);
  }
  const Routine* routine = callee.routine;
  if (routine != nullptr && !routine->variadic && routine->parameters.size() > 1) {
    Held held(build_);
    Term result = call(callee, {unpack(routine->parameters.size(), items[0], held)}, span);
    result.node = held.around(result.node);
    return result;
  }
  const bool variadic =
      routine != nullptr ? routine->variadic
                         : callee.builtin != nullptr && callee.builtin->arity.most == Arity::kAny;
  return call(callee, variadic ? results_as_arguments(items[0]) : arguments(callee, list), span);
}

// A library function gives only its value here, and not its error.
Lowering::Arguments Lowering::results_as_arguments(const Syntax& inner) {
  const Term called = term(inner);
  const Syntax& name = inner[inner.size() - 2];
  const bool several =
      called.routine != nullptr
          ? called.routine->results.size() > 1
          : called.results && name.is(Rules::selector) && name[1].is(T::NAME) &&
                context_.session.methods_with_several_results.contains(name[1].text());
  if (!several) {
    return {{single(called)}};
  }
  return {{{.node = helper("all_results", {called.node}, called.span), .span = called.span}}, true};
}

Lowering::Arguments Lowering::arguments(const Meaning& callee, const Syntax& list) {
  Arguments given{.spread = list.find(T::ELLIPSIS) != nullptr};
  for (const Syntax& item : Items(list.find(Rules::expressions))) {
    Term& argument = given.values.emplace_back(value(item));
    // A nil map does not know its type, so one that a package is to fill is made beforehand.
    const bool is_address =
        item.is(Rules::unaryExpr) && item[0].is(T::AMPERSAND) && item[1].is(T::NAME);
    Symbol* symbol = is_address && callee.package == "json" ? find(item[1]) : nullptr;
    if (symbol != nullptr && symbol->kind == Symbol::Kind::kVariable && symbol->type != nullptr &&
        symbol->type->kind == TypeKind::kMap) {
      ir::Variable* map = variable_of(*symbol);
      Node* make =
          build_.set(map, helper("make", {context_.type_constant(*symbol->type)}, argument.span));
      argument.node = build_.sequence(
          {build_.if_else(build_.is(build_.get(map), Tag::kNil), make), argument.node});
    }
  }
  // These two report on what only the front end knows.
  if (callee.package == "util" && given.values.empty()) {
    if (callee.builtin->name == "Mode") {
      given.values.push_back({build_.string(name_of(context_.role))});
    } else if (callee.builtin->name == "Symbols") {
      given.values.push_back({top_level_values(span_of(list))});
    }
  }
  return given;
}

Term Lowering::call(const Meaning& callee, const Arguments& given, Span span) {
  // `error` and the scalar types are also built-in functions.
  if (callee.type != nullptr &&
      (callee.builtin == nullptr || callee.type->kind == TypeKind::kScalar)) {
    return cast(*callee.type, given, span);
  }
  if (callee.builtin != nullptr) {
    return call_builtin(callee, given, span);
  }
  ++changes_;
  const Routine* routine = callee.routine;
  if (routine != nullptr &&
      (!given.spread || (routine->variadic && given.values.size() >= routine->parameters.size()))) {
    return call_routine(is_strict() ? with_strict_results(*routine) : *routine, given, span);
  }
  return call_dynamic(callee, given, span);
}

// A function converts its own results, so a strictly typed caller needs a version that does not.
const Routine& Lowering::with_strict_results(const Routine& routine) {
  const bool converts =
      std::any_of(routine.results.begin(), routine.results.end(),
                  [](const Parameter& result) { return is_scalar(*result.type); });
  if (!converts || routine.typing == Typing::kStrict || routine.home != &names_) {
    return routine;
  }
  const Routine*& known = strict_twins_[&routine];
  if (known == nullptr) {
    Routine& twin = context_.routines.emplace_back(routine);
    twin.function = context_.program.add_function(routine.function->name);
    twin.strict_results = true;
    known = awaiting_bodies_.emplace_back(&twin);
  }
  return *known;
}

Term Lowering::call_routine(const Routine& routine, const Arguments& given, Span span) {
  const size_t fixed = routine.parameters.size() - (routine.variadic ? 1 : 0);
  std::vector<Node*> values(given.values.size());
  for (size_t i = 0; i < values.size(); ++i) {
    Term argument = single(given.values[i]);
    if (i < fixed || routine.variadic) {
      const Type& type = *routine.parameters[std::min(i, fixed)].type;
      argument = strictly(argument, type);
      // What is known to need converting is converted here, so the callee sees only one type.
      if (argument.node->op == ir::Op::kConstant && type.kind == TypeKind::kScalar) {
        argument.node = passed(argument.node, type, argument.span);
      }
    }
    values[i] = argument.node;
  }
  const Arity arity{static_cast<uint16_t>(fixed),
                    routine.variadic ? Arity::kAny : static_cast<uint16_t>(fixed)};
  if (!arity.allows(values.size())) {
    ScriptError error = context_.program.semantics().wrong_argument_count(routine.function->name,
                                                                          arity, values.size());
    error.span = span;
    values.push_back(build_.fail(std::move(error)));
    return {build_.sequence(values)};
  }
  if (routine.variadic) {
    const ir::Nodes rest = ir::Nodes(values).subspan(fixed);
    Node* array = given.spread ? helper("spread", rest, span) : build_.array(rest, span);
    values.resize(fixed);
    values.push_back(array);
  }
  return {.node = build_.call(routine.function, values, span),
          .results = true,
          .span = span,
          .routine = &routine};
}

Term Lowering::call_builtin(const Meaning& callee, const Arguments& given, Span span) {
  const Builtin& builtin = *callee.builtin;
  const std::string_view name = callee.package.empty() ? builtin.name : "";
  changes_ += leaves_structs_alone(callee.package, builtin.name) ? 0 : 1;
  std::vector<Node*> values(given.values.size());
  std::transform(given.values.begin(), given.values.end(), values.begin(),
                 [&](const Term& argument) { return single(argument).node; });
  if (name == "append" && given.spread && values.size() == 2) {
    return {helper("append_all", values, span)};
  }
  if (name == "eval" && !given.spread && values.size() == 1) {
    return {evaluation(values[0], span)};
  }
  Term result = given.spread || builtin.run == nullptr
                    ? call_dynamic({as_term({.builtin = &builtin}, span)}, given, span)
                    : Term{.node = build_.call(builtin, values, span),
                           .results = builtin.returns.has(Tag::kTuple),
                           .span = span};
  result.quiet =
      name == "recover" || (callee.package == "fmt" && builtin.name.starts_with("Print"));
  if (name == "make" && !given.spread && !values.empty() && values[0]->op == ir::Op::kConstant) {
    if (const auto* held = native_as<TypeValue>(*values[0]->constant);
        held != nullptr && held->type.kind == TypeKind::kArray) {
      result.node = build_.assume(result.node, Tag::kArray);
    }
  }
  return result;
}

Term Lowering::call_dynamic(const Meaning& callee, const Arguments& given, Span span) {
  const bool is_method = !callee.method.empty() && !given.spread;
  Node* target = single(is_method ? callee.term : as_term(callee, span)).node;
  Held held(build_);
  const bool checks = is_strict() && !given.values.empty();
  target = checks ? held.hold(target) : target;
  std::vector<Node*> values(given.values.size());
  for (size_t i = 0; i < values.size(); ++i) {
    const Term argument = single(given.values[i]);
    values[i] = argument.node;
    if (checks) {
      std::vector<Node*> check{argument.node, build_.boolean(argument.literal), build_.integer(i),
                               target};
      if (is_method) {
        check.push_back(build_.string(callee.method));
      }
      values[i] = helper("pass_strictly", check, argument.span);
    }
  }
  Node* result = given.spread ? helper("apply", {target, helper("spread", values, span)}, span)
                 : is_method  ? build_.call_method(target, callee.method, values, span)
                              : build_.call_value(target, values, span);
  return {.node = held.around(result), .results = true, .span = span};
}

Term Lowering::cast(const Type& type, const Arguments& given, Span span) {
  if (given.values.size() != 1 || given.spread) {
    return {fault(span, fmt::format("a conversion to {} takes one value, but {} were given",
                                    type.name, given.values.size()))};
  }
  Node* subject = single(given.values[0]).node;
  Node* wanted = context_.type_constant(type);

  if (subject->op == ir::Op::kConstant && is_scalar(type)) {
    if (auto known = context_.evaluate(context_.language.helper("cast"),
                                       {*subject->constant, *wanted->constant})) {
      return {.node = build_.constant(std::move(*known)), .span = span};
    }
  }
  return {.node = type.kind == TypeKind::kScalar ? helper(scalar_name(type.tag), {subject}, span)
                                                 : helper("cast", {subject, wanted}, span),
          .span = span};
}

// The text is compiled to a function, which is then called like any other.
ir::Node* Lowering::evaluation(Node* text, Span span) {
  Node* scope = build_.constant(
      make_native<EvalScope>(context_.language, context_.session, names_, context_.role));
  return build_.call_value(build_.call(kCompileFormula, {scope, text}, span), {}, span);
}

// eval as a value.
ir::Node* Lowering::eval_function(Span span) {
  ir::Function* function = context_.program.add_function("eval");
  const ir::Builder::Inside inside(build_, function);
  function->body = evaluation(build_.get(build_.parameter("")), span);
  return build_.constant(context_.program.expose(function));
}

}  // namespace polyscript::ego
