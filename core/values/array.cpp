#include "core/values/array.h"

#include <algorithm>
#include <cstring>
#include <memory>

#include "core/source/text.h"
#include "core/values/hash_index.h"
#include "core/values/heap.h"
#include "core/values/string.h"

namespace polyscript {
namespace {

// Nothing points at an item, so it can be moved as bytes.
void relocate(void* to, const void* from, size_t count) {
  std::memmove(to, from, count * sizeof(Value));
}

}  // namespace

// Shared by an array's copies until one of them changes a key, so that copying a record-like
// array copies only its values.
struct Array::Keys : KeyNames {
  // So few keys are searched one by one, which spares small records an index.
  static constexpr size_t kMaxUnindexed = 8;

  HashIndex index;
  bool examined = false;  // Whether `distinct` has been worked out.
  uint32_t indexed = 0;   // How many of the names the index has seen.

  uint32_t find(const String& key) const {
    return index.find(key.folded_hash(), [&](uint32_t position) { return matches(position, key); });
  }

  bool matches(size_t position, const String& key) const {
    const String& name = names[position].as_string();
    return name.equals(key) || equal_ignoring_case(name.view(), key.view());
  }

  void extend_index(Heap& heap) {
    index.reserve(heap, names.size());
    for (; indexed < names.size(); ++indexed) {
      const Value& name = names[indexed];
      if (name.is_string() && find(name.as_string()) == HashIndex::kAbsent) {
        index.insert(name.as_string().folded_hash(), indexed);
      }
    }
  }

  uint32_t scan(const String& key) const {
    const uint32_t hash = key.folded_hash();
    for (uint32_t i = 0; i < names.size(); ++i) {
      if (names[i].is_string() && names[i].as_string().folded_hash() == hash && matches(i, key)) {
        return i;
      }
    }
    return HashIndex::kAbsent;
  }

  uint32_t search(const String& key, Heap& heap) {
    if (names.size() > kMaxUnindexed) {
      if (indexed < names.size()) {
        extend_index(heap);
      }
      return find(key);
    }
    const uint32_t position = scan(key);
    if (position != HashIndex::kAbsent && !std::exchange(examined, true)) {
      const bool all_different = std::all_of(names.begin(), names.end(), [this](const Value& name) {
        return name.is_string() && &names[scan(name.as_string())] == &name;
      });
      distinct = all_different ? names.size() : 0;
    }
    return position;
  }

  void forget_index(Heap& heap) {
    index.clear(heap);
    indexed = 0;
  }

