// Compiled code. An instruction is as large as a value, and a function's constants and caches lie
// right behind its code, so the interpreter reaches everything from two pointers: the instruction
// and the frame. Operands are 32-bit byte offsets, which need no decoding and set no limit on
// variables or constants. opcodes.h lists the instructions.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "core/source/source.h"
#include "core/values/operation.h"
#include "core/values/value.h"
#include "core/vm/opcodes.h"
#include "core/vm/stack.h"

namespace polyscript {

class Semantics;
struct Type;

enum class Opcode : uint8_t {
#define POLYSCRIPT_ENUMERATOR(name, operands) k##name,
  POLYSCRIPT_OPCODES(POLYSCRIPT_ENUMERATOR)
#undef POLYSCRIPT_ENUMERATOR
};

// Instruction::flags. The operand is a temporary that may hold an object, and this is its last use.
constexpr uint8_t kDropA = 1;
constexpr uint8_t kDropB = 2;
constexpr uint8_t kDropC = 4;
// An operand may be undefined. No short cut takes it then, and the slow path checks first.
constexpr uint8_t kUnchecked = 8;
// On an Element or a StoreElement, which check nothing: one of the keys has kDropC.
constexpr uint8_t kDropKeys = 8;
// One bit, with a meaning for each kind of instruction.
constexpr uint8_t kInverted = 16;  // Comparisons.
constexpr uint8_t kReplaces = 16;  // CallBuiltin: one more argument, the value to be replaced.
// Index, GetField, Element and Load fetch what a store is about to replace. They copy shared arrays
// on the way, and give nil for what is not there yet.
constexpr uint8_t kPeek = 16;
// The top three bits hold an operator's Numbers, or a place's Root.
constexpr int kModeShift = 5;

enum class Root : uint8_t { kRegister, kGlobal, kReference };

struct alignas(Value) Instruction {
  Opcode opcode;
  uint8_t flags;
  uint16_t x;
  int32_t a;
  int32_t b;
  int32_t c;

  Numbers numbers() const { return static_cast<Numbers>(flags >> kModeShift); }
  Root root() const { return static_cast<Root>(flags >> kModeShift); }
  Operation operation() const {
    return {static_cast<Operator>(x & 0xFF), numbers(), static_cast<uint8_t>(x >> 8)};
  }
  template <typename T>
  T& literal(int32_t offset) const {
    return *reinterpret_cast<T*>(reinterpret_cast<uintptr_t>(this) + offset);
  }
};

constexpr int32_t kSlotBytes = sizeof(Value);
static_assert(sizeof(Instruction) == kSlotBytes);

inline Value& slot_at(Value* base, int32_t offset) {
  return *reinterpret_cast<Value*>(reinterpret_cast<char*>(base) + offset);
}

// Literals other than constants and plain pointers. Each takes one slot.
struct CallTarget {
  const Instruction* entry;
  size_t frame_bytes;
};
struct FieldSite {  // The type last seen here.
  const Type* type;
  uint32_t position;
  TypeSet accepts;
};
struct Instance {
  const Type* type;
  Tag tag;
};
struct Reciprocal {  // For 0 <= n < 2^63, n / divisor is the high half of n * factor, shifted.
  uint64_t factor;
  uint64_t shift;
};

// Instructions from `begin` up to `end` are in a `try`. Inner ones come first.
struct Handler {
  uint32_t begin;
  uint32_t end;
  uint32_t target;
  uint32_t slot;  // Gets the Failure. It and the registers above it are temporaries.
  bool catches_errors;
  bool catches_panics;
};

// What to say when an instruction finds a variable undefined.
struct Requirement {
  uint32_t instruction;
  int32_t slot;  // -1 for GetGlobal.
  TypeSet missing;
  Span span;
  Value name;
};

struct Function {
  static constexpr uint32_t kNever = UINT32_MAX;

  const Instruction* entry = nullptr;  // Null if it was never compiled.
  size_t frame_bytes = 0;
  uint32_t plain_count = kNever;  // The number of arguments that needs no adapting.
  int32_t closure_slot = -1;      // Where it keeps its closure, if it captures.

  uint16_t parameter_count = 0;
  uint16_t required = 0;
  bool variadic = false;
  std::string name;
  Semantics* semantics = nullptr;
  const struct Unit* unit = nullptr;
  Segment* home = nullptr;  // Of a top level, whose frame holds the globals.

  std::vector<Instruction> code;  // The instructions, then the literals.
  std::vector<Span> spans;        // One for each instruction.
  std::vector<Value> constants;   // Keeps the literals' objects alive.
  std::vector<Handler> handlers;
  std::vector<Requirement> requirements;  // In the order of their instructions.

  bool holds(const Instruction* pc) const { return pc >= entry && pc < entry + spans.size(); }
  Span span_at(const Instruction* pc) const { return spans[pc - entry]; }
};

// What one compilation gave. The first function is the top level.
struct Unit {
  std::deque<Function> functions;
  Segment::Owned home;
  std::string variable_names;  // Of those that are assigned, separated by spaces; for suggestions.
  bool calls_methods = false;
};

std::string disassemble(const Unit& unit);

}  // namespace polyscript
