// What names mean: in a block, in a file or package, and between the programs of one session.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "core/ir/program.h"
#include "core/values/type.h"
#include "frontends/common/parse.h"

namespace polyscript {
struct Module;
}

namespace polyscript::ego {

struct Namespace;
struct ParsedFile;

enum class Typing : uint8_t { kDynamic, kRelaxed, kStrict };

struct Parameter {
  std::string_view name;  // May be empty.
  const Type* type = nullptr;
  Span span;
};

// A function's declaration. A method's receiver is its first parameter.
struct Routine {
  std::vector<Parameter> parameters;
  std::vector<Parameter> results;
  bool variadic = false;
  bool is_method = false;
  bool strict_results = false;      // It is a copy of the function for strictly typed callers.
  const Namespace* home = nullptr;  // Null unless it stands at the top level.

  ir::Function* function = nullptr;
  const SyntaxNode* body = nullptr;
  Span span;
  const ParsedFile* file = nullptr;
  Typing typing = Typing::kDynamic;
};

// What stands before the dot of `name.Member`. Exactly one is set.
struct Package {
  std::string library;
  Namespace* own = nullptr;
  const Module* foreign = nullptr;
};

struct Symbol {
  enum class Kind : uint8_t { kVariable, kConstant, kFunction, kType, kPackage };

  // Typing modes leave such a variable alone.
  bool holds_any() const { return type != nullptr && type->kind == TypeKind::kInterface; }

  Kind kind = Kind::kVariable;
  std::string_view name;
  Span span;                  // Of a type's declaration.
  Namespace* home = nullptr;  // Null for a local.

  bool declared = true;  // False while the top level has yet to reach it.
  bool read_only = false;
  bool literal = false;        // A constant without a type of its own.
  bool unset_pointer = false;  // Declared as a pointer, without a value.
  bool used_whole = false;     // Mentioned other than before `.member`.

  Value value;                 // A constant, or a function as later programs see it.
  const Type* type = nullptr;  // The one it names, or the one a variable was declared with.
  Package package;

  // These hold only while the program that declares it is being lowered.
  ir::Variable* variable = nullptr;
  const Routine* routine = nullptr;
  const SyntaxNode* unresolved = nullptr;  // A type's declaration, until it has been read.
  Type* own_type = nullptr;                // One that can still be filled in and given methods.
};

// The top-level names of a program or a package.
struct Namespace {
  Symbol* find(std::string_view wanted);
  // Replaces any symbol of that name. The name must live in a source.
  Symbol& put(std::string_view wanted, Symbol::Kind kind);

  std::string name;
  bool open = false;  // Programs compiled later can use its variables and functions.
  bool loading = false;
  std::unordered_map<std::string_view, Symbol> symbols;
  ir::Scope scope;
  std::unordered_map<std::string, Value> formulas;  // What eval has compiled, by its text.
};

// A program with its packages and evals, or a series of interactive entries.
struct Session {
  Namespace main;
  Namespace everywhere{.open = true};  // What @global declares.
  std::deque<Namespace> loaded;
  std::map<std::string, Namespace*> packages;  // By path.
  // Methods that replace the array or map they are called on, and so need its address.
  std::unordered_set<std::string_view> replacing_methods;
  std::unordered_set<std::string_view> methods_with_several_results;
};

// The names of the blocks being lowered.
class Locals {
 public:
  class Block {
   public:
    explicit Block(Locals& locals)
        : locals_(locals), outer_start_(std::exchange(locals.start_, locals.entries_.size())) {
      ++locals.depth_;
    }
    Block(const Block&) = delete;
    Block& operator=(const Block&) = delete;
    ~Block();

   private:
    Locals& locals_;
    size_t outer_start_;
  };

  struct Entry {
    Symbol symbol;
    size_t position;
    Entry* shadowed;
  };

  bool at_top_level() const { return depth_ == 0; }
  const std::deque<Entry>& entries() const { return entries_; }
  Entry* find(std::string_view name) const;
  Symbol* find_in_block(std::string_view name) const;
  Symbol& add(std::string_view name, Symbol::Kind kind);

 private:
  std::deque<Entry> entries_;
  std::unordered_map<std::string_view, Entry*> visible_;
  size_t start_ = 0;  // Of the innermost block's entries.
  size_t depth_ = 0;
};

// Whether a package offers the name to others: it starts with a capital.
bool is_exported(std::string_view name);

}  // namespace polyscript::ego
