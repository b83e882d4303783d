// The one value type: a tag and eight bytes. Whole 64-bit integers rule out NaN boxing.
//
// Objects are reference-counted. Languages with value semantics share an array until someone
// writes to it (see unshared_array); languages with reference semantics write to it as it is.
// Cycles are the heap's business (heap.h). A value belongs to the engine that made it.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/values/tag.h"

// For what the interpreter loop must never call, however large the compiler thinks it has grown.
#ifdef __OPTIMIZE__
#define POLYSCRIPT_INLINE [[gnu::always_inline]] inline
#else
#define POLYSCRIPT_INLINE inline
#endif

namespace polyscript {

class Array;
class Map;
class Record;
class String;
struct Cell;
struct Closure;
struct NativeBox;
struct Path;

enum class ObjectKind : uint8_t {
  kFree,
  kString,
  kArray,
  kRecord,
  kMap,
  kCell,
  kPath,
  kClosure,
  kNative
};

struct Object {
  explicit Object(ObjectKind object_kind) : kind(object_kind) {}
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;

  uint32_t references = 1;
  ObjectKind kind;
  bool reached = false;  // The cycle collector's mark.
};

// Frees an object that nothing refers to, however deeply its contents nest.
void destroy(Object* object) noexcept;

class Value {
 public:
  constexpr Value() = default;  // nil
  POLYSCRIPT_INLINE Value(const Value& other) : bits_(other.bits_), tag_(other.tag_) { retain(); }
  POLYSCRIPT_INLINE Value(Value&& other) noexcept : bits_(other.bits_), tag_(other.tag_) {
    other.tag_ = Tag::kNil;
  }
  // Both assignments are safe when `other` lives inside the value being replaced.
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): it retains before it releases.
  POLYSCRIPT_INLINE Value& operator=(const Value& other) {
    other.retain();
    replace(other.tag_, other.bits_);
    return *this;
  }
  POLYSCRIPT_INLINE Value& operator=(Value&& other) noexcept {
    const Tag tag = other.tag_;
    other.tag_ = Tag::kNil;
    replace(tag, other.bits_);
    return *this;
  }
  POLYSCRIPT_INLINE ~Value() {
    if (is_object() && --as_object()->references == 0) {
      destroy(as_object());
    }
  }

  static Value nil() { return {}; }
  static Value unset() { return {Tag::kUnset, 0}; }
  static Value boolean(bool value) { return {Tag::kBool, value ? 1 : 0}; }
  // With a sized tag, `value` must already be wrapped to that size.
  static Value integer(int64_t value, Tag tag = Tag::kInt) { return {tag, value}; }
  // A kInt from the low 32 bits.
  static Value int32(int64_t value) { return integer(static_cast<int32_t>(value)); }
  static Value real(double value, Tag tag = Tag::kReal) {
    return {tag, __builtin_bit_cast(int64_t, value)};
  }
  // An integer if `value` is whole and fits 32 bits, otherwise a real.
  static Value narrowed(double value) {
    const bool fits = value >= INT32_MIN && value <= INT32_MAX;
    return fits && static_cast<int32_t>(value) == value ? integer(static_cast<int32_t>(value))
                                                        : real(value);
  }
  static Value string(std::string_view text);
  static Value address(Value* slot) { return {Tag::kAddress, reinterpret_cast<int64_t>(slot)}; }
  // Takes over one reference to `object`.
  static Value adopt(Tag tag, Object* object) { return {tag, reinterpret_cast<int64_t>(object)}; }
  // The same object under another tag: a record and a pointer to it, an array and a tuple.
  Value retagged(Tag tag) const {
    retain();
    return {tag, bits_};
  }

  Tag tag() const { return tag_; }
  bool is(Tag tag) const { return tag_ == tag; }
  bool is(TypeSet types) const { return types.has(tag_); }
  bool is_nil() const { return tag_ == Tag::kNil; }
  bool is_int() const { return tag_ == Tag::kInt; }
  bool is_real() const { return tag_ == Tag::kReal; }
  bool is_string() const { return tag_ == Tag::kString; }
  bool is_array() const { return tag_ == Tag::kArray; }
  bool is_object() const { return tag_ >= kFirstObjectTag; }

  // None of these checks the tag.
  bool as_bool() const { return bits_ != 0; }
  int64_t as_int() const { return bits_; }
  double as_real() const { return __builtin_bit_cast(double, bits_); }
  // Of a kInt or a kReal.
  double as_number() const { return is_int() ? static_cast<double>(bits_) : as_real(); }
  Value* as_address() const { return reinterpret_cast<Value*>(bits_); }
  Object* as_object() const { return reinterpret_cast<Object*>(bits_); }
  String& as_string() const { return *reinterpret_cast<String*>(bits_); }
  Array& as_array() const { return *reinterpret_cast<Array*>(bits_); }
  Record& as_record() const { return *reinterpret_cast<Record*>(bits_); }
  Map& as_map() const { return *reinterpret_cast<Map*>(bits_); }
  Cell& as_cell() const { return *reinterpret_cast<Cell*>(bits_); }
  Path& as_path() const { return *reinterpret_cast<Path*>(bits_); }
  Closure& as_closure() const { return *reinterpret_cast<Closure*>(bits_); }
  NativeBox& as_box() const { return *reinterpret_cast<NativeBox*>(bits_); }
  inline std::string_view text() const;  // Of a string. Defined in string.h.

  // The same scalar or the very same object.
  bool identical(const Value& other) const {
    return tag_ == other.tag_ && (tag_ <= Tag::kNil || bits_ == other.bits_);
  }

  // The rest is for the VM, which knows when a slot holds no object.
  void overwrite(Tag tag, int64_t bits) {
    bits_ = bits;
    tag_ = tag;
  }
  void overwrite_bits(int64_t bits) { bits_ = bits; }
  void forget() { tag_ = Tag::kNil; }
  POLYSCRIPT_INLINE void retain() const {
    if (is_object()) {
      ++as_object()->references;
    }
  }
  // Stores a reference that is already counted, and releases what was here.
  POLYSCRIPT_INLINE void replace(Tag tag, int64_t bits) {
    if (is_object()) [[unlikely]] {
      Object* old = as_object();
      overwrite(tag, bits);
      if (--old->references == 0) {
        destroy(old);
      }
    } else {
      overwrite(tag, bits);
    }
  }
  // Lets go of an object, leaving nil. A scalar stays.
  POLYSCRIPT_INLINE void drop() {
    if (is_object()) {
      forget();
      if (--as_object()->references == 0) {
        destroy(as_object());
      }
    }
  }

 private:
  Value(Tag tag, int64_t bits) : bits_(bits), tag_(tag) {}

  int64_t bits_ = 0;
  Tag tag_ = Tag::kNil;
};

static_assert(sizeof(Value) == 16);

}  // namespace polyscript
