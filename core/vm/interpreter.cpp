// The interpreter loop: the short cut of each instruction, and the dispatch between them.
#include "core/vm/interpreter.h"

#include <functional>

#include "core/values/record.h"
#include "core/vm/places.h"
#include "core/vm/short_cuts.h"

namespace polyscript {

using namespace short_cuts;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and operators.

#define A slot_at(base, pc->a)
#define B slot_at(base, pc->b)
#define C slot_at(base, pc->c)
#define K pc->literal<const Value>(pc->c)

#define DISPATCH() goto* kHandlers[static_cast<uint8_t>(pc->opcode)]
#define NEXT() \
  ++pc;        \
  DISPATCH()
// Anything that can throw, or look at the fiber, needs this first.
#define SAVE() (fiber->pc = pc, fiber->base = base)
#define SLOWLY(action) \
  SAVE();              \
  action;              \
  NEXT()
#define RESUME()          \
  fiber = &this->fiber(); \
  pc = fiber->pc;         \
  base = fiber->base;     \
  DISPATCH()

#define JUMP()                                 \
  if (watchdog.pending() != 0) [[unlikely]] {  \
    goto attend_and_jump;                      \
  }                                            \
  pc = &pc->literal<const Instruction>(pc->a); \
  DISPATCH()
#define JUMP_IF(condition) \
  if (condition) {         \
    JUMP();                \
  }                        \
  NEXT()

// An instruction and its twin that takes a constant.
#define WITH_K(handler, name, ...) \
  name:                            \
  handler(C, __VA_ARGS__);         \
  name##K : handler(K, __VA_ARGS__)

#define ARITHMETIC(right, wrap, op, put_real)                   \
  {                                                             \
    if (B.is_int() && right.is_int()) {                         \
      A.replace(Tag::kInt, wrap(bits_of(B) op bits_of(right))); \
      NEXT();                                                   \
    }                                                           \
    if (double x, y; as_reals(B, right, pc, x, y)) [[likely]] { \
      put_real(A, x op y);                                      \
      NEXT();                                                   \
    }                                                           \
    SLOWLY(binary(right));                                      \
  }
#define INT_ARITHMETIC(right, wrap, op)                       \
  A.overwrite(Tag::kInt, wrap(bits_of(B) op bits_of(right))); \
  NEXT()
#define REAL_ARITHMETIC(right, unused, op)                                              \
  A.overwrite(Tag::kReal, __builtin_bit_cast(int64_t, B.as_real() op right.as_real())); \
  NEXT()
#define NUMBER_ARITHMETIC(right, unused, op)                      \
  if (B.is_real() || right.is_real()) [[likely]] {                \
    const double result = real_of(B) op real_of(right);           \
    if (may_be_whole(result)) [[unlikely]] {                      \
      A = Value::narrowed(result);                                \
      NEXT();                                                     \
    }                                                             \
    A.overwrite(Tag::kReal, __builtin_bit_cast(int64_t, result)); \
    NEXT();                                                       \
  }                                                               \
  INT_ARITHMETIC(right, wrap32, op)
#define ARITHMETIC_FAMILY(name, op)                              \
  WITH_K(ARITHMETIC, name##32, wrap32, op, put_real);            \
  WITH_K(ARITHMETIC, name##64, wrap64, op, put_real);            \
  WITH_K(ARITHMETIC, name##Narrowing, wrap32, op, put_narrowed); \
  WITH_K(INT_ARITHMETIC, name##Int32, wrap32, op);               \
  WITH_K(INT_ARITHMETIC, name##Int64, wrap64, op);               \
  WITH_K(NUMBER_ARITHMETIC, name##Number, , op);                 \
  WITH_K(REAL_ARITHMETIC, name##Real, , op)

// `attempt` is a function of short_cuts.h.
#define TRY_BINARY(right, attempt)           \
  if (attempt(A, B, right, pc)) [[likely]] { \
    NEXT();                                  \
  }                                          \
  SLOWLY(binary(right))
#define ON_INTEGERS(right, result)                    \
  if (B.is_int() && right.is_int()) [[likely]] {      \
    const int64_t x = B.as_int(), y = right.as_int(); \
    A.replace(Tag::kInt, result);                     \
    NEXT();                                           \
  }                                                   \
  SLOWLY(binary(right))

#define COMPARE_SLOWLY(right, unused) \
  SAVE();                             \
  JUMP_IF(compare(right))
#define ORDER(right, op)                                                                 \
  if (B.is_int() && right.is_int()) {                                                    \
    JUMP_IF(B.as_int() op right.as_int());                                               \
  }                                                                                      \
  if (double x, y; as_reals(B, right, pc, x, y)) [[likely]] {                            \
    JUMP_IF(x op y || inverted_nan(x, y, pc));                                           \
  }                                                                                      \
  if (are_alike_integers(B, right, pc)) {                                                \
    JUMP_IF(B.as_int() op right.as_int());                                               \
  }                                                                                      \
  if (B.is_string() && right.is_string() && pc->numbers() != Numbers::kInt32Narrowing) { \
    const int order = order_of_bytes(B.text(), right.text());                            \
    drop_operands(base, pc);                                                             \
    JUMP_IF(order op 0);                                                                 \
  }                                                                                      \
  COMPARE_SLOWLY(right, )
#define EQUALITY(right, op)                                                            \
  if ((B.is_int() && right.is_int()) || are_alike_integers(B, right, pc)) [[likely]] { \
    JUMP_IF(B.as_int() op right.as_int());                                             \
  }                                                                                    \
  if (B.is_string() && right.is_string()) {                                            \
    const bool same = B.as_string().equals(right.as_string());                         \
    drop_operands(base, pc);                                                           \
    JUMP_IF(same op true);                                                             \
  }                                                                                    \
  COMPARE_SLOWLY(right, )
#define INT_COMPARISON(right, op) JUMP_IF(B.as_int() op right.as_int())
#define REAL_ORDER(right, op) \
  JUMP_IF(B.as_real() op right.as_real() || inverted_nan(B.as_real(), right.as_real(), pc))
#define ORDER_FAMILY(name, op)           \
  WITH_K(ORDER, name, op);               \
  WITH_K(INT_COMPARISON, name##Int, op); \
  WITH_K(REAL_ORDER, name##Real, op)
#define STEP(limit, wrap, op)                              \
  {                                                        \
    const int64_t counter = wrap(bits_of(B) + bits_of(K)); \
    A.overwrite(Tag::kInt, counter);                       \
    ++pc;                                                  \
    if (limit.is_int()) [[likely]] {                       \
      JUMP_IF(counter op limit.as_int());                  \
    }                                                      \
    DISPATCH();                                            \
  }

#define READ_ITEM(key, slow_path)                        \
  if (const Value* found = item_at(B, key)) [[likely]] { \
    put_part(base, pc, *found);                          \
    NEXT();                                              \
  }                                                      \
  SLOWLY(slow_path(key))
#define STORE_INDEX(value, unused)                                                     \
  if (Value* found = item_at(A, B); found && A.as_array().accepts(value)) [[likely]] { \
    store(*found, value, pc, kDropC);                                                  \
    drop_if(A, pc, kDropA);                                                            \
    NEXT();                                                                            \
  }                                                                                    \
  SLOWLY(store_index(value))
#define STORE_ITEM(value, unused)                                                            \
  if (Value* found = item_at(A, B); found && A.as_object()->references == 1 && &value != &A) \
      [[likely]] {                                                                           \
    store(*found, value, pc, kDropC);                                                        \
    NEXT();                                                                                  \
  }                                                                                          \
  SLOWLY(store_item(value))

// `part` is what this instruction yields, or null; `next` finds a part of that for the next one.
#define FUSED(part, next, plain)                \
  if (const Value* outer = part) [[likely]] {   \
    if (const Value* found = next) [[likely]] { \
      ++pc;                                     \
      A = *found;                               \
      NEXT();                                   \
    }                                           \
  }                                             \
  goto plain
#define NEXT_C slot_at(base, pc[1].c)

// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
// NOLINTNEXTLINE(bugprone-branch-clone)
void Interpreter::loop() {
#define POLYSCRIPT_HANDLER(name, operands) &&name,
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
  if (const Value* target = direct_target(B)) [[likely]] {
    put_part(base, pc, *target);
    NEXT();
  }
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
  WITH_K(TRY_BINARY, Divide, divide);
  WITH_K(TRY_BINARY, DivideNarrowing, divide_narrowing);
  WITH_K(TRY_BINARY, Remainder, remainder_of);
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
  WITH_K(ON_INTEGERS, BitAnd, x & y);
  WITH_K(ON_INTEGERS, BitOr, x | y);
  WITH_K(ON_INTEGERS, BitXor, x ^ y);
  WITH_K(ON_INTEGERS, ShiftLeft32, wrap32(static_cast<uint64_t>(x) << (y & 31)));
  WITH_K(ON_INTEGERS, ShiftRight32, x >> (y & 31));
  WITH_K(ON_INTEGERS, ShiftRightUnsigned32, wrap32(static_cast<uint32_t>(x) >> (y & 31)));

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
  WITH_K(READ_ITEM, Index, index);
  WITH_K(READ_ITEM, Item, item);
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
  if (const Value* found = (pc->flags & (kDropB | kForWriting)) == 0 ? find_element<false>(base, pc) : nullptr) [[likely]] {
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
  if (const Value* found = cached_field(B, pc)) [[likely]] {
    put_part(base, pc, *found);
    NEXT();
  }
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
  switch_fiber();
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
