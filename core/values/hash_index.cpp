#include "core/values/hash_index.h"

#include <algorithm>
#include <bit>

namespace polyscript {

void HashIndex::reserve(Heap& heap, size_t count) {
  if (count * 2 <= slot_count()) {
    return;
  }
  HashIndex larger;
  const size_t slots = std::bit_ceil(std::max<size_t>(count * 2, 4));
  larger.slots_ = static_cast<Slot*>(heap.allocate(slots * sizeof(Slot)));
  larger.mask_ = slots - 1;
  std::fill_n(larger.slots_, slots, Slot{0, kAbsent});
  for (size_t i = 0; i < slot_count(); ++i) {
    if (slots_[i].position != kAbsent) {
      larger.insert(slots_[i].hash, slots_[i].position);
    }
  }
  clear(heap);
  *this = larger;
}

void HashIndex::insert(uint32_t hash, uint32_t position) {
  uint32_t i = home(hash);
  while (slots_[i].position != kAbsent) {
    i = (i + 1) & mask_;
  }
  slots_[i] = {hash, position};
}

// The search passes empty slots, so it ends even if a key has changed since it was inserted.
uint32_t HashIndex::slot_of(uint32_t hash, uint32_t position) const {
  uint32_t i = home(hash);
  while (slots_[i].position != position) {
    i = (i + 1) & mask_;
  }
  return i;
}

// Later entries of the run move back into the gap, so that no search needs a tombstone.
void HashIndex::erase(uint32_t hash, uint32_t position) {
  uint32_t gap = slot_of(hash, position);
  for (uint32_t i = (gap + 1) & mask_; slots_[i].position != kAbsent; i = (i + 1) & mask_) {
    if (((i - home(slots_[i].hash)) & mask_) >= ((i - gap) & mask_)) {
      slots_[gap] = slots_[i];
      gap = i;
    }
  }
  slots_[gap].position = kAbsent;
}

void HashIndex::clear(Heap& heap) {
  heap.free(slots_, slot_count() * sizeof(Slot));
  *this = {};
}

}  // namespace polyscript
