// Following references and subscripts to the value that they name.
#pragma once

#include <cstddef>
#include <span>

#include "core/values/array.h"
#include "core/values/objects.h"
#include "core/vm/semantics.h"

namespace polyscript {

// The slot behind an address or a pointer; null for any other value.
POLYSCRIPT_INLINE Value* direct_target(const Value& reference) {
  return reference.is(Tag::kPointer)   ? &reference.as_cell().value
         : reference.is(Tag::kAddress) ? reference.as_address()
                                       : nullptr;
}

// The item of an array at a position in range; otherwise null.
POLYSCRIPT_INLINE Value* item_at(const Value& container, const Value& key) {
  if (container.is_array() && key.is_int() &&
      static_cast<uint64_t>(key.as_int()) < container.as_array().size()) [[likely]] {
    Value* item = container.as_array().begin() + key.as_int();
    if (item == nullptr) {
      __builtin_unreachable();  // Spares the caller its test.
    }
    return item;
  }
  return nullptr;
}

// A variable and the subscripts that lead from it to an element.
class Place {
 public:
  Place(Semantics& semantics, Value& root) : semantics_(semantics), root_(&root) {}
  // `reference` is an address, a pointer or a path, and must outlive the place.
  static Place behind(Semantics& semantics, const Value& reference);

  // Each takes further subscripts, which must not lie within the root.
  const Value& read(std::span<const Value> keys = {}) const;
  Value& open_for_writing(std::span<const Value> keys = {}) const;
  // As open_for_writing, but it makes nothing: nil if the element does not exist.
  Value peek(std::span<const Value> keys) const;
  void write(std::span<const Value> keys, Value value) const;

 private:
  Semantics& semantics_;
  Value* root_;
  std::span<const Value> path_;
};

}  // namespace polyscript
