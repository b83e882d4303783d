// An ordered list of values, each of which may also carry a key.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <utility>

#include "core/values/type.h"
#include "core/values/value.h"

namespace polyscript {

class Array : public Object {
 public:
  static Value make(size_t capacity = 0, const Type* type = nullptr);
  static Value of(std::span<const Value> items, const Type* type = nullptr);
  static Value of(std::initializer_list<Value> items) {
    return of(std::span<const Value>(items.begin(), items.size()));
  }
  // Moves the items out.
  static Value taking(std::span<Value> items, const Type* type = nullptr);

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Value& operator[](size_t position) const { return items_[position]; }
  Value* begin() const { return items_; }
  Value* end() const { return items_ + size_; }
  std::span<Value> items() const { return {items_, size_}; }

  const Type* type() const { return type_; }
  void set_type(const Type* type);
  bool accepts(const Value& item) const { return accepts_.has(item.tag()); }

  void push(Value item) {
    if (size_ == capacity_) [[unlikely]] {
      reserve(size_ + size_t{1});
    }
    new (items_ + size_++) Value(std::move(item));
  }
  // Keeps the keys. `other` may be this array.
  void append(const Array& other);
  void resize(size_t size, const Value& filler = {});
  // Grows geometrically, so repeated calls are cheap.
  void reserve(size_t size);
  // Replaces `count` items from `position` by `items`, which must live elsewhere. No keys.
  // Removing from the front moves nothing, so an array makes a good queue.
  void splice(size_t position, size_t count, std::span<const Value> items = {});
  // The same items, keys and type; the items themselves are shared.
  Value copy() const;

  // Keys are strings, matched without regard to ASCII case. Of repeated ones the first is found.
  bool has_keys() const { return keys_ != nullptr; }
  // nil where the item has none.
  Value key(size_t position) const;
  void set_key(size_t position, Value key);
  // Gives an array without keys those of `other`, which has some and is no longer.
  void share_keys(const Array& other);
  Value* find(const String& key) const;
  // The item at `position` if `key` is the very object that is its key and no other key matches
  // it. Null says nothing. For callers that remember where find found a constant.
  inline Value* find_again(const String& key, uint32_t position) const;

  void clear();

 private:
  struct KeyNames;
  struct Keys;
  Keys& keys() const;

  Array() : Object(ObjectKind::kArray) {}

  Value* items_ = nullptr;
  uint32_t size_ = 0;
  uint32_t capacity_ = 0;
  TypeSet accepts_ = kAnyType;
  uint32_t skipped_ = 0;  // Slots before the first item, left by removing from the front.
  const Type* type_ = nullptr;
  KeyNames* keys_ = nullptr;
};

struct Array::KeyNames {
  Array names;  // By position; may be shorter than the items. Its count is that of the sharers.
  uint32_t distinct = 0;  // The number of names, if they are few and known to be all different.
};

Value* Array::find_again(const String& key, uint32_t position) const {
  return keys_ != nullptr && position < keys_->distinct &&
                 &keys_->names[position].as_string() == &key
             ? items_ + position
             : nullptr;
}

// Copy on write: makes `array` the only holder of its contents, and gives them.
inline Array& unshared_array(Value& array) {
  if (array.as_object()->references > 1) [[unlikely]] {
    array = array.as_array().copy();
  }
  return array.as_array();
}

}  // namespace polyscript
