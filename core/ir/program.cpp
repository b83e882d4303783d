#include "core/ir/program.h"

#include "core/values/objects.h"
#include "core/values/string.h"
#include "core/vm/bytecode.h"

namespace polyscript::ir {

Program::Program(Unit& unit, Semantics& semantics) : unit_(unit), semantics_(semantics) {
  add_function("")->exposed = true;
}

Function* Program::add_function(std::string_view name, Function* parent) {
  polyscript::Function& compiled = unit_.functions.emplace_back();
  compiled.name = name;
  compiled.semantics = &semantics_;
  compiled.unit = &unit_;
  return &functions_.emplace_back(
      Function{.name = compiled.name, .parent = parent, .compiled = &compiled});
}

Variable* Program::add_variable(std::string_view name, Function* owner) {
  const auto id = static_cast<uint32_t>(variables_.size());
  Variable* variable =
      &variables_.emplace_back(Variable{.name = keep(name), .id = id, .owner = owner});
  if (owner != nullptr) {
    owner->locals.push_back(variable);
  }
  return variable;
}

Label* Program::add_label(Function* owner) {
  return new (allocate(sizeof(Label))) Label{.id = label_count_++, .owner = owner};
}

Value Program::expose(Function* function) {
  function->exposed = true;
  return Closure::make(*function->compiled);
}

std::string_view Program::keep(std::string_view text) {
  if (text.empty()) {
    return {};
  }
  char* copy = static_cast<char*>(allocate(text.size()));
  return {copy, text.copy(copy, text.size())};
}

const Value* Program::string(std::string_view text) {
  // Long texts seldom repeat, and hashing them would cost as much as copying.
  constexpr size_t kMaxSharedBytes = 256;
  if (text.size() > kMaxSharedBytes) {
    return keep(Value::string(text));
  }
  if (const auto known = strings_.find(text); known != strings_.end()) {
    return known->second;
  }
  const Value* string = keep(Value::string(text));
  strings_.emplace(string->text(), string);
  return string;
}

Variable* Scope::variable(Program& program, std::string_view name) {
  auto known = entries_.find(name);
  if (known == entries_.end()) {
    known = entries_.emplace(names_.emplace_back(name), Entry{}).first;
  }
  Entry& entry = known->second;
  if (entry.unit != &program.unit()) {
    entry.unit = &program.unit();
    entry.variable = program.add_global(name);
    entry.variable->address = *entry.slot;
    entry.variable->published = entry.slot;
    if (program.open || *entry.slot != nullptr) {
      entry.variable->open = entry.variable->shared = entry.variable->seen_elsewhere = true;
    }
  }
  return entry.variable;
}

Value* Scope::slot(std::string_view name) const {
  const auto known = entries_.find(name);
  return known == entries_.end() ? nullptr : *known->second.slot;
}

}  // namespace polyscript::ir
