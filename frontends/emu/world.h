// What the files of one Emu program share at run time: the main file and those it includes, or
// the entries of a sitting. Only a program that includes, loads modules or is interactive needs it.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <unordered_map>

#include "core/engine/language.h"
#include "core/ir/program.h"
#include "core/values/objects.h"

namespace polyscript::emu {

class World final : public Native {
 public:
  explicit World(Language& language) : language_(language) {}

  Language& language() const { return language_; }
  ir::Scope& globals() { return globals_; }

  // A function that includes keeps its locals in a list, each name at the position given here, so
  // that an included file is compiled once for all the places that include it.
  size_t local_position(std::string_view name);

  // Holds the function of that name, or nil while there is none.
  const Value& function_cell(std::string_view name);
  bool has_function(std::string_view name) const;
  // `file` identifies the source; it is empty for an interactive entry, which may replace anything.
  void define(std::string_view name, const Value& function, std::string_view file);
  // A script's own functions win over a module's.
  void add_module_function(std::string_view name, const Value& function);

  void suggest_functions(Suggestion& suggestion) const;
  void suggest_variables(Suggestion& suggestion) const;
  std::vector<std::string> defined_names() const;

  struct Included {
    std::string bytes;
    Value run;
  };
  // By the file's path and whether a function includes it.
  std::map<std::pair<std::string, bool>, Included> included;
  size_t include_depth = 0;

 private:
  struct Function {
    Value cell = Cell::make({});
    std::optional<std::string> file;  // Nothing for a module's.
  };

  Function& function(std::string_view name);
  bool is_declared(const std::string& name) const;

  Language& language_;
  ir::Scope globals_;
  std::unordered_map<std::string, size_t> local_positions_;
  std::map<std::string, Function, std::less<>> functions_;
};

inline World& world_of(const Value& world) { return *native_as<World>(world); }

// What compiled code calls. The world is the first argument of each.
extern const Builtin kDefineFunction;      // (world, name, function, file)
extern const Builtin kAddModuleFunctions;  // (world, functions by name)
extern const Builtin kUnknownName;         // (world, name, Unknown): always an error

enum class Unknown : uint8_t { kVariable, kFunction, kEither };

// `suggestion` has seen the script's own names.
ScriptError unknown_name(Language& language, std::string_view name, Unknown what,
                         Suggestion& suggestion);

}  // namespace polyscript::emu
