// What an operator gives for integers of unlike sizes is the dialect's rule. It is asked once for
// each instruction and pair of tags, and from then on the VM does the arithmetic itself.
#pragma once

#include <array>
#include <cstdint>

#include "core/values/integers.h"

namespace polyscript {

struct Instruction;

class IntegerSites {
 public:
  // The tag of the result, or null if these tags were not the last ones remembered here.
  POLYSCRIPT_INLINE const Tag* find(const Instruction* pc, Tag left, Tag right) const {
    const Site& site = sites_[position_of(pc)];
    return site.pc == pc && site.left == left && site.right == right ? &site.result : nullptr;
  }
  void remember(const Instruction* pc, Tag left, Tag right, Tag result) {
    sites_[position_of(pc)] = {pc, left, right, result};
  }

 private:
  struct alignas(32) Site {
    const Instruction* pc = nullptr;
    Tag left = Tag::kUnset;
    Tag right = Tag::kUnset;
    Tag result = Tag::kUnset;
  };
  static constexpr size_t kCount = 256;

  static size_t position_of(const Instruction* pc) {
    return reinterpret_cast<uintptr_t>(pc) / sizeof(Value) % kCount;
  }

  std::array<Site, kCount> sites_;
};

}  // namespace polyscript
