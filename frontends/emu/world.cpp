#include "frontends/emu/world.h"

#include "core/host/files.h"
#include "core/values/map.h"
#include "core/vm/semantics.h"

namespace polyscript::emu {
namespace {

Value define_function(Call& call) {
  world_of(call[0]).define(call.text(1), call[2], call.text(3));
  return {};
}

Value add_module_functions(Call& call) {
  for (const auto& [name, function] : call[1].as_map()) {
    world_of(call[0]).add_module_function(name.text(), function);
  }
  return {};
}

Value report_unknown_name(Call& call) {
  const World& world = world_of(call[0]);
  const auto what = static_cast<Unknown>(call.integer(2));
  Suggestion suggestion(call.text(1));
  if (what != Unknown::kFunction) {
    world.suggest_variables(suggestion);
  }
  if (what != Unknown::kVariable) {
    world.suggest_functions(suggestion);
  }
  throw unknown_name(world.language(), call.text(1), what, suggestion);
}

}  // namespace

constinit const Builtin kDefineFunction = {
    .name = "func", .arity = {4, 4}, .run = define_function, .returns = Tag::kNil, .hidden = true};
constinit const Builtin kAddModuleFunctions = {.name = "UseModule",
                                               .arity = {2, 2},
                                               .run = add_module_functions,
                                               .returns = Tag::kNil,
                                               .hidden = true};
constinit const Builtin kUnknownName = {.name = "unknown name",
                                        .arity = {3, 3},
                                        .run = report_unknown_name,
                                        .returns = {},
                                        .hidden = true};

size_t World::local_position(std::string_view name) {
  return local_positions_.try_emplace(std::string(name), local_positions_.size()).first->second;
}

World::Function& World::function(std::string_view name) {
  const auto known = functions_.find(name);
  return known != functions_.end() ? known->second : functions_[std::string(name)];
}

const Value& World::function_cell(std::string_view name) { return function(name).cell; }

bool World::has_function(std::string_view name) const {
  const auto known = functions_.find(name);
  return known != functions_.end() && !known->second.cell.as_cell().value.is_nil();
}

void World::define(std::string_view name, const Value& code, std::string_view file) {
  Function& entry = function(name);
  if (entry.file && !file.empty() && *entry.file != file) {
    fail("the function '{}' is already defined{}", name,
         entry.file->empty() ? "" : fmt::format(" in '{}'", file_name_of(*entry.file)));
  }
  entry.file = file;
  entry.cell.as_cell().value = code;
}

void World::add_module_function(std::string_view name, const Value& code) {
  if (const Function& entry = function(name); !entry.file) {
    entry.cell.as_cell().value = code;
  }
}

bool World::is_declared(const std::string& name) const {
  const Value* slot = globals_.slot(name);
  return slot != nullptr && !slot->is(Tag::kUnset);
}

void World::suggest_functions(Suggestion& suggestion) const {
  for (const auto& [name, entry] : functions_) {
    if (has_function(name)) {
      suggestion.consider(name);
    }
  }
}

void World::suggest_variables(Suggestion& suggestion) const {
  for (const std::string& name : globals_.names()) {
    if (is_declared(name)) {
      suggestion.consider(name);
    }
  }
}

std::vector<std::string> World::defined_names() const {
  std::vector<std::string> names;
  for (const std::string& name : globals_.names()) {
    if (is_declared(name)) {
      names.push_back(name);
    }
  }
  for (const auto& [name, entry] : functions_) {
    if (has_function(name)) {
      names.push_back(name);
    }
  }
  return names;
}

ScriptError unknown_name(Language& language, std::string_view name, Unknown what,
                         Suggestion& suggestion) {
  if (what == Unknown::kVariable) {
    return language.semantics().undefined_variable(name).with_note(suggestion.note());
  }
  language.suggest(suggestion);
  return ScriptError(what == Unknown::kFunction
                         ? fmt::format("unknown function '{}'", name)
                         : fmt::format("'{}' is neither a declared variable nor a function", name))
      .with_note(language.find(name, "text") != nullptr
                     ? "it is in the module 'text'; first run: UseModule \"text\";"
                     : suggestion.note());
}

}  // namespace polyscript::emu
