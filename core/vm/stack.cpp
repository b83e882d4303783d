#include "core/vm/stack.h"

#include <algorithm>
#include <cstdlib>

#include "core/source/error.h"
#include "core/values/heap.h"

namespace polyscript {
namespace {

// A fiber's first frame gets this much room for its calls.
constexpr size_t kSpareSlots = 16;
constexpr size_t kMaxGrowthSlots = size_t{1} << 16;

}  // namespace

Segment::Owned Segment::make(size_t slots) {
  const size_t bytes = sizeof(Segment) + (kReservedSlots + slots) * sizeof(Value);
  Heap& heap = Heap::current();
  heap.charge(bytes);
  void* memory = std::calloc(1, bytes);
  if (memory == nullptr) {
    heap.refund(bytes);
    throw std::bad_alloc();
  }
  Owned segment(new (memory) Segment{.heap = &heap});
  segment->limit = segment->base() + slots;
  return segment;
}

// The chain of spares may be too long to free by recursion.
void Segment::Free::operator()(Segment* segment) const {
  while (segment != nullptr) {
    Segment* next = segment->spare.release();
    segment->heap->refund(segment->bytes());
    std::free(segment);
    segment = next;
  }
}

Segment& Stack::push(size_t slots, bool overflowed) {
  Segment::Owned& next = top_ == nullptr ? first_ : top_->spare;
  if (next == nullptr || next->base() + slots > next->limit) {
    const size_t growth = overflowed ? 2 * (top_->limit - top_->base()) : 0;
    next.reset();
    next = Segment::make(slots + std::clamp(growth, kSpareSlots, kMaxGrowthSlots));
  }
  push(*next);
  return *next;
}

void Stack::push(Segment& segment) {
  if (bytes_ > kMaxStackBytes) {
    throw ScriptError("too many calls are under way at once (stack overflow)")
        .with_note("does a recursive function lack a case in which it stops?");
  }
  bytes_ += segment.bytes();
  segment.in_use = true;
  segment.below = std::exchange(top_, &segment);
  limit_ = segment.limit;
}

void Stack::pop() {
  bytes_ -= top_->bytes();
  top_->in_use = false;
  top_ = top_->below;
  limit_ = top_ == nullptr ? nullptr : top_->limit;
}

void Stack::clear() {
  while (top_ != nullptr) {
    top_->result().drop();
    std::for_each(top_->base() + top_->globals, top_->limit, [](Value& slot) { slot.drop(); });
    pop();
  }
  first_.reset();
}

}  // namespace polyscript
