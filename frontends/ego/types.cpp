// Types as they are written and declared.
#include <algorithm>

#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

constexpr size_t kMaxFields = 60'000;

Field field_of(std::string_view name, const Type& type) {
  return {std::string(name), &type, stored_tags(type)};
}

const SyntaxNode& as_name(const SyntaxNode& node) {
  if (!node.is(Rules::namedType) || node.size() != 1) {
    fail_syntax(span_of(node), "expected a name here, with its type after it");
  }
  return node[0];
}

}  // namespace

const Type* Lowering::find_type(const Syntax& name) {
  // Only the kind matters here, and a variable of the same name does not hide a built-in type.
  Locals::Entry* local = locals_.find(name.text());
  for (Symbol* symbol : {local != nullptr ? &local->symbol : nullptr, names_.find(name.text())}) {
    if (symbol != nullptr && symbol->kind == Symbol::Kind::kType) {
      return &resolve(*symbol);
    }
  }
  return context_.predeclared_type(name.text());
}

const Type* Lowering::find_type(const Syntax& package, const Syntax& member) {
  const Symbol* imported = names_.find(package.text());
  const bool is_import = imported != nullptr && imported->kind == Symbol::Kind::kPackage;
  if (Symbol* symbol = is_import ? package_symbol(imported->package, member.text()) : nullptr) {
    return symbol->kind == Symbol::Kind::kType ? symbol->type : nullptr;
  }
  const std::string_view library = is_import ? imported->package.library : package.text();
  return context_.language.has_package(library)
             ? package_member({.library = std::string(library)}, package, member, false).type
             : nullptr;
}

const Type& Lowering::type(const Syntax& node) {
  check_stack("this type", span_of(node));
  TypeTable& types = context_.types;
  switch (node.kind()) {
    case Rules::arrayType:
      return types.array_of(type(node[1]));
    case Rules::mapType:
      return types.map_of(type(node[2]), type(node[4]));
    case Rules::pointerType:
      return types.pointer_to(type(node[1]));
    case Rules::function:
    case Rules::functionType:
      return function_type(signature(node[1], false));
    case Rules::structType:
      return types.record(fields(node));
    case Rules::interfaceType: {
      if (node.find(Rules::requirement) == nullptr) {
        return types.any();
      }
      Type& interface = types.declare("interface");
      add_requirements(interface, node);
      return interface;
    }
    default:
      break;
  }
  if (const Type* named = node.size() == 1 ? find_type(node[0]) : find_type(node[0], node[2])) {
    return *named;
  }
  if (node.size() > 1 && is_missing_package(node[0].text())) {
    throw missing_package(node[0].text(), span_of(node), ErrorKind::kSyntax);
  }
  Suggestion suggestion(node.back().text());
  for (const auto& [name, symbol] : names_.symbols) {
    suggestion.consider(symbol.kind == Symbol::Kind::kType ? name : "");
  }
  for (const std::string_view name : {"int", "float64", "string", "bool", "byte", "error", "any"}) {
    suggestion.consider(name);
  }
  throw ScriptError(fmt::format("unknown type '{}'", source().text(span_of(node))), span_of(node),
                    ErrorKind::kSyntax)
      .with_note(suggestion.note());
}

// The type that an expression spells, or null.
const Type* Lowering::as_type(const Syntax& expression) {
  const Syntax& node = without_parentheses(expression);
  check_stack("this expression", span_of(node));
  switch (node.kind()) {
    case T::NAME: {
      const Symbol* symbol = find(node);
      return symbol == nullptr || symbol->kind == Symbol::Kind::kType ? find_type(node) : nullptr;
    }
    case Rules::postfixExpr:
      return node.size() == 2 && node[0].is(T::NAME) && node[1].is(Rules::selector) &&
                     node[1].size() == 2 && find_package(node[0])
                 ? find_type(node[0], node[1][1])
                 : nullptr;
    case Rules::unaryExpr: {
      const Type* target = node[0].is(T::STAR) ? as_type(node[1]) : nullptr;
      return target != nullptr ? &context_.types.pointer_to(*target) : nullptr;
    }
    case Rules::function:
      return node.back().is(Rules::block) ? nullptr : &type(node);
    case Rules::arrayType:
    case Rules::mapType:
    case Rules::structType:
    case Rules::interfaceType:
      return &type(node);
    default:
      return nullptr;
  }
}

// The definition is read later, so that types can name each other in any order.
void Lowering::announce_type(const Syntax& item) {
  const std::string_view name = item[0].text();
  require_new(item[0]);
  Symbol& symbol = locals_.at_top_level() ? names_.put(name, Symbol::Kind::kType)
                                          : locals_.add(name, Symbol::Kind::kType);
  symbol.unresolved = &item;
  symbol.span = span_of(item[0]);
  if (!item[1].is(T::ASSIGN)) {
    symbol.type = symbol.own_type = &context_.types.declare(std::string(name));
  }
}

const Type& Lowering::resolve(Symbol& symbol) {
  if (const Syntax* item = std::exchange(symbol.unresolved, nullptr)) {
    if (symbol.own_type != nullptr) {
      fill(*symbol.own_type, item->back());
    } else {
      symbol.type = &type(item->back());
    }
  }
  if (symbol.type == nullptr) {
    fail_syntax(symbol.span, "the type '{}' is defined as itself", symbol.name);
  }
  return *symbol.type;
}

