// What a call's name can lead to, across a program's files and libraries.
#pragma once

#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/engine/language.h"
#include "core/ir/program.h"
#include "frontends/pg0/files.h"

namespace polyscript::pg0 {

struct Signature {
  std::string name;     // As written.
  std::string passing;  // For each parameter, '&' or 'v'.
  size_t required = 0;
};

struct Definition {
  Signature signature;
  const SyntaxNode* syntax;
  const File* file;
  ir::Function* function;
};

// What interactive entries leave for those after them. A function lives in the variables, under
// names that no variable can have.
struct Sitting {
  static std::string slot_by_value(std::string_view key) { return std::string(key) + "()"; }
  static std::string slot_as_declared(std::string_view key, const Signature& signature) {
    return std::string(key) + "(" + signature.passing + ")!";
  }

  ir::Scope variables;
  std::unordered_map<std::string, Signature> functions;  // By name in lower case, as all keys here.
  std::unordered_map<std::string, Value> foreign_functions;
  std::vector<std::string_view> libraries;
  std::vector<std::string> imported;
  bool strict = false;
};

// At most one of them is set.
struct Callee {
  const Definition* definition = nullptr;
  const Signature* earlier = nullptr;  // Of the sitting.
  const Builtin* builtin = nullptr;
  const Value* external = nullptr;
};

class Functions {
 public:
  // `sitting` is null unless the program is interactive.
  Functions(Language& language, const Files& files, ir::Program& program, Sitting* sitting);

  const std::deque<Definition>& definitions() const { return definitions_; }
  // Whether a call from outside every file would find it.
  bool is_first_of_its_name(const Definition& definition) const;
  Callee find(const File& caller, const std::string& key) const;
  ScriptError unknown(const SyntaxNode& name, bool suggest) const;

 private:
  void add(const File& file, const SyntaxNode& syntax, ir::Program& program);

  Language& language_;
  Sitting* sitting_;
  std::vector<std::string_view> packages_;
  std::deque<Definition> definitions_;
  std::unordered_map<std::string, std::vector<const Definition*>> by_name_;  // In load order.
  std::unordered_map<std::string, Value> own_foreign_functions_;
  std::unordered_map<std::string, Value>& foreign_functions_;
};

}  // namespace polyscript::pg0
