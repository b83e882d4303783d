// Function bodies, their results, and calls that are put off: `defer` and `go`.
#include <algorithm>

#include "core/source/text.h"
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

bool defers(const SyntaxNode& node) {
  if (node.is_token() ||
      is_one_of(node.kind(), Rules::expression, Rules::postfixExpr, Rules::function,
                Rules::assignmentChoice, Rules::functionDeclaration)) {
    return false;
  }
  check_stack("this statement", span_of(node));
  return node.is(Rules::deferStatement) || std::any_of(node.begin(), node.end(), defers);
}

bool may_hold_struct(const Type& type) {
  return type.kind == TypeKind::kRecord || type.kind == TypeKind::kInterface;
}

bool is_record(const Type& type) {
  return type.kind == TypeKind::kRecord || type.kind == TypeKind::kWrapper;
}

}  // namespace

Routine& Lowering::add_routine(std::string_view name, Routine routine, const Syntax& body,
                               bool captures) {
  routine.function = context_.program.add_function(name, captures ? build_.function() : nullptr);
  routine.body = &body;
  routine.span = {body.first(), body.first() + 1};
  routine.file = file_;
  routine.typing = typing_;
  return context_.routines.emplace_back(std::move(routine));
}

void Lowering::define(const Routine& routine) {
  ir::Function& function = *routine.function;
  FunctionState state{.routine = &routine,
                      .first_reachable = function.parent != nullptr ? function_->first_reachable
                                                                    : locals_.entries().size()};
  FunctionState* const outer = std::exchange(function_, &state);
  const ParsedFile* const outer_file = std::exchange(file_, routine.file);
  const Typing outer_typing = std::exchange(typing_, routine.typing);
  const std::optional<int64_t> outer_iota = std::exchange(iota_, std::nullopt);
  const ir::Builder::Inside inside(build_, &function);
  const Locals::Block block(locals_);

  const auto symbol_for = [&](const Parameter& parameter) {
    Symbol* symbol = parameter.name.empty() ? nullptr : introduce(parameter.name);
    if (symbol != nullptr) {
      symbol->type = parameter.type;
    } else if (!parameter.name.empty() && parameter.name != "_") {
      fail_syntax(parameter.span, "this function already has a parameter named '{}'",
                  parameter.name);
    }
    return symbol;
  };
  std::vector<Symbol*> symbols;
  for (const Parameter& parameter : routine.parameters) {
    build_.parameter("");
    symbols.push_back(symbol_for(parameter));
  }
  function.variadic = routine.variadic;
  function.required -= routine.variadic ? 1 : 0;

  std::vector<Node*> code;
  const bool named = !routine.results.empty() && !routine.results[0].name.empty();
  const bool has_deferred = defers(*routine.body);
  for (size_t i = 0; i < routine.results.size() && (named || has_deferred); ++i) {
    const Parameter& result = routine.results[i];
    const Symbol* symbol = symbol_for(result);
    state.results.push_back(symbol != nullptr ? symbol->variable : build_.local(""));
    code.push_back(build_.declare(state.results.back(), zero(*result.type, result.span)));
  }

  const size_t changes_before = changes_;
  if (has_deferred) {
    run_with_deferred_calls([&] { return std::vector{scoped(*routine.body)}; }, routine.span, code);
  } else {
    code.push_back(scoped(*routine.body));
  }
  code.push_back(state.results.empty() ? no_results() : named_results(routine.span));

  std::vector<Node*> prologue(symbols.size());
  for (size_t i = 0; i < symbols.size(); ++i) {
    prologue[i] = bind_parameter(routine, i, symbols[i], changes_ != changes_before);
  }
  code.insert(code.begin(), prologue.begin(), prologue.end());
  function.body = build_.sequence(code);

  function_ = outer;
  file_ = outer_file;
  typing_ = outer_typing;
  iota_ = outer_iota;
}

