// The interpreter loop: the short cut of each instruction, and the dispatch between them.
#include "core/vm/interpreter.h"

#include <functional>

#include "core/values/record.h"
#include "core/vm/places.h"
#include "core/vm/short_cuts.h"

// Its short names must not reach other headers.
#include "core/vm/handler_macros.h"

namespace polyscript {

using namespace short_cuts;

// clang-format off
// NOLINTNEXTLINE(bugprone-branch-clone)
void Interpreter::loop() {
#define POLYSCRIPT_HANDLER(name, operands) &&name,  // NOLINT(bugprone-macro-parentheses)
  static const void* const kHandlers[] = {POLYSCRIPT_OPCODES(POLYSCRIPT_HANDLER)};
#undef POLYSCRIPT_HANDLER

  const Watchdog& watchdog = watchdog_;
  Fiber* fiber = nullptr;
  const Instruction* pc = nullptr;
  Value* base = nullptr;
  const Value* callee = nullptr;
  RESUME();

attend_and_jump:
  SAVE();
  attend(/*may_switch=*/pc->a <= 0);
  RESUME();

  // Variables

Move:
  A = B;
  NEXT();
Take:
  A = std::move(B);
  NEXT();
MoveScalar:
  A.overwrite(B.tag(), B.as_int());
  NEXT();
Constant:
  A = K;
  NEXT();
ConstantScalar:
  A.overwrite(K.tag(), K.as_int());
  NEXT();
Drop:
  B.drop();
  NEXT();
GetGlobal:
  if (const Value& global = *pc->literal<Value*>(pc->c);
      global.tag() > Tag::kNil || !global.is(TypeSet::from_bits(pc->x))) [[likely]] {
    A = global;
    NEXT();
  }
  SLOWLY(check_requirements());
SetGlobal:
  store(*pc->literal<Value*>(pc->c), B, pc, kDropB);
  NEXT();
GlobalAddress:
  A = Value::address(pc->literal<Value*>(pc->c));
  NEXT();
Address:
  A = Value::address(&B);
  NEXT();
Box:
  SLOWLY(A = Cell::make(B); drop_if(B, pc, kDropB));
Load:
  READ(direct_target(B))
  SLOWLY(load());
Store:
  if (Value* target = direct_target(B)) [[likely]] {
    store(*target, C, pc, kDropC);
    drop_if(B, pc, kDropB);
    NEXT();
  }
  SLOWLY(vm_.store(B, C); drop_operands(base, pc));
Capture:
  A = B.as_closure().captures[pc->c];
  NEXT();
GetCapture:
  A = B.as_closure().captures[pc->c].as_cell().value;
  NEXT();
SetCapture:
  store(B.as_closure().captures[pc->c].as_cell().value, A, pc, kDropA);
  NEXT();
NewPath:
  SLOWLY(new_path());

  // Guards

Require:
  if (!B.is(TypeSet::from_bits(pc->c))) [[likely]] {
    NEXT();
  }
  SLOWLY(check_requirements());
Ensure:
  if (B.is(TypeSet::from_bits(pc->c))) [[likely]] {
    store(A, B, pc, kDropB);
    pc += pc->x;
  }
  NEXT();
Narrow:
  if (B.is_real()) {
    put_narrowed(A, B.as_real());
  } else {
    store(A, B, pc, kDropB);
  }
  NEXT();

  // Operators

Unary:
  if (B.is_int() && pc->operation().op == Operator::kNegate && pc->numbers() != Numbers::kNone) {
    A.replace(Tag::kInt, pc->numbers() >= Numbers::kInt64 ? wrap64(0 - bits_of(B)) : wrap32(0 - bits_of(B)));
    NEXT();
  }
  if (B.is_real() && pc->operation().op == Operator::kNegate && pc->numbers() >= Numbers::kInt64) {
    put_real(A, -B.as_real());
    NEXT();
  }
  SLOWLY(unary());
Binary:
  SLOWLY(binary(C));
BinaryK:
  SLOWLY(binary(K));
  ARITHMETIC_FAMILY(Add, +);
  ARITHMETIC_FAMILY(Subtract, -);
  ARITHMETIC_FAMILY(Multiply, *);
  WITH_K(DIVISION, Divide, divide, /);
  WITH_K(DIVISION, DivideNarrowing, divide_narrowing, /);
  WITH_K(DIVISION, Remainder, remainder_of, %);
DivideBy:
  if (B.is_int() && B.as_int() >= 0) [[likely]] {
    A.replace(Tag::kInt, quotient_by_reciprocal(B.as_int(), pc));
    NEXT();
  }
  goto DivideK;
RemainderBy:
  if (B.is_int() && B.as_int() >= 0) [[likely]] {
    A.replace(Tag::kInt, B.as_int() - quotient_by_reciprocal(B.as_int(), pc) * K.as_int());
    NEXT();
  }
  goto RemainderK;
  WITH_K(BITWISE, BitAnd, &);
  WITH_K(BITWISE, BitOr, |);
  WITH_K(BITWISE, BitXor, ^);
  WITH_K(SHIFT_32, ShiftLeft32, static_cast<uint64_t>(x) << y);
  WITH_K(SHIFT_32, ShiftRight32, x >> y);
  WITH_K(SHIFT_32, ShiftRightUnsigned32, static_cast<uint32_t>(x) >> y);
  WITH_K(SHIFT_64, ShiftLeft64, shifted_left);
  WITH_K(SHIFT_64, ShiftRight64, shifted_right);

  // Jumps

Jump:
  JUMP();
JumpTrue:
  if (is_plain_condition(B)) [[likely]] {
    JUMP_IF(B.as_bool());
  }
  SAVE();
  JUMP_IF(truth());
JumpFalse:
  if (is_plain_condition(B)) [[likely]] {
    JUMP_IF(!B.as_bool());
  }
  SAVE();
  JUMP_IF(!truth());
JumpType: {
  const bool among = B.is(TypeSet::from_bits(pc->c));
  drop_if(B, pc, kDropB);
  JUMP_IF(among);
}
  WITH_K(COMPARE_SLOWLY, JumpCompare, );
  WITH_K(EQUALITY, JumpEqual, ==);
  WITH_K(EQUALITY, JumpNotEqual, !=);
  WITH_K(INT_COMPARISON, JumpEqualInt, ==);
  WITH_K(INT_COMPARISON, JumpNotEqualInt, !=);
  ORDER_FAMILY(JumpLess, <);
  ORDER_FAMILY(JumpLessEqual, <=);
  ORDER_FAMILY(JumpGreater, >);
  ORDER_FAMILY(JumpGreaterEqual, >=);
CountUp:
  if (B.as_int() < C.as_int()) [[likely]] {
    B.overwrite_bits(B.as_int() + 1);
    JUMP();
  }
  NEXT();
  WITH_K(STEP, StepLess32, wrap32, <);
  WITH_K(STEP, StepLessEqual32, wrap32, <=);
  WITH_K(STEP, StepLess64, wrap64, <);
  WITH_K(STEP, StepLessEqual64, wrap64, <=);

  // Containers

NewArray:
ExtendArray:
  SLOWLY(new_array());
NewRecord:
  SLOWLY(new_record());
  WITH_K(INDEX, Index, );
  WITH_K(ITEM, Item, );
  WITH_K(STORE_INDEX, StoreIndex, );
  WITH_K(STORE_ITEM, StoreItem, );
Member:
  if (const Value* root = root_of<false>(base, pc)) [[likely]] {
    if (const Value* found = find_remembered<false>(*root, pc + 1)) [[likely]] {
      A = *found;
      ++pc;
      NEXT();
    }
  }
  goto Element;
StoreMember:
  if (const Value* root = A.is_array() ? nullptr : root_of<true>(base, pc)) [[likely]] {
    if (Value* found = find_remembered<true>(*root, pc + 1)) [[likely]] {
      store(*found, A, pc, kDropA);
      ++pc;
      NEXT();
    }
  }
  goto StoreElement;
Element2:
  if (const Value* row = item_at(B, NEXT_C)) [[likely]] {
    if (const Value* found = item_at(*row, slot_at(base, pc[2].c))) [[likely]] {
      A = *found;
      pc += 2;
      NEXT();
    }
  }
  goto Element;
ElementBehind:
  if (const Value* found = B.is(Tag::kAddress) ? item_at(*B.as_address(), NEXT_C) : nullptr) [[likely]] {
    A = *found;
    ++pc;
    NEXT();
  }
Element:
  if (const Value* found = (pc->flags & (kDropB | kPeek)) == 0 ? find_element<false>(base, pc) : nullptr) [[likely]] {
    A = *found;
    drop_keys(base, pc);
  } else {
    SAVE();
    element();
  }
  pc += pc->x;
  NEXT();
StoreElement:
  // A variable's array may be the very one that is written to, which must then be copied.
  if (Value* found = (pc->flags & kDropB) == 0 ? find_element<true>(base, pc) : nullptr;
      found && (!A.is_array() || (pc->flags & kDropA) != 0)) [[likely]] {
    store(*found, A, pc, kDropA);
    drop_keys(base, pc);
  } else {
    SAVE();
    store_element();
  }
  pc += pc->x;
Key:
KeyK:
  NEXT();
GetField:
  READ(cached_field(B, pc))
  SLOWLY(get_field());
SetField:
  if (Value* found = cached_field(B, pc); found && A.is(pc->literal<FieldSite>(pc->c).accepts)) [[likely]] {
    store(*found, A, pc, kDropA);
    drop_if(B, pc, kDropB);
    NEXT();
  }
  SLOWLY(set_field());
GetGlobalIndex:
  FUSED(pc->literal<Value*>(pc->c), item_at(*outer, NEXT_C), GetGlobal);
IndexIndex:
  FUSED(item_at(B, C), item_at(*outer, NEXT_C), Index);
GetFieldIndex:
  FUSED(cached_field(B, pc), item_at(*outer, NEXT_C), GetField);
IndexGetField:
  FUSED(item_at(B, C), cached_field(*outer, pc + 1), Index);

  // Calls

NewClosure:
  SLOWLY(new_closure());
Call:
  if (const CallTarget& target = pc->literal<CallTarget>(pc->c);
      fits(*fiber, &B, target.frame_bytes) && watchdog.pending() == 0) [[likely]] {
    base = link_frame(&B, pc);
    pc = target.entry;
    DISPATCH();
  }
  SAVE();
  call_in_new_segment();
  RESUME();
CallMethod:
  if (const Type* type = type_of_receiver(B)) [[likely]] {
    const Vm::CachedMethod& cached = vm_.methods_[method_hash(type, K) % Vm::kMethodCacheSize];
    if (cached.type == type && cached.name == K.as_object()) [[likely]] {
      callee = &cached.function;
      goto call_callee;
    }
  }
  SAVE();
  call_method();
  RESUME();
CallValue:
  callee = &C;
call_callee:
  if (const Function* code = callee->is(Tag::kFunction) ? callee->as_closure().code : nullptr;
      code && code->plain_count == pc->x && fits(*fiber, &B, code->frame_bytes) &&
      watchdog.pending() == 0) [[likely]] {
    base = &B;
    if (code->closure_slot >= 0) {
      base[code->closure_slot] = *callee;
    }
    base[-1].drop();
    link_frame(base, pc);
    pc = code->entry;
    DISPATCH();
  }
  SAVE();
  call_function(*callee, &B, pc->x);
  RESUME();
Length:
  if (B.is_array() || B.is_string()) [[likely]] {
    put_count(base, pc, B.is_array() ? B.as_array().size() : B.as_string().size());
    NEXT();
  }
  goto CallBuiltin;
CharacterCount:
  if (B.is_array() || B.is_string()) [[likely]] {
    put_count(base, pc, B.is_array() ? B.as_array().size() : B.as_string().character_count());
    NEXT();
  }
  goto CallBuiltin;
ToReal:
  if (B.is(kNumberTypes)) [[likely]] {
    put_real(A, B.as_number());
    NEXT();
  }
  goto CallBuiltin;
ToInteger:
  if (const Tag tag = pc->literal<const Builtin*>(pc->c)->returns.first(); B.is(kIntegerTypes)) [[likely]] {
    A.replace(tag, wrapped(B.as_int(), tag));
    NEXT();
  } else if (B.is_real() && __builtin_fabs(B.as_real()) < 0x1p63) {
    A.replace(tag, wrapped(static_cast<int64_t>(B.as_real()), tag));
    NEXT();
  }
  goto CallBuiltin;
ToDecimal:
  if (B.is_int()) [[likely]] {
    SLOWLY(A = String::decimal(B.as_int()));
  }
  goto CallBuiltin;
CallGuarded:
  SAVE();
  require_access(vm_.host_, *pc->literal<const Builtin*>(pc->c));
CallBuiltin:
  SAVE();
  if (call_builtin(base, pc)) [[likely]] {
    NEXT();
  }
  wait_or_raise();
  RESUME();
Return: {
  const Tag tag = B.tag();
  const int64_t bits = B.as_int();
  B.forget();
  for (Value* slot = base + pc->c; slot != base;) {
    (--slot)->drop();
  }
  leave_frame(base, pc);
  A.replace(tag, bits);
  NEXT();
}
ReturnScalar: {
  const Tag tag = B.tag();
  const int64_t bits = B.as_int();
  leave_frame(base, pc);
  A.replace(tag, bits);
  NEXT();
}
Fail:
  SAVE();
  throw ScriptError(native_as<Failure>(K)->error);

LeaveSegment: {
  Segment& segment = *fiber->stack.top();
  base = segment.caller_base;
  pc = segment.caller_pc;
  fiber->stack.pop();
  A = std::move(segment.result());
  NEXT();
}
LeaveVm:
  SAVE();
  if (leave_vm()) {
    return;
  }
  RESUME();
EndFiber:
  end_fiber();
  RESUME();
}
// clang-format on

POLYSCRIPT_INLINE bool Interpreter::call_builtin(Value* base, const Instruction* pc) {
  const Builtin& builtin = *pc->literal<const Builtin*>(pc->c);
  Value* arguments = &B;
  Call call(vm_, builtin, arguments, pc->x);
  if ((pc->flags & kReplaces) != 0) [[unlikely]] {
    call.first_holders_ = arguments[pc->x].identical(arguments[0]) ? 2 : 1;
    arguments[pc->x].drop();
  } else if ((pc->flags & kDropB) == 0) {
    call.first_holders_ = 0;
  }
  Value result = builtin.run(call);
  if (result.is(Tag::kUnset)) [[unlikely]] {
    return false;
  }
  if ((pc->flags & kDropB) != 0) {
    for (size_t i = 0; i < pc->x; ++i) {
      arguments[i].drop();
    }
  }
  A = std::move(result);
  return true;
}

}  // namespace polyscript
