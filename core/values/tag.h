// The kinds of value, and sets of them. The compiler's types are such sets.
#pragma once

#include <cstdint>
#include <string_view>

namespace polyscript {

// Four bytes wide so that the VM compares a tag with one instruction.
enum class Tag : uint32_t {
  kUnset,  // A variable that does not exist yet. Scripts never hold it.
  kNil,    // "Nothing", "no value", nil.
  kBool,
  kInt,  // Every dialect's ordinary integer. 32-bit dialects keep it sign-extended.
  kReal,
  kReal32,  // Held as a double that a float can represent.
  kInt8,    // Sized integers are held sign- or zero-extended.
  kInt16,
  kInt32,
  kInt64,
  kUInt,
  kUInt8,
  kUInt16,
  kUInt32,
  kUInt64,
  kAddress,  // Another variable's slot, which outlives the holder.

  // From here on a value counts as a reference to an Object.
  kString,
  kArray,
  kRecord,
  kRecordPointer,  // The same object as kRecord, shared rather than copied.
  kTuple,          // An Array holding a call's several results.
  kMap,
  kPointer,  // A Cell.
  kPath,     // An element or field, found anew at each use.
  kFunction,
  kNative,
};

constexpr Tag kFirstObjectTag = Tag::kString;
constexpr uint32_t kTagCount = static_cast<uint32_t>(Tag::kNative) + 1;

std::string_view tag_name(Tag tag);

class TypeSet {
 public:
  constexpr TypeSet() = default;
  constexpr TypeSet(Tag tag) : bits_(1U << static_cast<uint32_t>(tag)) {}
  static constexpr TypeSet from_bits(uint32_t bits) {
    TypeSet set;
    set.bits_ = bits;
    return set;
  }

  constexpr uint32_t bits() const { return bits_; }
  constexpr bool empty() const { return bits_ == 0; }
  constexpr bool has(Tag tag) const { return ((bits_ >> static_cast<uint32_t>(tag)) & 1) != 0; }
  // Of a set that is not empty.
  constexpr Tag first() const { return static_cast<Tag>(__builtin_ctz(bits_)); }
  constexpr bool within(TypeSet other) const { return (bits_ & ~other.bits_) == 0; }
  constexpr bool meets(TypeSet other) const { return (bits_ & other.bits_) != 0; }
  constexpr bool operator==(const TypeSet&) const = default;

 private:
  uint32_t bits_ = 0;
};

constexpr TypeSet operator|(TypeSet a, TypeSet b) {
  return TypeSet::from_bits(a.bits() | b.bits());
}
constexpr TypeSet operator|(Tag a, Tag b) { return TypeSet(a) | TypeSet(b); }
constexpr TypeSet operator&(TypeSet a, TypeSet b) {
  return TypeSet::from_bits(a.bits() & b.bits());
}
constexpr TypeSet operator-(TypeSet a, TypeSet b) {
  return TypeSet::from_bits(a.bits() & ~b.bits());
}

// Any value a script can hold.
constexpr TypeSet kAnyType = TypeSet::from_bits((1U << kTagCount) - 1) - Tag::kUnset;
constexpr TypeSet kObjectTypes = kAnyType - TypeSet::from_bits(TypeSet(kFirstObjectTag).bits() - 1);
constexpr TypeSet kNumberTypes = Tag::kInt | Tag::kReal;

}  // namespace polyscript
