#include "core/values/record.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "core/source/error.h"
#include "core/values/heap.h"

namespace polyscript {

Record::Record(const Type& type, size_t capacity)
    : Object(ObjectKind::kRecord),
      type_(&type),
      fields_(capacity > 0 ? own_fields() : nullptr),
      capacity_(capacity) {}

Value Record::empty(const Type& type) {
  const size_t size = type.fields.size();
  const size_t own = sizeof(Record) + size * sizeof(Value) <= Heap::kMaxSmallBytes ? size : 0;
  auto* record = new (Heap::current().allocate_container(sizeof(Record) + own * sizeof(Value)))
      Record(type, own);
  Value result = Value::adopt(Tag::kRecord, record);
  if (own < size) [[unlikely]] {
    record->reserve(size);
  }
  return result;
}

Value Record::make(const Type& type) {
  Value result = empty(type);
  result.as_record().reshape(type);
  return result;
}

Value Record::taking(const Type& type, Value* values) {
  Value result = empty(type);
  Record& record = result.as_record();
  record.size_ = type.fields.size();
  std::uninitialized_move_n(values, record.size_, record.fields_);
  return result;
}

Value Record::copy() const {
  Value result = empty(*type_);
  Record& record = result.as_record();
  std::uninitialized_copy_n(fields_, size_, record.fields_);
  record.size_ = size_;
  for (Value& field : record.fields()) {
    if (field.is(Tag::kRecord)) [[unlikely]] {
      check_stack("this value");
      field = field.as_record().copy();
    }
  }
  return result;
}

void Record::free_outside_fields() {
  if (fields_ != own_fields()) {
    Heap::of(this).free(std::exchange(fields_, nullptr),
                        std::exchange(capacity_, 0) * sizeof(Value));
  }
}

void Record::reserve(size_t size) {
  if (size <= capacity_) {
    return;
  }
  const size_t capacity = std::max<size_t>(size, capacity_ * size_t{2});
  auto* fields = static_cast<Value*>(Heap::of(this).allocate(capacity * sizeof(Value)));
  std::uninitialized_move_n(fields_, size_, fields);
  free_outside_fields();
  fields_ = fields;
  capacity_ = capacity;
}

void Record::reshape(const Type& type) {
  const size_t size = type.fields.size();
  reserve(size);
  while (size_ > size) {
    std::destroy_at(fields_ + --size_);
  }
  std::uninitialized_value_construct(fields_ + size_, fields_ + size);
  size_ = size;
  type_ = &type;
}

void Record::clear() {
  std::destroy_n(fields_, std::exchange(size_, 0));
  free_outside_fields();
}

}  // namespace polyscript
