// Values in the named fields of a Type.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/values/type.h"
#include "core/values/value.h"

namespace polyscript {

class Record : public Object {
 public:
  // Every field is nil.
  static Value make(const Type& type);
  // Moves one value out of `values` for each field.
  static Value taking(const Type& type, Value* values);

  const Type& type() const { return *type_; }
  Value& operator[](size_t position) const { return fields_[position]; }
  std::span<Value> fields() const { return {fields_, size_}; }

  // Records held directly are copied too; pointers and all else are shared.
  Value copy() const;
  // Changes the type. Fields keep their positions: extra ones go, and new ones are nil.
  void reshape(const Type& type);

  void clear();

 private:
  Record(const Type& type, size_t capacity);

  // A record with room for its fields and none of them constructed.
  static Value empty(const Type& type);
  Value* own_fields() { return reinterpret_cast<Value*>(this + 1); }
  void reserve(size_t size);
  void free_outside_fields();

  const Type* type_;
  Value* fields_;  // Right behind the record, unless they are too many or have outgrown that.
  uint32_t size_ = 0;
  uint32_t capacity_;
};

}  // namespace polyscript
