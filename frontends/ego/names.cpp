// Finding names and declaring variables.

#include "frontends/ego/lowering.h"

namespace polyscript::ego {

Symbol* Lowering::find(const Syntax& name) {
  if (Locals::Entry* local = locals_.find(name.text())) {
    if (local->position < function_->first_reachable &&
        local->symbol.kind == Symbol::Kind::kVariable) {
      throw ScriptError(fmt::format("a nested named function cannot use '{}', a local variable "
                                    "around it",
                                    name.text()),
                        span_of(name), ErrorKind::kSyntax)
          .with_note("a function literal can: name := func() { ... }");
    }
    return &local->symbol;
  }
  // A function may run after the top level has reached a declaration that stands below it.
  Symbol* symbol = names_.find(name.text());
  if (symbol != nullptr && (symbol->declared || function_->routine != nullptr)) {
    return symbol;
  }
  return context_.session.everywhere.find(name.text());
}

std::optional<Package> Lowering::find_package(const Syntax& name) {
  if (const Symbol* symbol = find(name)) {
    return symbol->kind == Symbol::Kind::kPackage ? std::optional(symbol->package) : std::nullopt;
  }
  if (!context_.language.has_package(name.text()) ||
      (name.text() == "T" && context_.role != Role::kTest)) {
    return std::nullopt;
  }
  return Package{.library = std::string(name.text())};
}

Lowering::Meaning Lowering::meaning_of(const Syntax& name, bool whole) {
  const std::string_view text = name.text();
  const Span span = span_of(name);
  if (Symbol* symbol = find(name)) {
    symbol->used_whole = symbol->used_whole || whole;
    return meaning_of(*symbol, span);
  }
  if (text == "true" || text == "false") {
    return {{build_.boolean(text == "true")}};
  }
  if (text == "iota" && iota_) {
    return {{build_.integer(*iota_), true}};
  }
  if (text == "_version") {
    return {{build_.string(version())}};
  }
  Meaning meaning{.type = context_.predeclared_type(text), .builtin = context_.language.find(text)};
  if (meaning.type != nullptr || meaning.builtin != nullptr) {
    return meaning;
  }
  if (const Value* external = context_.language.engine().find_external(text)) {
    return {.term = {build_.constant(*external)}, .external = external};
  }
  // A later entry may declare it before this function is called.
  if (is_session() && function_->routine != nullptr && text != "_" && !find_package(name) &&
      !is_missing_package(text)) {
    return {
        {build_.require(build_.get(names_.scope.variable(context_.program, text)), text, span)}};
  }
  return {{unknown(name, "name")}};
}

Lowering::Meaning Lowering::meaning_of(Symbol& symbol, Span span) {
  switch (symbol.kind) {
    case Symbol::Kind::kVariable:
      return {{read(symbol, span)}};
    case Symbol::Kind::kType:
      return {.type = &resolve(symbol)};
    case Symbol::Kind::kPackage:
      return {{fault(span, fmt::format("'{}' is a package, not a value", symbol.name))}};
    default:
      if (symbol.routine != nullptr) {
        return {.routine = symbol.routine};
      }
      return {{build_.constant(symbol.value), symbol.literal}};
  }
}

ir::Node* Lowering::unknown(const Syntax& name, std::string_view what) {
  const std::string_view text = name.text();
  const Span span = span_of(name);
  if (text == "_") {
    return fault(span, "'_' only discards values, and cannot be read");
  }
  if (find_package(name)) {
    return fault(span, fmt::format("'{}' is a package, not a value", text));
  }
  if (names_.find(text) != nullptr) {
    return fault(span, fmt::format("'{}' is used before its declaration", text));
  }
  Suggestion suggestion(text);
  if (context_.suggestions_left > 0) {
    --context_.suggestions_left;
    for (const Locals::Entry& local : locals_.entries()) {
      suggestion.consider(local.symbol.name);
    }
    for (const auto& [known, symbol] : names_.symbols) {
      suggestion.consider(known);
    }
    context_.language.suggest(suggestion);
    for (const BuiltinTable* table : context_.language.dialect().library->tables) {
      suggestion.consider(table->package.size() > 1 ? table->package : "true");
    }
  }
  std::string note = suggestion.note();
  if (note.empty() && what == "variable") {
    note = "':=' declares a new variable";
  }
  return fault(span, fmt::format("unknown {} '{}'", what, text), std::move(note));
}

ir::Variable* Lowering::variable_of(Symbol& symbol) {
  if (symbol.home != nullptr && symbol.home->open) {
    return symbol.home->scope.variable(context_.program, symbol.name);
  }
  if (symbol.variable == nullptr) {
    symbol.variable = context_.program.add_global(symbol.name);
  }
  return symbol.variable;
}

// The top level of a program sees only what it has already declared.
bool Lowering::may_be_unset(const Symbol& symbol) const {
  return symbol.home != nullptr && (function_->routine != nullptr || is_session() ||
                                    symbol.home == &context_.session.everywhere);
}

ir::Node* Lowering::read(Symbol& symbol, Span span) {
  Node* value = build_.get(variable_of(symbol));
  if (!may_be_unset(symbol)) {
    return value;
  }
  // Until the top level reaches `max := ...`, that name is still the built-in's.
  const Builtin* hidden = context_.language.find(symbol.name);
  if (hidden != nullptr && hidden->run != nullptr) {
    return build_.if_else(build_.is(value, kAnyType), build_.assume(value, kSingleValue),
                          build_.constant(Closure::make(*hidden)));
  }
  return build_.require(value, symbol.name, span);
}

Symbol* Lowering::find_in_block(std::string_view name) {
  if (!locals_.at_top_level()) {
    return locals_.find_in_block(name);
  }
  Symbol* symbol = names_.find(name);
  return symbol != nullptr && symbol->declared && !is_session() ? symbol : nullptr;
}

void Lowering::require_new(const Syntax& name) {
  if (find_in_block(name.text()) != nullptr) {
    fail_syntax(span_of(name), "'{}' is already declared in this scope", name.text());
  }
}

Symbol* Lowering::introduce(std::string_view name) {
  if (name == "_" || find_in_block(name) != nullptr) {
    return nullptr;
  }
  Symbol* symbol = nullptr;
  if (locals_.at_top_level()) {
    symbol = &names_.symbols[name];
    *symbol = {.name = name, .home = &names_, .variable = symbol->variable};
  } else {
    symbol = &locals_.add(name, Symbol::Kind::kVariable);
    symbol->variable = build_.local(name);
  }
  symbol->read_only = name.starts_with('_');
  return symbol;
}

ir::Node* Lowering::declare(const Syntax& name, Node* value, const Type* type) {
  Symbol* symbol = introduce(name.text());
  if (symbol == nullptr) {
    return name.text() == "_"
               ? value
               : build_.sequence({value, fault(span_of(name),
                                               fmt::format("'{}' is already declared in this scope",
                                                           name.text()),
                                               "'=' changes a variable that exists")});
  }
  symbol->type = type;
  return initialise(*symbol, value);
}

ir::Node* Lowering::initialise(Symbol& symbol, Node* value) {
  return symbol.home != nullptr ? build_.set(variable_of(symbol), value)
                                : build_.declare(symbol.variable, value);
}

// A map of the top-level variables and constants that exist when it is reached.
ir::Node* Lowering::top_level_values(Span span) {
  const Type& type =
      context_.types.map_of(context_.types.scalar(Tag::kString), context_.types.any());
  return build_.with(helper("make", {context_.type_constant(type)}, span), [&](ir::Variable* map) {
    std::vector<Node*> code;
    for (auto& [name, symbol] : names_.symbols) {
      if (symbol.kind == Symbol::Kind::kVariable || symbol.kind == Symbol::Kind::kConstant) {
        Node* value = symbol.kind == Symbol::Kind::kConstant ? build_.constant(symbol.value)
                                                             : build_.get(variable_of(symbol));
        code.push_back(
            build_.if_else(build_.is(value, kAnyType),
                           build_.store_index(build_.get(map), build_.string(name), value, span)));
      }
    }
    code.push_back(build_.get(map));
    return build_.sequence(code);
  });
}

}  // namespace polyscript::ego
