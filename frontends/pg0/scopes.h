// PG0.5 looks a name up as it runs, and creates it in the innermost block if it finds none. Here
// that is decided at compile time wherever it can be: a mention that every path through its block
// reaches makes the variable *present* from there on. Any other mention, and every global seen
// from a function, leaves a *candidate* that is tested for being set.
#pragma once

#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/ir/builder.h"
#include "frontends/common/parse.h"

namespace polyscript::pg0 {

constexpr TypeSet kValueTypes = kNumberTypes | Tag::kString | Tag::kArray;
// Looking for a similar name takes time in the number of names, so only the first errors get one.
constexpr size_t kMaxSuggestions = 20;

// Where a name leads at one place in the code: to the first candidate that is set, else to `last`.
struct Resolution {
  std::vector<ir::Variable*> candidates;
  ir::Variable* last = nullptr;
  bool by_reference = false;     // `last` holds a reference to the real variable.
  ir::Node* creation = nullptr;  // Must run first, unless null.
  bool certainly_new = false;    // `creation` just sets `last` to 0.
};

class Scopes {
 public:
  struct Entry {
    ir::Variable* variable = nullptr;
    bool present = false;
    bool declared = false;  // Otherwise, in a function, it yields to a global of its name.
    bool by_reference = false;
  };
  // A file's top-level variables, by name in lower case.
  using Globals = std::unordered_map<std::string, Entry>;

  // For one file's top level, or with `in_function` one function. An interactive entry's globals
  // are those of `live`.
  Scopes(ir::Builder& build, Globals& globals, ir::Scope* live, bool strict, bool in_function);

  void add_parameter(const SyntaxNode& name, ir::Variable* variable, bool by_reference);
  void enter_block();
  // Wraps the block's code so that it starts afresh each time.
  ir::Node* leave_block(ir::Node* code);

  // `reads` is false where the name is only being assigned.
  Resolution resolve(const SyntaxNode& name, bool reads);
  // The variable of a `var`. Its creation fails if the block already has the name.
  Resolution declare(const SyntaxNode& name);

  // Above zero while lowering what may be skipped or repeated within the innermost block.
  int& uncertainty() { return blocks_.back().uncertainty; }
  int loop_depth = 0;

 private:
  struct Block {
    std::vector<std::string> names;
    std::vector<ir::Variable*> tested;  // To be unset on entry.
    int uncertainty = 0;
    bool repeats = false;
  };
  struct Binding {
    Entry entry;
    size_t block;
  };

  bool at_top_level() const { return !in_function_ && blocks_.size() == 1; }
  Entry* innermost(const std::string& key);
  Entry& add(const std::string& key, const SyntaxNode& name);
  Entry* global(const std::string& key);
  ir::Node* undeclared(const SyntaxNode& name);
  void warn_if_ended(const std::string& key, const SyntaxNode& name);

  ir::Builder& build_;
  Globals& globals_;
  ir::Scope* live_;
  bool strict_;
  bool in_function_;
  std::deque<Block> blocks_{1};
  std::unordered_map<std::string, std::vector<Binding>> bindings_;  // Outermost first.
};

}  // namespace polyscript::pg0
