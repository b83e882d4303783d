// Finds positions in a list by hash: open addressing with linear probing. The list itself belongs
// to the user of the index, a Map or a keyed Array.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/values/heap.h"

namespace polyscript {

class HashIndex {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  // The position for which `matches` holds, or kAbsent.
  template <typename Matches>
  uint32_t find(uint32_t hash, Matches matches) const {
    if (slots_ == nullptr) {
      return kAbsent;
    }
    for (uint32_t i = home(hash);; i = (i + 1) & mask_) {
      const Slot slot = slots_[i];
      if (slot.position == kAbsent || (slot.hash == hash && matches(slot.position))) {
        return slot.position;
      }
    }
  }

  // After this, `count` entries fit without allocating.
  void reserve(Heap& heap, size_t count);
  void insert(uint32_t hash, uint32_t position);
  void erase(uint32_t hash, uint32_t position);
  void renumber(uint32_t hash, uint32_t from, uint32_t to) {
    slots_[slot_of(hash, from)].position = to;
  }
  void clear(Heap& heap);

 private:
  struct Slot {
    uint32_t hash;
    uint32_t position;
  };

  // A string's two lowest hash bits are flags.
  uint32_t home(uint32_t hash) const { return (hash >> 2) & mask_; }
  uint32_t slot_of(uint32_t hash, uint32_t position) const;
  size_t slot_count() const { return slots_ == nullptr ? 0 : size_t{mask_} + 1; }

  Slot* slots_ = nullptr;
  uint32_t mask_ = 0;
};

}  // namespace polyscript
