// A fiber's registers. The stack is a chain of segments that never move, so the address of a
// variable stays good for as long as its frame lives, and a fiber can start very small.
//
// A frame is a window of slots that begins with the arguments, right where the caller put them.
// The slot below it holds the calling instruction, which says how far back the caller's window
// lies and where the result goes. A slot that no live variable or temporary uses never holds an
// object, so frames need no clearing on entry.
#pragma once

#include <cstddef>
#include <memory>

#include "core/values/value.h"

namespace polyscript {

class Heap;
class Semantics;
struct Instruction;

// The most that one fiber's frames may take.
constexpr size_t kMaxStackBytes = size_t{128} << 20;

// Its slots follow it: a result, a frame's link, and from base() on the frames.
struct alignas(Value) Segment {
  struct Free {
    void operator()(Segment* segment) const;
  };
  using Owned = std::unique_ptr<Segment, Free>;

  static constexpr size_t kReservedSlots = 2;

  // Every slot is unset. `slots` counts from base().
  static Owned make(size_t slots);

  Value& result() { return *reinterpret_cast<Value*>(this + 1); }
  Value* base() { return &result() + kReservedSlots; }
  size_t bytes() const {
    return reinterpret_cast<const char*>(limit) - reinterpret_cast<const char*>(this);
  }

  Heap* heap = nullptr;
  Value* limit = nullptr;
  size_t globals = 0;  // Slots from base() that outlive every frame.
  bool in_use = false;
  Segment* below = nullptr;
  Owned spare;  // The segment that was last above this one.
  // Where the fiber stood when it entered this segment.
  Value* caller_base = nullptr;
  const Instruction* caller_pc = nullptr;
};

class Stack {
 public:
  Stack() = default;
  Stack(const Stack&) = delete;
  Stack& operator=(const Stack&) = delete;
  ~Stack() { clear(); }

  Segment* top() const { return top_; }
  Value* limit() const { return limit_; }

  // Enters a segment with room for `slots`, and for much more if the last one `overflowed`.
  // Throws if the stack would grow too large.
  Segment& push(size_t slots, bool overflowed);
  // Enters a segment that someone else owns.
  void push(Segment& segment);
  void pop();
  // Leaves every segment, releasing what its frames hold.
  void clear();

 private:
  Segment* top_ = nullptr;
  Value* limit_ = nullptr;
  size_t bytes_ = 0;
  Segment::Owned first_;
};

}  // namespace polyscript