// Conversions and copies are the callee's business, so every kind of call gets them.
ir::Node* Lowering::bind_parameter(const Routine& routine, size_t position, const Symbol* symbol,
                                   bool changes_structs) {
  if (symbol == nullptr) {
    return nullptr;
  }
  const Type& type = *routine.parameters[position].type;
  const Span span = routine.parameters[position].span;
  Node* value = build_.get(routine.function->parameters[position]);
  if (routine.is_method && position == 0) {
    // A record arrives as itself or as a pointer, whichever the caller had.
    if (is_record(type) && (changes_structs || symbol->used_whole)) {
      value = helper("value_receiver", {value}, span);
    } else if (type.kind == TypeKind::kPointer && is_record(*type.element) && symbol->used_whole) {
      value = unless_among(kAnyType - Tag::kRecord, value, "pointer_receiver", span);
    }
  } else if (routine.variadic && position + 1 == routine.parameters.size()) {
    value = helper("pass_each", {value, context_.type_constant(type)}, span);
  } else {
    value = may_hold_struct(type) && changes_structs ? owned({.node = value, .span = span})
                                                     : passed(value, type, span);
  }
  return build_.declare(symbol->variable, value);
}

ir::Node* Lowering::closure(const Routine& routine) {
  context_.types.set_signature(*routine.function->compiled, function_type(routine));
  return build_.closure(routine.function);
}

Value Lowering::expose(const Routine& routine) {
  context_.types.set_signature(*routine.function->compiled, function_type(routine));
  return context_.program.expose(routine.function);
}

ir::Node* Lowering::function_literal(const Syntax& node) {
  const Routine& routine = add_routine("func", signature(node[1], true), node.back(), true);
  define(routine);
  ++changes_;
  return closure(routine);
}

void Lowering::nested_function(const Syntax& declaration) {
  const Syntax& name = *declaration.find(T::NAME);
  const Routine& routine = declare_routine(declaration);
  if (!routine.is_method) {
    require_new(name);
    locals_.add(name.text(), Symbol::Kind::kFunction).routine = &routine;
  }
  define(routine);
}

ir::Node* Lowering::result_of(const std::vector<Node*>& values, Span span) {
  return values.size() == 1 ? values[0] : build_.tuple(values, span);
}

ir::Node* Lowering::named_results(Span span) {
  std::vector<Node*> values(function_->results.size());
  for (size_t i = 0; i < values.size(); ++i) {
    values[i] =
        passed(build_.get(function_->results[i]), *function_->routine->results[i].type, span);
  }
  return result_of(values, span);
}

// A struct is returned as it is. The caller copies it if it keeps it and it has other holders.
ir::Node* Lowering::return_statement(const Syntax& node) {
  const Span span = span_of(node);
  const Items items(node.find(Rules::expressions));
  const Routine* routine = function_->routine;
  if (!items.empty() && (routine == nullptr || routine->results.empty())) {
    fail_syntax(
        span_of(node[1]), "{}, so it cannot return a value",
        routine == nullptr ? "this is outside any function" : "this function declares no result");
  }
  if (items.empty()) {
    return function_->finish != nullptr
               ? build_.go_to(function_->finish)
               : build_.return_value(function_->results.empty() ? no_results()
                                                                : named_results(span));
  }
  const size_t count = routine->results.size();
  if (items.size() != count &&
      (items.size() != 1 || last_suffix(items[0], Rules::arguments) == nullptr)) {
    fail_syntax(span_of(node[1]), "this function returns {}, but here there {} {}",
                count_of(count, "value"), items.size() == 1 ? "is" : "are", items.size());
  }
  Held held(build_);
  const std::vector<Term> terms =
      values_for(count, items, held, span, count == 1 ? routine->results[0].type : nullptr);
  std::vector<Node*> values(count);
  for (size_t i = 0; i < count; ++i) {
    const Type& type = *routine->results[i].type;
    values[i] = passed(strictly(terms[i], type, routine->strict_results).node, type, span);
  }
  if (function_->finish == nullptr) {
    return build_.return_value(held.around(result_of(values, span)));
  }
  for (size_t i = 0; i < count; ++i) {
    values[i] =
        build_.set(function_->results[i], held.hold(owned({.node = values[i], .span = span})));
  }
  return build_.sequence({held.around(build_.sequence(values)), build_.go_to(function_->finish)});
}

// The top level's `return` skips the rest of it, and its deferred calls run after main().
void Lowering::run_to_finish(const Syntax& statements, const Steps& body,
                             std::vector<Node*>& code) {
  const Steps whole = [&] {
    std::vector<Node*> steps = body();
    steps.push_back(file_ == last_file_ ? entry_points() : nullptr);
    return steps;
  };
  if (defers(statements)) {
    return run_with_deferred_calls(whole, span_of(statements), code);
  }
  function_->finish = build_.new_label();
  const std::vector<Node*> steps = whole();
  code.insert(code.end(), steps.begin(), steps.end());
  code.push_back(build_.place(function_->finish));
}