  // For a change.
  static Keys& unshared(KeyNames*& keys, Heap& heap) {
    if (keys == nullptr || keys->names.references > 1) {
      KeyNames* shared = std::exchange(keys, new (heap.allocate(sizeof(Keys))) Keys);
      if (shared != nullptr) {
        --shared->names.references;
        keys->names.append(shared->names);
      }
    }
    auto& own = static_cast<Keys&>(*keys);
    own.examined = false;
    own.distinct = 0;
    return own;
  }
};

Array::Keys& Array::keys() const { return static_cast<Keys&>(*keys_); }

Value Array::make(size_t capacity, const Type* type) {
  Heap& heap = Heap::current();
  auto* array = new (heap.allocate_container(sizeof(Array))) Array;
  Value result = Value::adopt(Tag::kArray, array);
  if (type != nullptr) {
    array->set_type(type);
  }
  if (capacity > Heap::kMaxSmallBytes / sizeof(Value)) {
    array->reserve(capacity);
  } else if (capacity > 0) {
    array->items_ = static_cast<Value*>(heap.allocate(capacity * sizeof(Value)));
    array->capacity_ = capacity;
  }
  return result;
}

Value Array::of(std::span<const Value> items, const Type* type) {
  Value result = make(items.size(), type);
  std::uninitialized_copy(items.begin(), items.end(), result.as_array().items_);
  result.as_array().size_ = items.size();
  return result;
}

Value Array::taking(std::span<Value> items, const Type* type) {
  Value result = make(items.size(), type);
  std::uninitialized_move(items.begin(), items.end(), result.as_array().items_);
  result.as_array().size_ = items.size();
  return result;
}

void Array::set_type(const Type* type) {
  type_ = type;
  accepts_ = type == nullptr ? kAnyType : type->accepts_element;
}

void Array::reserve(size_t size) {
  if (size <= capacity_) {
    return;
  }
  constexpr size_t kMaxItems = kMaxValueBytes / sizeof(Value);
  check_value_size(std::min(size, kMaxItems + 1) * sizeof(Value));
  if (skipped_ > 0) {
    const bool gains_enough = skipped_ >= size_;
    relocate(items_ - skipped_, items_, size_);
    items_ -= skipped_;
    capacity_ += std::exchange(skipped_, 0);
    if (gains_enough && size <= capacity_) {
      return;
    }
  }
  const size_t capacity = std::clamp<size_t>(std::max(capacity_ * 2, 2U), size, kMaxItems);
  items_ = static_cast<Value*>(
      Heap::of(this).reallocate(items_, capacity_ * sizeof(Value), capacity * sizeof(Value)));
  capacity_ = capacity;
}

void Array::resize(size_t size, const Value& filler) {
  if (size > size_) {
    const Value kept = filler;  // NOLINT(performance-unnecessary-copy-initialization): items move.
    reserve(size);
    std::uninitialized_fill(end(), items_ + size, kept);
    size_ = size;
    return;
  }
  if (has_keys() && keys_->names.size() > size) {
    Keys::unshared(keys_, Heap::of(this)).names.resize(size);
    keys().forget_index(Heap::of(this));
  }
  while (size_ > size) {
    std::destroy_at(items_ + --size_);
  }
}

void Array::append(const Array& other) {
  const size_t start = size_;
  const size_t count = other.size_;
  reserve(start + count);
  std::uninitialized_copy_n(other.items_, count, end());
  size_ += count;
  if (other.has_keys() && start == 0 && !has_keys()) {
    return share_keys(other);
  }
  for (size_t i = 0; other.has_keys() && i < count; ++i) {
    set_key(start + i, other.key(i));
  }
}

void Array::splice(size_t position, size_t count, std::span<const Value> items) {
  if (count == 0 && items.empty()) {
    return;
  }
  reserve(size_ - count + items.size());
  std::destroy_n(items_ + position, count);
  if (position == 0 && items.empty()) {
    items_ += count;
    skipped_ += count;
    size_ -= count;
    capacity_ -= count;
    return;
  }
  if (count != items.size()) {
    relocate(items_ + position + items.size(), items_ + position + count, size_ - position - count);
  }
  std::uninitialized_copy(items.begin(), items.end(), items_ + position);
  size_ = size_ - count + items.size();
}

Value Array::copy() const {
  Value result = make(size_, type_);
  result.as_array().append(*this);
  return result;
}

Value Array::key(size_t position) const {
  return has_keys() && position < keys_->names.size() ? keys_->names[position] : Value();
}

void Array::set_key(size_t position, Value key) {
  const bool had_none = this->key(position).is_nil();
  if (key.is_nil() && had_none) {
    return;
  }
  Heap& heap = Heap::of(this);
  Keys& keys = Keys::unshared(keys_, heap);
  if (position >= keys.names.size()) {
    keys.names.resize(position + 1);
  } else if (position < keys.indexed) {
    if (had_none && keys.find(key.as_string()) == HashIndex::kAbsent) {
      keys.index.insert(key.as_string().folded_hash(), position);
    } else {
      keys.forget_index(heap);
    }
  }
  keys.names[position] = std::move(key);
}

void Array::share_keys(const Array& other) {
  keys_ = other.keys_;
  ++keys_->names.references;
}

Value* Array::find(const String& key) const {
  if (!has_keys()) {
    return nullptr;
  }
  const uint32_t position = keys().search(key, Heap::of(this));
  return position == HashIndex::kAbsent ? nullptr : items_ + position;
}

void Array::clear() {
  Heap& heap = Heap::of(this);
  std::destroy_n(items_, std::exchange(size_, 0));
  heap.free(items_ - skipped_, (size_t{capacity_} + skipped_) * sizeof(Value));
  items_ = nullptr;
  capacity_ = skipped_ = 0;
  if (auto* keys = static_cast<Keys*>(std::exchange(keys_, nullptr));
      keys != nullptr && --keys->names.references == 0) {
    keys->names.clear();
    keys->index.clear(heap);
    Heap::free_small(keys);
  }
}

}  // namespace polyscript
