// A namespace's files as a whole: what is visible throughout them, and what runs in which order.
#include <algorithm>

#include "core/source/text.h"
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

template <typename Action>
void for_each_item(const SyntaxNode& statements, grammar::Kind statement_kind, Action action) {
  for (const SyntaxNode& statement : statements) {
    if (statement.is(statement_kind)) {
      std::for_each(statement.begin(), statement.end(), [&](const SyntaxNode& item) {
        if (!item.is_token()) {
          action(item);
        }
      });
    }
  }
}

}  // namespace

ir::Node* Lowering::top_level(std::span<const ParsedFile* const> files, Role role) {
  role_ = role;
  last_file_ = files.back();
  FunctionState state;
  function_ = &state;
  context_.namespaces.push_back(&names_);
  const auto for_each_file = [&](const auto& action) {
    for (const ParsedFile* file : files) {
      file_ = file;
      typing_ = Typing::kDynamic;
      action(*file);
    }
  };

  std::vector<Node*> code;
  for_each_file([&](const ParsedFile& file) { announce(file); });
  for_each_file([&](const ParsedFile& file) {
    for_each_item(file.content(), Rules::types,
                  [&](const Syntax& item) { resolve(*names_.find(item[0].text())); });
  });
  for_each_file([&](const ParsedFile& file) { declare_functions(file, code); });

  // A package's statements, like an entry's, finish before those that come after them start.
  ir::Variable* outcome = role == Role::kInteractive ? build_.local("") : nullptr;
  for_each_file([&](const ParsedFile& file) {
    const Syntax* last = outcome != nullptr ? last_statement(file.content()) : nullptr;
    const auto body = [&] {
      std::vector<Node*> steps;
      statements(file.content(), steps, last, outcome);
      return steps;
    };
    run_to_finish(file.content(), body, code);
  });
  // The bodies come last, when every constant is known.
  if (role == Role::kModule) {
    export_functions();
  }
  for (; !awaiting_bodies_.empty(); awaiting_bodies_.pop_front()) {
    define(*awaiting_bodies_.front());
  }
  if (outcome != nullptr) {
    code.insert(code.begin(), build_.declare(outcome, build_.nil()));
  }
  code.push_back(outcome != nullptr ? build_.get(outcome) : build_.nil());
  if (role != Role::kPackage) {
    code.insert(code.begin(), context_.imports.begin(), context_.imports.end());
  }
  return build_.sequence(code);
}

Value Lowering::formula(const ParsedFile& file) {
  file_ = &file;
  const Routine routine{.function = context_.program.add_function("eval")};
  FunctionState state{.routine = &routine};
  function_ = &state;
  const ir::Builder::Inside inside(build_, routine.function);
  const Locals::Block block(locals_);
  routine.function->body = value(file.content()).node;
  return context_.program.expose(routine.function);
}

void Lowering::announce(const ParsedFile& file) {
  for (const std::string_view name : file.globals) {
    context_.program.open = true;
    context_.session.everywhere.put(name, Symbol::Kind::kVariable);
  }
  for_each_item(file.content(), Rules::imports, [&](const Syntax& item) { import(item); });
  for_each_item(file.content(), Rules::types, [&](const Syntax& item) { announce_type(item); });
  for (const Syntax& statement : file.content()) {
    announce_values(statement);
  }
}

void Lowering::announce_values(const Syntax& declaration) {
  const auto announce_all = [&](const Items& names) {
    for (const Syntax& name : names) {
      if (name.is(T::NAME) && name.text() != "_" && names_.find(name.text()) == nullptr) {
        names_.put(name.text(), Symbol::Kind::kVariable).declared = false;
      }
    }
  };
  if (declaration.is(Rules::assignmentChoice) && declaration.find(T::DEFINE) != nullptr) {
    announce_all(Assignment(declaration).targets);
  } else if (declaration.is(Rules::variables) || declaration.is(Rules::constants)) {
    for (const Syntax& item : declaration) {
      announce_all(Items(item.is_token() ? nullptr : item.begin()));
    }
  }
}