// While a deferred call runs, the fiber holds the panic for recover() to take.
void Lowering::run_with_deferred_calls(const Steps& body, Span span, std::vector<Node*>& code) {
  ir::Variable* deferred = function_->deferred = build_.local("");
  ir::Variable* panic = build_.local("");
  ir::Variable* entry = build_.local("");
  ir::Variable* outer = build_.local("");
  function_->finish = build_.new_label();
  code.push_back(build_.declare(deferred, build_.nil()));
  code.push_back(build_.declare(panic, build_.nil()));

  std::vector<Node*> steps = body();
  steps.push_back(build_.place(function_->finish));
  ir::Variable* failure = build_.temporary();
  code.push_back(build_.try_catch(build_.sequence(steps), failure,
                                  build_.set(panic, build_.get(failure)), ir::Catches::kPanics));

  Node* function = build_.index(build_.get(entry), build_.integer(0), span);
  Node* run = build_.sequence({build_.call_value(function, {build_.get(entry)}, span),
                               build_.set(panic, helper("swap_panic", {build_.get(outer)}, span))});
  failure = build_.temporary();
  Node* failed = helper("deferred_call_failed", {build_.get(failure), build_.get(outer)}, span);
  code.push_back(build_.loop(
      build_.is(build_.set(entry, helper("pop_deferred", {build_.get(deferred)}, span)),
                Tag::kArray),
      build_.sequence({build_.set(outer, helper("swap_panic", {build_.get(panic)}, span)),
                       build_.try_catch(run, failure, build_.set(panic, failed),
                                        ir::Catches::kErrorsAndPanics)}),
      nullptr, span));
  code.push_back(build_.if_else(build_.is(build_.get(panic), Tag::kNative),
                                helper("rethrow", {build_.get(panic)}, span)));
}

ir::Node* Lowering::defer_statement(const Syntax& node) {
  Node* entry = postponed(node[0], node[1]);
  return build_.set(
      function_->deferred,
      helper("push_deferred", {build_.get(function_->deferred), entry}, span_of(node)));
}

ir::Node* Lowering::go_statement(const Syntax& node) {
  const Span span = span_of(node);
  return build_.with(postponed(node[0], node[1]), [&](ir::Variable* entry) {
    return helper("spawn",
                  {build_.index(build_.get(entry), build_.integer(0), span), build_.get(entry)},
                  span);
  });
}

// An array of a function that makes the call when given that array, and what it needs for it.
ir::Node* Lowering::postponed(const Syntax& keyword, const Syntax& call) {
  const Span span = span_of(call);
  ++changes_;
  Meaning callee;
  Arguments given;
  if (call.is(Rules::block)) {
    const Routine& block = add_routine("defer", {}, call, true);
    define(block);
    callee.term.node = closure(block);
  } else if (const Syntax* list = last_suffix(call, Rules::arguments)) {
    callee = chain(call, call.size() - 1, true, true);
    given = arguments(callee, *list);
  } else {
    fail_syntax(span, "'{}' needs a call, such as {} f()", keyword.text(), keyword.text());
  }

  std::vector<Term*> needed;
  std::vector<Node*> items{nullptr};
  if (callee.term.node != nullptr) {
    needed.push_back(&callee.term);
    items.push_back(single(callee.term).node);
  }
  for (Term& argument : given.values) {
    needed.push_back(&argument);
    items.push_back(owned(argument));
  }
  ir::Function* caller = context_.program.add_function(keyword.text());
  {
    const ir::Builder::Inside inside(build_, caller);
    ir::Variable* entry = build_.parameter("");
    for (size_t i = 0; i < needed.size(); ++i) {
      needed[i]->results = false;
      needed[i]->node = items[i + 1]->op == ir::Op::kConstant
                            ? build_.constant(*items[i + 1]->constant)
                            : build_.index(build_.get(entry), build_.integer(i + 1), span);
    }
    caller->body = this->call(callee, given, span).node;
  }
  items[0] = build_.constant(context_.program.expose(caller));
  return build_.array(items, span);
}

}  // namespace polyscript::ego
