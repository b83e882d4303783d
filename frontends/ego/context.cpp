#include "frontends/ego/context.h"

#include <algorithm>

namespace polyscript::ego {
namespace {

constexpr char kErrorInterface = 0;

}  // namespace

Context::Context(Language& used, Session& of, ir::Program& into)
    : language(used), session(of), program(into), types(used.engine().state<TypeTable>()) {}

void Context::commit() {
  for (auto& [type, method] : methods) {
    type->add_method(std::move(method));
  }
  for (Namespace* names : namespaces) {
    if (!names->open) {
      names->symbols.clear();
      std::erase_if(session.packages, [&](const auto& entry) { return entry.second == names; });
    }
    for (auto& [name, symbol] : names->symbols) {
      symbol.routine = nullptr;
    }
  }
}

ir::Node* Context::type_constant(const Type& type) {
  Value& value = type_values_[&type];
  if (value.is_nil()) {
    value = make_native<TypeValue>(type);
  }
  return ir::Builder(program).constant(value);
}

std::optional<Value> Context::evaluate(const Builtin& builtin, std::vector<Value> arguments) const {
  Call call(language.engine().vm(), builtin, arguments.data(), arguments.size());
  try {
    return builtin.run(call);
  } catch (const ScriptError& error) {
    if (error.kind == ErrorKind::kFatal) {
      throw;
    }
    return std::nullopt;
  }
}

const Type* Context::predeclared_type(std::string_view name) {
  if (name == "any") {
    return &types.any();
  }
  if (name == "chan") {
    return &held_type(evaluate(language.helper("channel_type")).value());
  }
  if (name == "error") {
    const Type*& known = types.known_as(&kErrorInterface);
    if (known == nullptr) {
      Type& type = types.declare("error");
      type.kind = TypeKind::kInterface;
      type.add_method({.name = "Error"});
      known = &type;
    }
    return known;
  }
  // Each scalar type is also the function that converts to it, under every name it has.
  const Builtin* conversion = language.find(name);
  if (conversion == nullptr || !conversion->returns.within(kScalarTypes)) {
    return nullptr;
  }
  const auto tag = conversion->returns.first();
  return conversion->name == scalar_name(tag) ? &types.scalar(tag) : nullptr;
}

}  // namespace polyscript::ego
