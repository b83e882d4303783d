// Immutable bytes. A short string holds them itself. A long one is a prefix of a buffer that
// others may share, and joining writes into the buffer's spare end when nobody has claimed it.
// So building a string by appending is linear wherever the string is kept, with no help from the
// compiler and whoever else still holds its earlier states.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/values/value.h"

namespace polyscript {

class String : public Object {
 public:
  // A new string whose bytes() the caller fills before anything reads it.
  static Value uninitialised(size_t size);
  // `left` is a string.
  static Value join(const Value& left, std::string_view right);
  static Value join(std::string_view left, std::string_view right);
  static Value decimal(int64_t number);
  // Changes one byte of `string`, copying it first if anything else could see the change.
  // With `owned`, its other references are known not to.
  static void set_byte(Value& string, size_t offset, char byte, bool owned = false);

  size_t size() const { return size_; }
  std::string_view view() const { return {bytes_, size_}; }
  char* bytes() { return bytes_; }

  // Characters are UTF-8 sequences: the first byte and each that continues none start one. Both
  // take constant time once the string has been looked through.
  size_t character_count() const {
    return character_count_ != kUncounted ? character_count_ : count_characters();
  }
  // `index` may be the count, giving the size.
  size_t offset_of_character(size_t index) const {
    return character_count() == size_ ? index : find_character(index);
  }
  // The position of the character that starts at `offset`.
  size_t character_at_offset(size_t offset) const;
  // Characters from `first` up to `last`, which must be in range.
  std::string_view characters(size_t first, size_t last) const {
    const size_t begin = offset_of_character(first);
    return {bytes_ + begin, offset_of_character(last) - begin};
  }

  uint32_t hash() const { return (hash_ & 3) == kExactHash ? hash_ : compute_hash(kExactHash); }
  // Equal for strings that differ only in the case of ASCII letters.
  uint32_t folded_hash() const {
    return (hash_ & 3) == kFoldedHash ? hash_ : compute_hash(kFoldedHash);
  }

  bool equals(const String& other) const {
    return this == &other || (size_ == other.size_ && same_bytes(other));
  }

  void free();

 private:
  struct Buffer;

  static constexpr size_t kMaxShortSize = 224;
  static constexpr uint32_t kUncounted = UINT32_MAX;
  // The low bits of hash_ say which hash it holds; 0 is none yet.
  static constexpr uint32_t kExactHash = 1;
  static constexpr uint32_t kFoldedHash = 2;

  String(char* bytes, size_t size) : Object(ObjectKind::kString), bytes_(bytes), size_(size) {}

  static Value with_capacity(size_t size, size_t capacity);
  bool is_long() const { return size_ > kMaxShortSize; }
  Buffer& buffer() const;
  bool same_bytes(const String& other) const;
  size_t count_characters() const;
  size_t find_character(size_t index) const;
  uint32_t compute_hash(uint32_t which) const;

  char* bytes_;
  uint32_t size_;
  mutable uint32_t hash_ = 0;
  mutable uint32_t character_count_ = kUncounted;
};

inline std::string_view Value::text() const { return as_string().view(); }

// An integer's decimal text, without allocating.
class Decimal {
 public:
  explicit Decimal(int64_t number);
  std::string_view view() const { return {digits_, size_}; }

 private:
  char digits_[20];
  size_t size_;
};

}  // namespace polyscript
