#include "core/compiler/assembler.h"

#include "core/source/error.h"

namespace polyscript::compiler {
namespace {

// Offsets in bytes must fit an operand.
constexpr size_t kMaxSlots = INT32_MAX / kSlotBytes;

bool ends_flow(Opcode opcode) {
  return opcode == Opcode::kJump || opcode == Opcode::kReturn || opcode == Opcode::kReturnScalar ||
         opcode == Opcode::kFail;
}

// The step that stands for `add` followed by `test`, or `add` itself.
Opcode fused_step(Opcode add, Opcode test) {
  const bool wide = add == Opcode::kAddInt64K;
  switch (test) {
    case Opcode::kJumpLess:
    case Opcode::kJumpLessInt:
      return wide ? Opcode::kStepLess64 : Opcode::kStepLess32;
    case Opcode::kJumpLessK:
    case Opcode::kJumpLessIntK:
      return wide ? Opcode::kStepLess64K : Opcode::kStepLess32K;
    case Opcode::kJumpLessEqual:
    case Opcode::kJumpLessEqualInt:
      return wide ? Opcode::kStepLessEqual64 : Opcode::kStepLessEqual32;
    case Opcode::kJumpLessEqualK:
    case Opcode::kJumpLessEqualIntK:
      return wide ? Opcode::kStepLessEqual64K : Opcode::kStepLessEqual32K;
    default:
      return add;
  }
}

Opcode fused_access(Opcode outer, Opcode inner) {
  if (inner == Opcode::kGetField) {
    return outer == Opcode::kIndex ? Opcode::kIndexGetField : outer;
  }
  return inner != Opcode::kIndex       ? outer
         : outer == Opcode::kGetGlobal ? Opcode::kGetGlobalIndex
         : outer == Opcode::kIndex     ? Opcode::kIndexIndex
         : outer == Opcode::kGetField  ? Opcode::kGetFieldIndex
                                       : outer;
}

}  // namespace

void Assembler::emit(const Draft& draft, Span span) {
  if (!reachable_) {
    return;
  }
  const auto place = [&](int32_t Instruction::*operand, Field field) {
    if (field.kind != Field::kNumber) {
      fixups_.push_back({position(), operand, field});
    }
    if (field.kind == Field::kLabel) {
      labels_[field.value].used = true;
    }
    return field.value;
  };
  function_.code.push_back({draft.opcode, draft.flags, draft.x, place(&Instruction::a, draft.a),
                            place(&Instruction::b, draft.b), place(&Instruction::c, draft.c)});
  blame(span);
  function_.spans.push_back(last_span_);
  reachable_ = !ends_flow(draft.opcode);
}

Field Assembler::new_label() {
  labels_.emplace_back();
  return {Field::kLabel, static_cast<int32_t>(labels_.size() - 1)};
}

void Assembler::bind(Field label, bool jumped_to_later) {
  const bool jumps_here = position() > last_entry_ &&
                          function_.code.back().opcode == Opcode::kJump &&
                          function_.code.back().a == label.value;
  if (jumps_here) {
    function_.code.pop_back();
    function_.spans.pop_back();
    fixups_.pop_back();
  }
  labels_[label.value].position = position();
  if (labels_[label.value].used || jumped_to_later) {
    entry_point();
  }
}

uint32_t Assembler::entry_point() {
  reachable_ = true;
  return last_entry_ = position();
}

Field Assembler::constant(const Value& value) {
  if (value.is_object()) {
    function_.constants.push_back(value);
  }
  reinterpret_cast<Value&>(literals_.emplace_back()).overwrite(value.tag(), value.as_int());
  return {Field::kLiteral, static_cast<int32_t>(literals_.size() - 1)};
}

// Only forwards, so that every loop keeps the jump at which it can be interrupted.
void Assembler::thread_jumps() {
  for (auto fixup = fixups_.rbegin(); fixup != fixups_.rend(); ++fixup) {
    Instruction& jump = at(fixup->instruction);
    if (fixup->field.kind == Field::kLabel && jump.a > 0) {
      const Instruction& next = jump.literal<Instruction>(jump.a);
      jump.a += next.opcode == Opcode::kJump && next.a > 0 ? next.a : 0;
    }
  }
}

// The second instruction of a pair stays as it is, for jumps and for the slow path.
void Assembler::fuse_pairs() {
  for (uint32_t i = 0; i + 1 < position(); ++i) {
    Instruction& first = at(i);
    const Instruction& second = at(i + 1);
    if (second.b != first.a) {
      continue;
    }
    if (first.opcode == Opcode::kAddInt32K || first.opcode == Opcode::kAddInt64K) {
      first.opcode = fused_step(first.opcode, second.opcode);
    } else if ((first.flags & kDropB) == 0 && (second.flags & kDropB) != 0) {
      first.opcode = fused_access(first.opcode, second.opcode);
    }
  }
}

void Assembler::finish(bool optimise) {
  const size_t count = position();
  if (count + literals_.size() > kMaxSlots) {
    fail_syntax(last_span_, "this function is too large");
  }
  for (const Fixup& fixup : fixups_) {
    const int64_t target = fixup.field.kind == Field::kLabel ? labels_[fixup.field.value].position
                                                             : count + fixup.field.value;
    at(fixup.instruction).*fixup.operand = (target - fixup.instruction) * kSlotBytes;
  }
  if (optimise) {
    thread_jumps();
    fuse_pairs();
  }
  function_.code.reserve(count + literals_.size());
  function_.code.insert(function_.code.end(), literals_.begin(), literals_.end());
}

}  // namespace polyscript::compiler