void Lowering::declare_functions(const ParsedFile& file, std::vector<Node*>& code) {
  for (const Syntax& node : file.content()) {
    if (node.is(Rules::directive) && node[0].text() == "@type") {
      typing_ = typing_of(node);
    }
    if (!node.is(Rules::functionDeclaration)) {
      continue;
    }
    const Syntax& name = *node.find(T::NAME);
    Routine& routine = declare_routine(node);
    routine.home = &names_;
    awaiting_bodies_.push_back(&routine);
    if (routine.is_method) {
      continue;
    }
    if (name.text() == "init" && (role_ == Role::kPackage || role_ == Role::kModule)) {
      initialisers_.push_back(&routine);
      continue;
    }
    require_new(name);
    // In a session it is a variable, so that earlier callers see a new definition.
    Symbol& symbol =
        names_.put(name.text(), is_session() ? Symbol::Kind::kVariable : Symbol::Kind::kFunction);
    if (is_session()) {
      symbol.read_only = true;
      code.push_back(initialise(symbol, closure(routine)));
    } else {
      symbol.routine = &routine;
      symbol.value = names_.open ? expose(routine) : Value();
    }
  }
}

Routine& Lowering::declare_routine(const Syntax& declaration) {
  std::string name(declaration.find(T::NAME)->text());
  const bool is_method = declaration[1].is(Rules::parameters);
  if (is_method && declaration[1].size() > 2) {
    name = fmt::format("{}.{}", trim_start(source().text(span_of(declaration[1][1].back())), "* "),
                       name);
  }
  Routine& routine = add_routine(name, signature(*declaration.find(Rules::signature), true),
                                 declaration.back(), false);
  if (is_method) {
    declare_method(declaration, routine);
  }
  return routine;
}

void Lowering::declare_method(const Syntax& declaration, Routine& routine) {
  const std::vector<Parameter> receivers = parameters(declaration[1], false);
  if (receivers.size() != 1) {
    fail_syntax(span_of(declaration[1]), "a method has exactly one receiver");
  }
  const bool by_pointer = receivers[0].type->kind == TypeKind::kPointer;
  const Type& owner = by_pointer ? *receivers[0].type->element : *receivers[0].type;
  const Locals::Entry* local = locals_.find(owner.name);
  const Symbol* symbol = local != nullptr ? &local->symbol : names_.find(owner.name);
  if (symbol == nullptr || symbol->own_type != &owner || owner.kind == TypeKind::kInterface) {
    fail_syntax(
        receivers[0].span, "cannot give {} a method: {}", owner.name,
        owner.kind == TypeKind::kInterface ? "it is an interface" : "it is not declared here");
  }
  const std::string_view name = declaration[2].text();
  if (!method_names_.insert(fmt::format("{}.{}", static_cast<const void*>(&owner), name)).second) {
    fail_syntax(span_of(declaration[2]), "{} already has a method named '{}'", owner.name, name);
  }
  routine.is_method = true;
  routine.parameters.insert(routine.parameters.begin(), receivers[0]);
  if (by_pointer && (owner.kind == TypeKind::kArray || owner.kind == TypeKind::kMap)) {
    context_.session.replacing_methods.insert(name);
  }
  if (routine.results.size() > 1) {
    context_.session.methods_with_several_results.insert(name);
  }
  context_.methods.push_back({symbol->own_type, {std::string(name), expose(routine), by_pointer}});
}

// init() and main(), after the top level's own statements.
ir::Node* Lowering::entry_points() {
  const auto declared = [&](std::string_view name) {
    const Symbol* symbol = role_ == Role::kProgram ? names_.find(name) : nullptr;
    return symbol != nullptr ? symbol->routine : nullptr;
  };
  const Routine* main = declared("main");
  if (const Routine* init = declared("init");
      main != nullptr && init != nullptr && init->parameters.empty() && file_->inits == 1) {
    initialisers_.push_back(init);
  }
  std::vector<Node*> calls;
  for (const Routine* routine : std::exchange(initialisers_, {})) {
    calls.push_back(call_routine(*routine, {}, routine->span).node);
  }
  if (main != nullptr) {
    calls.push_back(helper("exit_with", {call_routine(*main, {}, main->span).node}, main->span));
  }
  return build_.sequence(calls);
}

// Other dialects take one result, so a second that is an error is raised.
void Lowering::export_functions() {
  for (const Routine* routine : awaiting_bodies_) {
    const std::string_view name = routine->function->name;
    if (routine->is_method || !is_exported(name)) {
      continue;
    }
    ir::Function* offered = context_.program.add_function(name);
    const ir::Builder::Inside inside(build_, offered);
    std::vector<Node*> given(routine->parameters.size());
    std::generate(given.begin(), given.end(), [&] { return build_.get(build_.parameter("")); });
    offered->variadic = routine->variadic;
    offered->required -= routine->variadic ? 1 : 0;
    offered->body = unless_among(kAnyType - Tag::kTuple - Tag::kNative,
                                 build_.call(routine->function, given, routine->span), "outcome",
                                 routine->span);
    context_.program.exports.push_back({std::string(name), context_.program.expose(offered)});
  }
}

}  // namespace polyscript::ego
