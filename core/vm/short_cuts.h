// The pieces of the interpreter's short cuts. None throws, and none runs a dialect's code.
#pragma once

#include <cstdint>

#include "core/values/integers.h"
#include "core/values/map.h"
#include "core/values/record.h"
#include "core/vm/bytecode.h"
#include "core/vm/places.h"
#include "core/vm/scheduler.h"

namespace polyscript::short_cuts {

using Pc = const Instruction*;

// Operands

POLYSCRIPT_INLINE void drop_if(Value& operand, Pc pc, uint8_t flag) {
  if ((pc->flags & flag) != 0) {
    operand.drop();
  }
}

POLYSCRIPT_INLINE void drop_operands(Value* base, Pc pc) {
  if ((pc->flags & (kDropA | kDropB | kDropC)) != 0) {
    if ((pc->flags & kDropA) != 0) {
      slot_at(base, pc->a).drop();
    }
    if ((pc->flags & kDropB) != 0) {
      slot_at(base, pc->b).drop();
    }
    if ((pc->flags & kDropC) != 0) {
      slot_at(base, pc->c).drop();
    }
  }
}

// Copies an operand, or moves it if `flag` says that this is its last use.
POLYSCRIPT_INLINE void store(Value& target, const Value& operand, Pc pc, uint8_t flag) {
  const Tag tag = operand.tag();
  if (operand.is_object()) {
    if ((pc->flags & flag) != 0) {
      const_cast<Value&>(operand).forget();
    } else {
      ++operand.as_object()->references;
    }
  }
  target.replace(tag, operand.as_int());
}

// The result is a part of operand b, which may be freed in the process.
POLYSCRIPT_INLINE void put_part(Value* base, Pc pc, const Value& part) {
  slot_at(base, pc->a) = part;
  drop_if(slot_at(base, pc->b), pc, kDropB);
}

POLYSCRIPT_INLINE void put_count(Value* base, Pc pc, size_t count) {
  drop_if(slot_at(base, pc->b), pc, kDropB);
  slot_at(base, pc->a).replace(Tag::kInt, count);
}

// Numbers

POLYSCRIPT_INLINE uint64_t bits_of(const Value& integer) { return integer.as_int(); }
POLYSCRIPT_INLINE int64_t wrap32(uint64_t bits) { return static_cast<int32_t>(bits); }
POLYSCRIPT_INLINE int64_t wrap64(uint64_t bits) { return static_cast<int64_t>(bits); }

POLYSCRIPT_INLINE bool is_plain_condition(const Value& value) {
  return value.is(Tag::kBool) || value.is_int();
}

// Of a kInt or a kReal.
POLYSCRIPT_INLINE double real_of(const Value& number) {
  if (number.is_real()) [[likely]] {
    return number.as_real();
  }
  return static_cast<double>(number.as_int());
}

// For two operands that are not both integers.
POLYSCRIPT_INLINE bool as_reals(const Value& left, const Value& right, Pc pc, double& x,
                                double& y) {
  if (left.is_real()) [[likely]] {
    x = left.as_real();
    if (right.is_real()) [[likely]] {
      y = right.as_real();
      return true;
    }
    y = static_cast<double>(right.as_int());
    return right.is_int() && pc->numbers() != Numbers::kInt64Unmixed;
  }
  x = static_cast<double>(left.as_int());
  y = right.as_real();
  return left.is_int() && right.is_real() && pc->numbers() != Numbers::kInt64Unmixed;
}

// Two integers of one size, held in a way that orders them rightly.
POLYSCRIPT_INLINE bool are_alike_integers(const Value& left, const Value& right, Pc pc) {
  constexpr TypeSet kOrdered = Tag::kInt8 | Tag::kInt16 | Tag::kInt32 | Tag::kInt64 | Tag::kUInt8 |
                               Tag::kUInt16 | Tag::kUInt32 | Tag::kInt;
  return left.is(kOrdered) &&
         (left.tag() == right.tag() || (right.is_int() && pc->numbers() != Numbers::kInt64Unmixed));
}

POLYSCRIPT_INLINE int order_of_bytes(std::string_view left, std::string_view right) {
  if (!left.empty() && !right.empty() && (left[0] != right[0] || left.size() + right.size() == 2)) {
    return static_cast<uint8_t>(left[0]) - static_cast<uint8_t>(right[0]);
  }
  return left.compare(right);
}

POLYSCRIPT_INLINE bool inverted_nan(double x, double y, Pc pc) {
  return __builtin_expect(__builtin_isunordered(x, y), 0) != 0 && (pc->flags & kInverted) != 0;
}

POLYSCRIPT_INLINE void put_real(Value& target, double real) {
  target.replace(Tag::kReal, __builtin_bit_cast(int64_t, real));
}

// A whole number that fits 32 bits has none of a double's lowest 21 bits set, which rules out most
// reals with one test.
POLYSCRIPT_INLINE bool may_be_whole(double real) {
  return (__builtin_bit_cast(uint64_t, real) & 0x1FFFFF) == 0;
}

POLYSCRIPT_INLINE void put_narrowed(Value& target, double real) {
  if (may_be_whole(real)) [[unlikely]] {
    target = Value::narrowed(real);
  } else {
    put_real(target, real);
  }
}

// A 64-bit division takes several times as long as a 32-bit one on many processors.
POLYSCRIPT_INLINE bool fit_32_bits(const Value& left, const Value& right) {
  return ((bits_of(left) | bits_of(right)) >> 32) == 0;
}

POLYSCRIPT_INLINE bool divide(Value& target, const Value& left, const Value& right, Pc pc) {
  if (left.is_int() && right.is_int()) {
    if (right.as_int() <= 0) {
      return false;
    }
    target.replace(Tag::kInt, fit_32_bits(left, right) ? static_cast<uint32_t>(left.as_int()) /
                                                             static_cast<uint32_t>(right.as_int())
                                                       : left.as_int() / right.as_int());
    return true;
  }
  double x = 0;
  double y = 0;
  if (!as_reals(left, right, pc, x, y) || y == 0) {
    return false;
  }
  put_real(target, x / y);
  return true;
}

// Two 32-bit integers give a whole double only if they divide exactly.
POLYSCRIPT_INLINE bool divide_narrowing(Value& target, const Value& left, const Value& right, Pc) {
  if (!left.is(kNumberTypes) || !right.is(kNumberTypes)) {
    return false;
  }
  const double divisor = right.as_number();
  if (divisor == 0 || divisor == -1) {
    return false;
  }
  put_narrowed(target, left.as_number() / divisor);
  return true;
}

POLYSCRIPT_INLINE bool remainder_of(Value& target, const Value& left, const Value& right, Pc) {
  if (!left.is_int() || !right.is_int() || right.as_int() <= 0) {
    return false;
  }
  target.replace(Tag::kInt, fit_32_bits(left, right) ? static_cast<uint32_t>(left.as_int()) %
                                                           static_cast<uint32_t>(right.as_int())
                                                     : left.as_int() % right.as_int());
  return true;
}

// Whether dividing two sized integers needs no thought about signs, sizes or zero.
POLYSCRIPT_INLINE bool divide_plainly(const Value& left, const Value& right, Tag tag) {
  const uint64_t either = bits_of(left) | bits_of(right);
  return right.as_int() != 0 && wrap64(either) >= 0 && wrapped(either, tag) == wrap64(either);
}

POLYSCRIPT_INLINE uint64_t shifted_left(const Value& integer, int count) {
  return bits_of(integer) << count;
}

POLYSCRIPT_INLINE uint64_t shifted_right(const Value& integer, int count) {
  return integer.is(kWideUnsigned) ? bits_of(integer) >> count : integer.as_int() >> count;
}

POLYSCRIPT_INLINE int64_t quotient_by_reciprocal(uint64_t dividend, Pc pc) {
  const Reciprocal& reciprocal = pc->literal<Reciprocal>(pc->c + kSlotBytes);
  const auto high =
      static_cast<uint64_t>(static_cast<__uint128_t>(dividend) * reciprocal.factor >> 64);
  return static_cast<int64_t>(high >> reciprocal.shift);
}

// Containers

POLYSCRIPT_INLINE const Value& key_operand(Value* base, Pc key) {
  return key->opcode == Opcode::kKeyK ? key->literal<const Value>(key->c) : slot_at(base, key->c);
}

// Of an Element or a StoreElement.
POLYSCRIPT_INLINE void drop_keys(Value* base, Pc pc) {
  if ((pc->flags & kDropKeys) != 0) {
    for (Pc key = pc + 1; key <= pc + pc->x; ++key) {
      drop_operands(base, key);
    }
  }
}

// What a map has under a plain key, or a tuple at a position; otherwise null.
POLYSCRIPT_INLINE const Value* entry_at(const Value& container, const Value& key, Pc pc) {
  if (container.is(Tag::kMap) && key.is(kIntegerTypes | Tag::kString) && (pc->flags & kPeek) == 0) {
    return container.as_map().find(key);
  }
  return container.is(Tag::kTuple) && key.is_int() && bits_of(key) < container.as_array().size()
             ? &container.as_array()[key.as_int()]
             : nullptr;
}

// The item at a position or under a key, if it exists and, for writing, its array is not shared.
template <bool kWriting>
POLYSCRIPT_INLINE Value* step_into(const Value& container, const Value& key) {
  if (!container.is_array() || (kWriting && container.as_object()->references != 1)) [[unlikely]] {
    return nullptr;
  }
  return key.is_string() ? container.as_array().find(key.as_string()) : item_at(container, key);
}

// What an address, a pointer or a path leads to, if nothing has to be made or copied for that.
template <bool kWriting>
POLYSCRIPT_INLINE Value* follow(const Value& reference) {
  if (!reference.is(Tag::kPath)) [[likely]] {
    return direct_target(reference);
  }
  const Path& path = reference.as_path();
  if (path.start.is(Tag::kAddress) && path.key.is_int()) [[likely]] {
    const Value& container = *path.start.as_address();
    Value* item = item_at(container, path.key);
    return item != nullptr && (!kWriting || container.as_object()->references == 1) ? item
                                                                                    : nullptr;
  }
  Value* value = direct_target(path.start);
  for (const Value& key : path.keys()) {
    if (value == nullptr) [[unlikely]] {
      break;
    }
    value = step_into<kWriting>(*value, key);
  }
  return value;
}

// The place of an Element, a Member or their stores.
template <bool kWriting>
POLYSCRIPT_INLINE Value* root_of(Value* base, Pc pc) {
  return pc->root() == Root::kReference ? follow<kWriting>(slot_at(base, pc->b))
         : pc->root() == Root::kGlobal  ? pc->literal<Value*>(pc->b)
                                        : &slot_at(base, pc->b);
}

// A KeyK remembers in its operand a where its string was last found.
template <bool kWriting>
POLYSCRIPT_INLINE Value* find_remembered(const Value& container, Pc key) {
  return container.is_array() && (!kWriting || container.as_object()->references == 1)
             ? container.as_array().find_again(key->literal<const Value>(key->c).as_string(),
                                               key->a)
             : nullptr;
}

template <bool kWriting>
POLYSCRIPT_INLINE Value* find_element(Value* base, Pc pc) {
  Value* value = root_of<kWriting>(base, pc);
  for (Pc key = pc + 1, last = pc + pc->x; value != nullptr && key <= last; ++key) {
    const Value& container = *value;
    if (key->opcode == Opcode::kKey) {
      value = step_into<kWriting>(container, slot_at(base, key->c));
    } else if (value = find_remembered<kWriting>(container, key); value == nullptr) {
      value = step_into<kWriting>(container, key->literal<const Value>(key->c));
      key->literal<Instruction>(0).a = value != nullptr ? value - container.as_array().begin() : 0;
    }
  }
  return value;
}

POLYSCRIPT_INLINE bool is_record(const Value& value) {
  return value.is(Tag::kRecord) || value.is(Tag::kRecordPointer);
}

// The record that a value is or points to, or null.
POLYSCRIPT_INLINE Record* record_behind(const Value& value) {
  if (is_record(value)) [[likely]] {
    return &value.as_record();
  }
  const Value* target = direct_target(value);
  return target != nullptr && target->is(Tag::kRecord) ? &target->as_record() : nullptr;
}

POLYSCRIPT_INLINE Value* cached_field(const Value& object, Pc pc) {
  const FieldSite& site = pc->literal<FieldSite>(pc->c);
  const Record* record = record_behind(object);
  return record != nullptr && &record->type() == site.type ? &(*record)[site.position] : nullptr;
}

// Calls

POLYSCRIPT_INLINE const Type* type_of_receiver(const Value& receiver) {
  return is_record(receiver)         ? &receiver.as_record().type()
         : receiver.is(Tag::kNative) ? receiver.as_box().type
                                     : nullptr;
}

POLYSCRIPT_INLINE size_t method_hash(const Type* type, const Value& name) {
  return (reinterpret_cast<uintptr_t>(type) ^ static_cast<uintptr_t>(name.as_int()) * 3) / 16;
}

POLYSCRIPT_INLINE bool fits(const Fiber& fiber, const Value* base, size_t frame_bytes) {
  return reinterpret_cast<uintptr_t>(base) + frame_bytes <=
         reinterpret_cast<uintptr_t>(fiber.stack.limit());
}

POLYSCRIPT_INLINE Value* link_frame(Value* base, Pc caller) {
  base[-1].overwrite_bits(reinterpret_cast<int64_t>(caller));
  return base;
}

POLYSCRIPT_INLINE Pc caller_of(const Value* base) {
  return reinterpret_cast<Pc>(base[-1].as_int());
}

// Goes back to the calling instruction.
POLYSCRIPT_INLINE void leave_frame(Value*& base, Pc& pc) {
  pc = caller_of(base);
  base = &slot_at(base, -pc->b);
}

}  // namespace polyscript::short_cuts
