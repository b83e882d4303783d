// Everything that is compiled together, and the memory its IR lives in.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory_resource>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/ir/ir.h"
#include "core/source/error.h"

namespace polyscript {
class Semantics;
struct Unit;
}  // namespace polyscript

namespace polyscript::ir {

struct Export {
  std::string name;
  Value function;
};

class Program {
 public:
  // The code and the globals will live in `unit`.
  Program(Unit& unit, Semantics& semantics);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  Unit& unit() const { return unit_; }
  Semantics& semantics() const { return semantics_; }

  // The top level. It has no parameters and runs once; the globals are its registers, which
  // makes them as fast there as locals.
  Function& main() { return functions_.front(); }

  // `parent` is the function whose locals it may capture.
  Function* add_function(std::string_view name, Function* parent = nullptr);
  Variable* add_variable(std::string_view name, Function* owner);
  Variable* add_global(std::string_view name) { return add_variable(name, nullptr); }
  Label* add_label(Function* owner);

  // A function that captures nothing, as a value for method tables, exports and later programs.
  // It can be called once this program has been compiled.
  Value expose(Function* function);

  std::deque<Function>& functions() { return functions_; }
  std::deque<Variable>& variables() { return variables_; }

  // Storage that lasts as long as the program.
  void* allocate(size_t bytes) { return memory_.allocate(bytes, alignof(Node)); }
  std::string_view keep(std::string_view text);
  const Value* keep(Value constant) { return &constants_.emplace_back(std::move(constant)); }
  // Equal texts give one object.
  const Value* string(std::string_view text);

  // Set this before lowering if code compiled later may use this program's Scope variables.
  bool open = false;
  // For --trace: called with a span and whether a loop is repeating, and with a name and a value.
  const Builtin* trace_line = nullptr;
  const Builtin* trace_change = nullptr;
  bool catches = false;  // It has a `try`.

  // What a module offers.
  std::vector<Export> exports;
  // What --check reports: faults that would stop the script only if they were reached.
  std::vector<ScriptError> advice;

 private:
  Unit& unit_;
  Semantics& semantics_;
  std::pmr::monotonic_buffer_resource memory_;
  std::deque<Function> functions_;
  std::deque<Variable> variables_;
  std::deque<Value> constants_;
  std::unordered_map<std::string_view, const Value*> strings_;
  uint32_t label_count_ = 0;
};

// Global variables by name that outlive the program which made them: the one way to compile
// against a live scope, for a REPL, `eval` and `include`. A front end keeps it between programs.
// Every program but the last to use it must be `open`.
class Scope {
 public:
  // The variable that stands for `name` in `program`; it is made, unset, if the name is new.
  Variable* variable(Program& program, std::string_view name);
  bool has(std::string_view name) const { return entries_.contains(name); }
  // The live slot, or null if no compiled program has the name.
  Value* slot(std::string_view name) const;
  // In the order of their first mention.
  const std::deque<std::string>& names() const { return names_; }

 private:
  struct Entry {
    std::shared_ptr<Value*> slot = std::make_shared<Value*>();
    const Unit* unit = nullptr;  // Of the program that `variable` belongs to.
    Variable* variable = nullptr;
  };

  std::deque<std::string> names_;
  std::unordered_map<std::string_view, Entry> entries_;
};

// The program as indented S-expressions.
std::string print(Program& program);

}  // namespace polyscript::ir
