// What all the files lowered into one program share.
#pragma once

#include <deque>
#include <optional>
#include <unordered_map>
#include <vector>

#include "core/engine/engine.h"
#include "core/ir/builder.h"
#include "core/values/type_table.h"
#include "frontends/ego/parsed_file.h"
#include "frontends/ego/symbols.h"

namespace polyscript::ego {

enum class Role : uint8_t { kProgram, kInteractive, kTest, kModule, kPackage };

class Context {
 public:
  Context(Language& used, Session& of, ir::Program& into);
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  // Makes what the program declared visible to later ones. Until then nothing that outlives the
  // program refers to its code, so lowering can fail at any point.
  void commit();

  ir::Node* type_constant(const Type& type);
  // Runs a built-in that has no effects. Nothing if it fails.
  std::optional<Value> evaluate(const Builtin& builtin, std::vector<Value> arguments = {}) const;
  // One that every program knows, or null.
  const Type* predeclared_type(std::string_view name);

  struct PendingMethod {
    Type* type;
    TypeMethod method;
  };

  Language& language;
  Session& session;
  ir::Program& program;
  TypeTable& types;
  Role role = Role::kProgram;  // Of the file that everything else was loaded for.

  std::deque<ParsedFile> files;
  std::deque<Routine> routines;
  std::vector<ir::Node*> imports;  // The top levels of packages, in the order they must run.
  std::vector<PendingMethod> methods;
  std::vector<Namespace*> namespaces;  // Those that it declares names in.
  size_t suggestions_left = 20;        // Each searches every name.

 private:
  std::unordered_map<const Type*, Value> type_values_;
};

}  // namespace polyscript::ego
