// The shapes that handlers in the interpreter's loop share. They use its variables and labels, so
// only interpreter.cpp includes this, and last.
#pragma once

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

#define SIZED(right) vm_.integer_sites_.find(pc, B.tag(), right.tag())
#define SIZED_OR_SLOWLY(right, applies, result)                     \
  if (const Tag* tag = SIZED(right); tag != nullptr && (applies)) { \
    A.replace(*tag, wrapped(result, *tag));                         \
    NEXT();                                                         \
  }                                                                 \
  SLOWLY(binary(right))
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
    SIZED_OR_SLOWLY(right, true, bits_of(B) op bits_of(right)); \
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
#define DIVISION(right, attempt, op)                                                   \
  if (attempt(A, B, right, pc)) [[likely]] {                                           \
    NEXT();                                                                            \
  }                                                                                    \
  SIZED_OR_SLOWLY(right, divide_plainly(B, right, *tag),                               \
                  fit_32_bits(B, right) ? static_cast<uint32_t>(B.as_int())            \
                                              op static_cast<uint32_t>(right.as_int()) \
                                        : bits_of(B) op bits_of(right))
#define BITWISE(right, op)                              \
  if (B.is_int() && right.is_int()) [[likely]] {        \
    A.replace(Tag::kInt, B.as_int() op right.as_int()); \
    NEXT();                                             \
  }                                                     \
  SIZED_OR_SLOWLY(right, true, bits_of(B) op bits_of(right))
#define SHIFT_32(right, result)                            \
  if (B.is_int() && right.is_int()) [[likely]] {           \
    const int64_t x = B.as_int(), y = right.as_int() & 31; \
    A.replace(Tag::kInt, wrap32(result));                  \
    NEXT();                                                \
  }                                                        \
  SLOWLY(binary(right))
#define SHIFT_64(right, shift) SIZED_OR_SLOWLY(right, bits_of(right) < 64, shift(B, right.as_int()))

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
  if (B.tag() == right.tag() && B.is(kWideUnsigned | Tag::kBool)) {                    \
    JUMP_IF(B.as_int() op right.as_int());                                             \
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

#define READ(place)                            \
  if (const Value* found = place) [[likely]] { \
    put_part(base, pc, *found);                \
    NEXT();                                    \
  }
#define INDEX(key, unused)                         \
  READ(item_at(B, key))                            \
  if (const Value* found = entry_at(B, key, pc)) { \
    const Value entry = *found;                    \
    drop_operands(base, pc);                       \
    A = entry;                                     \
  } else {                                         \
    SAVE();                                        \
    index(key);                                    \
  }                                                \
  NEXT()
#define ITEM(key, unused) \
  READ(item_at(B, key))   \
  SLOWLY(item(key))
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
