// Sequences, choices, loops, jumps and conditions.
#include <algorithm>

#include "core/compiler/function_compiler.h"
#include "core/ir/builder.h"
#include "core/vm/vm.h"

namespace polyscript::compiler {
namespace {

using ir::Op;

Field label_field(const ir::Label& label) { return {Field::kLabel, label.target}; }

uint8_t outcome(bool truth) { return truth ? ir::kMayBeTrue : ir::kMayBeFalse; }

}  // namespace

void FunctionCompiler::sequence(const Node& node, Target target) {
  for (const Node* item : node.children()) {
    if (item->op == Op::kLabel) {
      item->label->target = code_.new_label().value;
      item->label->temporaries = next_temporary();
    }
  }
  for (size_t i = 0; i < node.count; ++i) {
    if (node[i].op == Op::kLabel) {
      code_.bind(label_field(*node[i].label), node[i].label->used);
    } else {
      into(node[i], i + 1 == node.count ? target : Target::nowhere());
    }
  }
  for (const Node* item : node.children()) {
    if (item->op == Op::kLabel) {
      item->label->temporaries = -1;
    }
  }
  if (node.count == 0 || node.last().op == Op::kLabel) {
    deliver_constant(Value::nil(), target);
  }
}

// The label of a goto that has no temporaries to release on its way.
std::optional<Field> FunctionCompiler::direct_jump(const Node& start) const {
  const Node& node = simplified(start);
  if (node.op != Op::kGoto || node.label->temporaries < 0 ||
      std::count(temporaries_.begin() + (node.label->temporaries - first_temporary_),
                 temporaries_.end(), 1) > 0) {
    return std::nullopt;
  }
  return label_field(*node.label);
}

void FunctionCompiler::go_to(const Node& node) {
  if (node.label->temporaries < 0) {
    fail_syntax(node.span, "this jumps into a block from outside it");
  }
  drop_temporaries(node.label->temporaries);
  code_.emit({Opcode::kJump, label_field(*node.label)}, node.span);
}

void FunctionCompiler::choice(const Node& node, Target target) {
  const Field end = code_.new_label();
  for (size_t i = 0; i + 1 < node.count; i += 2) {
    const Node& value = simplified(node[i + 1]);
    if (const std::optional<Field> label = direct_jump(value)) {
      branch(node[i], true, *label);
    } else if (value.op == Op::kConstant && target.kind == Target::kNowhere) {
      branch(node[i], true, end);
    } else {
      const Field next = code_.new_label();
      branch(node[i], false, next);
      into(node[i + 1], target);
      const bool nothing_else = i + 3 == node.count && target.kind == Target::kNowhere &&
                                simplified(node.last()).op == Op::kConstant;
      if (!nothing_else) {
        code_.emit({Opcode::kJump, end});
      }
      code_.bind(next);
    }
  }
  into(node.last(), target);
  code_.bind(end);
}

// The test stands last, so that a pass takes one jump.
void FunctionCompiler::loop(const Node& node) {
  if ((node[0].outcomes & ir::kMayBeTrue) == 0) {
    return into(node[0], Target::nowhere());
  }
  const Field top = code_.new_label();
  const Field test = code_.new_label();
  if (node[0].op != Op::kConstant) {
    code_.emit({Opcode::kJump, test}, node.span);
  }
  code_.bind(top, /*jumped_to_later=*/true);
  into(node[1], Target::nowhere());
  into(node[2], Target::nowhere());
  code_.bind(test);
  code_.blame(node.span);
  branch(node[0], true, top);
}

// The variable itself is the counter if nothing else can change it.
void FunctionCompiler::counted_loop(const Node& node) {
  const Variable& variable = *node.variable;
  const Operand from = temporary(node[0]);
  const Operand to = temporary(node[1]);
  const Field top = code_.new_label();
  const Field end = code_.new_label();
  code_.emit({Opcode::kJumpGreaterInt, end, from.field, to.field});
  const bool undisturbed =
      !variable.shared || ((node[2].effects & ir::kCalls) == 0 && variable.assigned == Tag::kInt);
  const bool counts = context_.optimise && in_register(variable) && undisturbed &&
                      (node[2].effects & variable.effect_bit()) == 0;
  if (counts) {
    put(variable, from, Tag::kInt);
  }
  code_.bind(top, code_.reachable());
  if (!counts) {
    put(variable, from, Tag::kInt);
  }
  into(node[2], Target::nowhere());
  code_.emit({Opcode::kCountUp, top, counts ? Field::reg(variable.slot) : from.field, to.field},
             node.span);
  code_.bind(end);
}

void FunctionCompiler::try_catch(const Node& node, Target target) {
  const Field end = code_.new_label();
  const uint32_t begin = code_.entry_point();
  into(node[0], target);
  code_.emit({Opcode::kJump, end});
  const uint32_t handler = code_.entry_point();
  const Target failure = new_temporary();
  const uint8_t catches = node.operation.variant;
  function_.compiled->handlers.push_back(
      {begin, handler, handler, static_cast<uint32_t>(failure.slot),
       (catches & static_cast<uint8_t>(ir::Catches::kErrors)) != 0,
       (catches & static_cast<uint8_t>(ir::Catches::kPanics)) != 0});
  bind_scoped(*node.variable, {failure.field()});
  into(node[1], target);
  drop_temporaries(failure.slot);
  code_.bind(end);
}

// The top level's variables stay, as functions may run after it.
void FunctionCompiler::leave(Operand value, TypeSet types) {
  const Temporaries scope(*this);
  const bool top = &function_ == &context_.program.main();
  if (top && value.slot() < first_temporary_) {
    const Target copy = new_temporary();
    deliver(value, types, copy);
    value = {copy.field()};
  }
  drop_temporaries(first_temporary_, value.slot());
  const int32_t released = top ? 0 : slots_to_release_;
  const bool scalar = context_.optimise && released == 0 && !types.meets(kObjectTypes);
  code_.emit(
      {scalar ? Opcode::kReturnScalar : Opcode::kReturn, {}, value.field, Field::number(released)});
}

// After code that inference has found never to finish.
void FunctionCompiler::never_continues() {
  if (code_.reachable()) {
    if (context_.trap.is_nil()) {
      context_.trap = make_native<Failure>(
          ValueError(ScriptError("internal error: this code should be unreachable"), {}));
    }
    code_.emit({.opcode = Opcode::kFail, .c = code_.constant(context_.trap)});
  }
}

void FunctionCompiler::branch_on_choice(const Node& node, bool when, Field label, Span whole) {
  const Field end = code_.new_label();
  for (size_t i = 0; i + 1 < node.count; i += 2) {
    const Node& value = simplified(node[i + 1]);
    if (const std::optional<bool> known = known_truth(value)) {
      // The last condition before a known last resort needs only one jump.
      const std::optional<bool> otherwise = known_truth(simplified(node.last()));
      if (i + 3 == node.count && otherwise.has_value() && *otherwise != *known) {
        branch(node[i], *known == when, label);
        return code_.bind(end);
      }
      branch(node[i], true, *known == when ? label : end);
    } else {
      const Field next = code_.new_label();
      branch(node[i], false, next);
      branch(node[i + 1], when, label, whole);
      code_.emit({Opcode::kJump, end});
      code_.bind(next);
    }
  }
  branch(node.last(), when, label, whole);
  code_.bind(end);
}

std::optional<bool> FunctionCompiler::known_truth(const Node& node) {
  return node.op == Op::kConstant && node.constant->is(Tag::kBool | Tag::kInt)
             ? std::optional(node.constant->as_bool())
             : std::nullopt;
}

void FunctionCompiler::branch(const Node& start, bool when, Field label,
                              std::optional<Span> whole) {
  if (!code_.reachable()) {
    return;
  }
  check_stack("this code", start.span);
  const Node& node = simplified(start);
  const Temporaries scope(*this);
  if (node.op == Op::kNot) {
    return branch(node[0], !when, label);
  }
  if (node.op == Op::kAnd || node.op == Op::kOr) {
    const bool decides = node.op == Op::kOr;
    const Field end = code_.new_label();
    for (size_t i = 0; i + 1 < node.count; ++i) {
      branch(node[i], decides, decides == when ? label : end);
    }
    if (node.count > 0) {
      branch(node.last(), when, label);
    } else if (decides != when) {
      code_.emit({Opcode::kJump, label});
    }
    return code_.bind(end);
  }
  if (node.outcomes != (ir::kMayBeTrue | ir::kMayBeFalse)) {
    const bool is_test =
        node.op == Op::kIs || (node.op == Op::kBinary && is_comparison(node.operation.op));
    for (const Node* part : is_test ? node.children() : std::span<Node* const>()) {
      into(*part, Target::nowhere());
    }
    if (!is_test) {
      into(node, Target::nowhere());
    }
    if (node.outcomes == 0) {
      never_continues();
    } else if (node.outcomes == outcome(when)) {
      code_.emit({Opcode::kJump, label});
    }
    return;
  }
  if (node.op == Op::kIs) {
    const Operand value = operand(node[0]);
    const uint32_t types = when ? node.types.bits() : ~node.types.bits();
    return code_.emit(
        {Opcode::kJumpType, label, value.field, Field::number(types), value.drop_flag(kDropB)});
  }
  if (node.op == Op::kBinary && is_comparison(node.operation.op)) {
    return compare(node, when, label);
  }
  if (node.op == Op::kIf && context_.optimise) {
    return branch_on_choice(node, when, label, whole.value_or(start.span));
  }
  const Operand value = operand(start, 0, kOrUnchecked);
  emit_checking({when ? Opcode::kJumpTrue : Opcode::kJumpFalse,
                 label,
                 value.field,
                 {},
                 value.drop_flag(kDropB)},
                whole.value_or(start.span), value);
}

void FunctionCompiler::truth_value(const Node& node, Target target) {
  const Field no = code_.new_label();
  const Field end = code_.new_label();
  branch(node, false, no);
  deliver_constant(Value::boolean(true), target);
  code_.emit({Opcode::kJump, end});
  code_.bind(no);
  deliver_constant(Value::boolean(false), target);
  code_.bind(end);
}

}  // namespace polyscript::compiler