void Lowering::fill(Type& declared, const Syntax& definition) {
  check_stack("this type", span_of(definition));
  if (definition.is(Rules::structType)) {
    for (Field& field : fields(definition)) {
      declared.fields.push_back(std::move(field));
    }
    return;
  }
  if (definition.is(Rules::interfaceType)) {
    return add_requirements(declared, definition);
  }
  const Type& underlying = type(definition);
  if (&underlying == &declared) {
    fail_syntax(span_of(definition), "the type '{}' is defined as itself", declared.name);
  }
  if (is_scalar(underlying)) {
    return context_.types.make_wrapper(declared, underlying.tag);
  }
  const std::string name = declared.name;
  declared = underlying;
  declared.name = name;
  declared.declared = true;
  if (underlying.kind != TypeKind::kInterface && underlying.kind != TypeKind::kNative) {
    declared.methods.clear();
  }
}

std::vector<Field> Lowering::fields(const Syntax& node) {
  std::vector<Field> result;
  std::unordered_set<std::string> seen;
  const auto add = [&](Field field, const Syntax& where) {
    if (!seen.insert(field.name).second) {
      fail_syntax(span_of(where), "this struct already has a field named '{}'", field.name);
    }
    if (result.size() == kMaxFields) {
      fail_syntax(span_of(where), "a struct may have at most {} fields", kMaxFields);
    }
    result.push_back(std::move(field));
  };
  for (const Syntax& line : node) {
    if (!line.is(Rules::fields)) {
      continue;
    }
    const Syntax& last = line[line.size() - (line.back().is(T::STRING) ? 2 : 1)];
    if (last.is_token()) {
      fail_syntax(span_of(last), "expected a type after '{}'", last.text());
    }
    const Type& held = type(last);
    if (&last != line.begin()) {
      for (const Syntax& name : Items(line.begin(), &last)) {
        add(field_of((name.is_token() ? name : as_name(name)).text(), held), name);
      }
    } else if (held.kind == TypeKind::kRecord) {
      std::for_each(held.fields.begin(), held.fields.end(),
                    [&](const auto& field) { add(field, last); });
    } else {
      add(field_of(held.name.substr(held.name.find_last_of("*.") + 1), held), last);
    }
  }
  return result;
}

// Only the names of the methods count.
void Lowering::add_requirements(Type& interface, const Syntax& node) {
  interface.kind = TypeKind::kInterface;
  for (const Syntax& requirement : node) {
    if (!requirement.is(Rules::requirement)) {
      continue;
    }
    if (requirement.size() > 1) {
      interface.add_method({std::string(as_name(requirement[0]).text())});
      continue;
    }
    for (const TypeMethod& method : type(requirement[0]).methods) {
      interface.methods.insert(TypeMethod{.name = method.name});
    }
  }
}

// Either every item is a type, or every item starts with a name and `a, b int` shares one type.
std::vector<Parameter> Lowering::parameters(const Syntax& list, bool has_body, bool* variadic) {
  const Items items = Items::inside(list);
  const auto is_pair = [](const Syntax& item) { return item.size() > 1 && !item[0].is_token(); };
  bool named = false;
  for (const Syntax& item : items) {
    const bool is_word = item[0].is(Rules::namedType) && item[0].size() == 1;
    named = named || is_pair(item) || (has_body && is_word && find_type(item[0][0]) == nullptr);
  }
  if (items.size() > kMaxFields) {
    fail_syntax(span_of(list[0]), "this list may have at most {} items", kMaxFields);
  }
  std::vector<Parameter> result(items.size());
  const Type* shared = &context_.types.any();
  for (size_t i = items.size(); i-- > 0;) {
    const Syntax& item = items[i];
    if (const Syntax* ellipsis = item.find(T::ELLIPSIS)) {
      if (variadic == nullptr || i + 1 != items.size()) {
        fail_syntax(span_of(*ellipsis), "only a function's last parameter can have '...'");
      }
      *variadic = true;
    }
    shared = !named || is_pair(item) ? &type(item.back()) : shared;
    result[i] = {named ? as_name(item[0]).text() : "", shared, span_of(item)};
  }
  return result;
}

Routine Lowering::signature(const Syntax& node, bool has_body) {
  Routine routine;
  routine.parameters = parameters(node[0], has_body, &routine.variadic);
  if (node.size() > 1) {
    routine.results = node[1].is(Rules::parameters)
                          ? parameters(node[1], false)
                          : std::vector<Parameter>{{"", &type(node[1]), span_of(node[1])}};
  }
  return routine;
}

const Type& Lowering::function_type(const Routine& routine) {
  const auto types_of = [](const std::vector<Parameter>& list) {
    std::vector<const Type*> types(list.size());
    std::transform(list.begin(), list.end(), types.begin(), [](const auto& p) { return p.type; });
    return types;
  };
  return context_.types.function(types_of(routine.parameters), routine.variadic,
                                 types_of(routine.results));
}

ir::Node* Lowering::zero(const Type& type, Span span) {
  switch (type.kind) {
    case TypeKind::kScalar:
      return build_.constant(type.tag == Tag::kString ? Value::string("")
                                                      : Value::integer(0, type.tag));
    case TypeKind::kArray:
      return build_.array({}, span, &type);
    case TypeKind::kMap:
    case TypeKind::kFunction:
    case TypeKind::kInterface:
      return build_.nil();
    default:
      return helper("zero", {context_.type_constant(type)}, span);
  }
}

ir::Node* Lowering::has_type(Node* value, const Type& type, Span span) {
  return type.kind == TypeKind::kScalar
             ? build_.is(value, type.tag)
             : helper("test_type", {value, context_.type_constant(type)}, span);
}

}  // namespace polyscript::ego
