// Reading, writing and checking variables. One lives in a register, at a fixed address (a global
// seen from a function), in a cell that a register holds, or in a cell of the running closure.
#include <algorithm>

#include "core/compiler/function_compiler.h"
#include "core/vm/builtin.h"

namespace polyscript::compiler {

using ir::Op;

bool FunctionCompiler::in_register(const Variable& variable) const {
  return variable.slot >= 0 && !variable.boxed;
}

Target FunctionCompiler::target_for(const Variable& variable) const {
  return {.slot = variable.slot, .clean = !variable.assigned.meets(kObjectTypes)};
}

Field FunctionCompiler::capture_number(const Variable& variable) const {
  return Field::number(function_.capture_positions.at(&variable));
}

Operand FunctionCompiler::cell_of(const Variable& variable) {
  if (variable.owner == &function_) {
    return {Field::reg(variable.slot)};
  }
  const Target cell = new_temporary();
  code_.emit({Opcode::kCapture, cell.field(), Field::reg(function_.compiled->closure_slot),
              capture_number(variable)});
  note_content(cell.slot, Tag::kPointer);
  return {cell.field(), true};
}

void FunctionCompiler::get(const Variable& variable, Target target, const Node* require) {
  if (in_register(variable)) {
    deliver({Field::reg(variable.slot)}, variable.assigned, target);
  } else if (variable.owner == nullptr) {
    if (require != nullptr) {
      note_requirement(*require, -1);
    }
    code_.emit({.opcode = Opcode::kGetGlobal,
                .a = target.field(),
                .c = code_.literal(variable.address),
                .x = static_cast<uint16_t>(require != nullptr ? require->types.bits() : 0)});
  } else if (variable.owner == &function_) {
    code_.emit({Opcode::kLoad, target.field(), Field::reg(variable.slot)});
  } else {
    code_.emit({Opcode::kGetCapture, target.field(), Field::reg(function_.compiled->closure_slot),
                capture_number(variable)});
  }
}

void FunctionCompiler::put(const Variable& variable, Operand value, TypeSet types) {
  if (in_register(variable)) {
    deliver(value, types, target_for(variable));
  } else if (variable.owner == nullptr) {
    code_.emit({Opcode::kSetGlobal,
                {},
                value.field,
                code_.literal(variable.address),
                value.drop_flag(kDropB)});
  } else if (variable.owner == &function_) {
    code_.emit(
        {Opcode::kStore, {}, Field::reg(variable.slot), value.field, value.drop_flag(kDropC)});
  } else {
    code_.emit({Opcode::kSetCapture, value.field, Field::reg(function_.compiled->closure_slot),
                capture_number(variable), value.drop_flag(kDropA)});
  }
}

void FunctionCompiler::set(const Node& node, Target target) {
  const Variable& variable = *node.variable;
  const bool fresh_cell = node.op == Op::kDeclare && variable.boxed && variable.owner == &function_;
  if (node.op == Op::kSet) {
    note_replacement(
        node[0], [&](Target old) { get(variable, old); }, &variable);
  }
  if (in_register(variable) && variable.assigned == Tag::kUnset && variable.read_unset &&
      !variable.is_parameter && node[0].op == Op::kConstant) {
    return deliver_constant(Value::unset(), target);  // It is never anything else.
  }
  if (in_register(variable)) {
    Target place = target_for(variable);
    // It may be taking over a parameter's register.
    place.clean &= node.op != Op::kDeclare ||
                   variable.slot >= static_cast<int32_t>(function_.parameters.size());
    into(node[0], place);
    return deliver({place.field()}, node.inferred, target);
  }
  const Temporaries scope(*this);
  const Operand value = operand(node[0]);
  const Operand stored{value.field, value.dies && target.kind == Target::kNowhere};
  if (fresh_cell) {
    code_.emit(
        {Opcode::kBox, Field::reg(variable.slot), stored.field, {}, stored.drop_flag(kDropB)});
  } else {
    put(variable, stored, node.inferred);
  }
  if (target.kind != Target::kNowhere) {
    deliver(value, node.inferred, target);
  }
}

void FunctionCompiler::bind_scoped(Variable& variable, Operand value) {
  variable.slot = value.slot();
  note_content(variable.slot, variable.boxed ? Tag::kPointer : variable.assigned);
  if (variable.boxed) {
    code_.emit({Opcode::kBox, value.field, value.field});
  }
}

void FunctionCompiler::let(const Node& node, Target target) {
  const Operand value = temporary(node[0]);
  bind_scoped(*node.variable, value);
  into(node[1], target);
  drop_temporaries(value.slot());
}

// A `require`, or an `ensure` that can only fail: the value stays where it is.
Operand FunctionCompiler::checked_in_place(const Node& node, uint32_t later) {
  const Operand value = operand(node[0], later);
  if (node.op == Op::kRequire) {
    note_requirement(node, value.slot());
    code_.emit({Opcode::kRequire, {}, value.field, Field::number(node.types.bits())}, node.span);
    return value;
  }
  const Field passed = code_.new_label();
  code_.emit({Opcode::kJumpType, passed, value.field, Field::number(node.types.bits())});
  convert(node, value, {.slot = value.slot()});
  never_continues();
  code_.bind(passed);
  return value;
}

void FunctionCompiler::require(const Node& node, Target target) {
  const bool global = node[0].op == Op::kGet && !in_register(*node[0].variable) &&
                      node[0].variable->owner == nullptr;
  if (global && node.types.within(Tag::kUnset | Tag::kNil)) {
    return get(*node[0].variable, target, &node);
  }
  deliver(checked_in_place(node, 0), node.inferred, target);
}

void FunctionCompiler::convert(const Node& ensure, Operand value, Target target) {
  const Temporaries scope(*this);
  const Target first = new_temporary();
  deliver(value, ensure[0].inferred, first);
  window(ensure.children().subspan(1));
  code_.emit({Opcode::kCallBuiltin, target.field(), first.field(), code_.literal(ensure.builtin),
              kDropB, static_cast<uint16_t>(ensure.count)},
             ensure.span);
}

void FunctionCompiler::ensure(const Node& node, Target target) {
  const Operand value = operand(node[0]);
  if (!code_.reachable() || !node[0].inferred.meets(node.types)) {
    return convert(node, value, target);
  }
  const uint32_t check = code_.position();
  code_.emit({Opcode::kEnsure, target.field(), value.field, Field::number(node.types.bits()),
              value.drop_flag(kDropB)});
  convert(node, value, target);
  code_.at(check).x = code_.entry_point() - check - 1;
}

void FunctionCompiler::reference(const Variable& variable, Target target) {
  if (in_register(variable)) {
    code_.emit({Opcode::kAddress, target.field(), Field::reg(variable.slot)});
  } else if (variable.owner == nullptr) {
    code_.emit({Opcode::kGlobalAddress, target.field(), {}, code_.literal(variable.address)});
  } else {
    deliver(cell_of(variable), Tag::kPointer, target);
  }
}

}  // namespace polyscript::compiler
