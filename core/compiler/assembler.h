// Collects one function's instructions and literals, and settles the offsets between them.
#pragma once

#include <cstdint>
#include <cstring>
#include <vector>

#include "core/vm/bytecode.h"

namespace polyscript::compiler {

// An operand of an instruction, before its offset is known.
struct Field {
  enum Kind : uint8_t { kNumber, kLiteral, kLabel };

  static Field reg(int32_t slot) { return {kNumber, slot * kSlotBytes}; }
  static Field number(uint32_t value) { return {kNumber, static_cast<int32_t>(value)}; }

  Kind kind = kNumber;
  int32_t value = 0;
};

struct Draft {
  Opcode opcode;
  Field a;
  Field b;
  Field c;
  uint8_t flags = 0;
  uint16_t x = 0;
};

class Assembler {
 public:
  explicit Assembler(Function& function) : function_(function) {}

  // Whether the next instruction could ever run. If not, emit drops it.
  bool reachable() const { return reachable_; }
  uint32_t position() const { return function_.code.size(); }
  Instruction& at(uint32_t position) { return function_.code[position]; }

  // Without a span it is blamed on the last that had one.
  void emit(const Draft& draft, Span span = {});
  void blame(Span span) { last_span_ = span.known() ? span : last_span_; }

  Field new_label();
  // The code after it is reachable if something has jumped to it, or `jumped_to_later`.
  void bind(Field label, bool jumped_to_later = false);
  // For a place that the VM enters by other means than a jump.
  uint32_t entry_point();

  // Literals made one after the other lie one after the other.
  Field constant(const Value& value);
  template <typename T>
  Field literal(const T& content) {
    static_assert(sizeof(T) <= sizeof(Instruction));  // NOLINT(bugprone-sizeof-expression)
    std::memcpy(static_cast<void*>(&literals_.emplace_back()), &content,
                sizeof(T));  // NOLINT(bugprone-sizeof-expression)
    return {Field::kLiteral, static_cast<int32_t>(literals_.size() - 1)};
  }

  // With `optimise`, jumps to jumps go straight to the end, and common pairs are fused.
  void finish(bool optimise);
  // After finish.
  template <typename T>
  T* address_of(Field literal) {
    return reinterpret_cast<T*>(&function_.code[function_.spans.size() + literal.value]);
  }

 private:
  struct Label {
    int32_t position = -1;
    bool used = false;
  };
  struct Fixup {
    uint32_t instruction;
    int32_t Instruction::*operand;
    Field field;
  };

  void thread_jumps();
  void fuse_pairs();

  Function& function_;
  std::vector<Instruction> literals_;
  std::vector<Label> labels_;
  std::vector<Fixup> fixups_;
  Span last_span_;
  uint32_t last_entry_ = 0;  // No instruction before it may be taken back.
  bool reachable_ = true;
};

}  // namespace polyscript::compiler
