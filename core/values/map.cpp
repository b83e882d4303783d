#include "core/values/map.h"

#include <algorithm>
#include <memory>

#include "core/source/error.h"
#include "core/values/array.h"
#include "core/values/record.h"
#include "core/values/string.h"

namespace polyscript {
namespace {

constexpr TypeSet kCompositeKeys = Tag::kArray | Tag::kRecord;

std::span<Value> parts(const Value& key) {
  return key.is_array() ? key.as_array().items() : key.as_record().fields();
}

uint32_t scramble(uint64_t bits) { return ((bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15) >> 32; }

uint32_t hash_of_parts(const Value& key);

POLYSCRIPT_INLINE uint32_t hash_of(const Value& key) {
  if (key.is_string()) {
    return key.as_string().hash();
  }
  if (key.is(kCompositeKeys)) [[unlikely]] {
    return hash_of_parts(key);
  }
  // Both zeros of a real are one key.
  return key.is_nil() || (key.is_real() && key.as_real() == 0) ? 0 : scramble(key.as_int());
}

uint32_t hash_of_parts(const Value& key) {
  check_stack("this key");
  uint64_t hash = 0;
  for (const Value& part : parts(key)) {
    hash = scramble(hash * 31 + hash_of(part));
  }
  return hash;
}

bool same_parts(const Value& a, const Value& b);

POLYSCRIPT_INLINE bool same_key(const Value& a, const Value& b) {
  if (a.identical(b)) {
    return true;
  }
  if (a.tag() != b.tag()) {
    return false;
  }
  if (a.is_string()) {
    return a.as_string().equals(b.as_string());
  }
  return a.is(kCompositeKeys) ? same_parts(a, b) : a.is_real() && a.as_real() == b.as_real();
}

bool same_parts(const Value& a, const Value& b) {
  check_stack("this key");
  const std::span<Value> left = parts(a);
  const std::span<Value> right = parts(b);
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [](const Value& x, const Value& y) { return same_key(x, y); });
}

}  // namespace

Value Map::make(const Type* type) {
  return Value::adopt(Tag::kMap, new (Heap::current().allocate_container(sizeof(Map))) Map(type));
}

uint32_t Map::position_of(const Value& key, uint32_t hash) const {
  return index_.find(hash,
                     [&](uint32_t position) { return same_key(entries_[position].key, key); });
}

Value* Map::find(const Value& key) const {
  const uint32_t position = position_of(key, hash_of(key));
  return position == HashIndex::kAbsent ? nullptr : &entries_[position].value;
}

Value& Map::slot(const Value& key) {
  const uint32_t hash = hash_of(key);
  if (const uint32_t position = position_of(key, hash); position != HashIndex::kAbsent) {
    return entries_[position].value;
  }
  Value kept = key;  // `key` may be one of the values that are about to move.
  if (size_ == capacity_) {
    Heap& heap = Heap::of(this);
    const size_t capacity = std::max<size_t>(capacity_ * size_t{2}, 2);
    check_value_size(capacity * sizeof(Entry));
    index_.reserve(heap, capacity);
    entries_ = static_cast<Entry*>(
        heap.reallocate(entries_, capacity_ * sizeof(Entry), capacity * sizeof(Entry)));
    capacity_ = capacity;
  }
  index_.insert(hash, size_);
  return (new (entries_ + size_++) Entry{std::move(kept), {}})->value;
}

// The last entry moves into the gap.
bool Map::erase(const Value& key) {
  const uint32_t hash = hash_of(key);
  const uint32_t position = position_of(key, hash);
  if (position == HashIndex::kAbsent) {
    return false;
  }
  const uint32_t last = size_ - 1;
  const uint32_t last_hash = hash_of(entries_[last].key);
  index_.erase(hash, position);
  if (position != last) {
    index_.renumber(last_hash, last, position);
    std::swap(entries_[position], entries_[last]);
  }
  std::destroy_at(entries_ + --size_);
  return true;
}

void Map::clear() {
  Heap& heap = Heap::of(this);
  std::destroy_n(entries_, std::exchange(size_, 0));
  heap.free(std::exchange(entries_, nullptr), std::exchange(capacity_, 0) * sizeof(Entry));
  index_.clear(heap);
}

}  // namespace polyscript
