// A hash table from values to values, in no particular order. Two keys are the same if they have
// one tag and equal contents; records and arrays are compared item by item, other objects by
// identity.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/values/hash_index.h"
#include "core/values/type.h"
#include "core/values/value.h"

namespace polyscript {

class Map : public Object {
 public:
  struct Entry {
    Value key;
    Value value;
  };

  static Value make(const Type* type = nullptr);

  size_t size() const { return size_; }
  Entry* begin() const { return entries_; }
  Entry* end() const { return entries_ + size_; }
  const Type* type() const { return type_; }

  Value* find(const Value& key) const;
  // The key's value, added as nil if it is absent.
  Value& slot(const Value& key);
  bool erase(const Value& key);
  void clear();

  // Whether the VM may store this pair without asking the dialect.
  bool accepts(const Value& key, const Value& value) const {
    return readers == 0 &&
           (type_ == nullptr || (key.is(type_->accepts_key) && value.is(type_->accepts_element)));
  }

  // Loops under way over the map, for dialects that forbid writing meanwhile.
  uint32_t readers = 0;

 private:
  explicit Map(const Type* type) : Object(ObjectKind::kMap), type_(type) {}

  uint32_t position_of(const Value& key, uint32_t hash) const;

  uint32_t size_ = 0;
  uint32_t capacity_ = 0;
  Entry* entries_ = nullptr;
  HashIndex index_;
  const Type* type_;
};

}  // namespace polyscript
