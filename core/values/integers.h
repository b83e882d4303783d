// The sizes of integer, and cutting a number down to one.
#pragma once

#include <array>
#include <cstdint>

#include "core/values/value.h"

namespace polyscript {

constexpr TypeSet kSignedTypes = Tag::kInt | Tag::kInt8 | Tag::kInt16 | Tag::kInt32 | Tag::kInt64;
constexpr TypeSet kUnsignedTypes =
    Tag::kUInt | Tag::kUInt8 | Tag::kUInt16 | Tag::kUInt32 | Tag::kUInt64;
constexpr TypeSet kIntegerTypes = kSignedTypes | kUnsignedTypes;
// Those that an int64_t can misread as negative.
constexpr TypeSet kWideUnsigned = Tag::kUInt | Tag::kUInt64;

struct IntegerSize {
  uint64_t mask;
  uint64_t sign;  // The bit to extend.
};

inline constexpr auto kIntegerSizes = [] {
  std::array<IntegerSize, kTagCount> sizes{};
  sizes.fill({UINT64_MAX, 0});
  const auto set = [&](Tag signed_tag, Tag unsigned_tag, int bits) {
    const uint64_t mask = (uint64_t{1} << bits) - 1;
    sizes[static_cast<size_t>(signed_tag)] = {mask, mask / 2 + 1};
    sizes[static_cast<size_t>(unsigned_tag)] = {mask, 0};
  };
  set(Tag::kInt8, Tag::kUInt8, 8);
  set(Tag::kInt16, Tag::kUInt16, 16);
  set(Tag::kInt32, Tag::kUInt32, 32);
  return sizes;
}();

// The low bits of `bits`, as an integer with this tag holds them. A kInt counts as 64 bits.
POLYSCRIPT_INLINE int64_t wrapped(uint64_t bits, Tag tag) {
  const IntegerSize& size = kIntegerSizes[static_cast<size_t>(tag)];
  return static_cast<int64_t>(((bits & size.mask) ^ size.sign) - size.sign);
}

inline Value wrapped_integer(uint64_t bits, Tag tag) {
  return Value::integer(wrapped(bits, tag), tag);
}

}  // namespace polyscript
