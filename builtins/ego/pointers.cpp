#include "builtins/ego/pointers.h"

#include "builtins/ego/containers.h"
#include "builtins/ego/convert.h"
#include "builtins/ego/display.h"
#include "builtins/ego/operators.h"

namespace polyscript::ego {
namespace {

// More than a program can mean: such a chain leads back to itself.
constexpr int kMaxIndirections = 1000;

constexpr TypeSet kVariablePointers = Tag::kPointer | Tag::kAddress;

Value& variable_behind(const Value& pointer) {
  return pointer.is(Tag::kAddress) ? *pointer.as_address() : pointer.as_cell().value;
}

// A Path would copy a shared array before writing to it, and Ego's arrays are shared on purpose.
struct ElementPointer final : Native {
  ElementPointer(Value whole, Value part) : container(std::move(whole)), key(std::move(part)) {}
  void trace(Tracer& tracer) override {
    tracer.visit(container);
    tracer.visit(key);
  }

  Value container;
  Value key;
};

[[noreturn]] void fail_no_pointer(const Value& value) {
  if (value.is_nil()) {
    fail("cannot use '*' on a nil pointer");
  }
  fail("cannot use '*' on {}, which is not a pointer", describe_value(value));
}

// In place, so that other pointers to the record see the change.
void overwrite(Record& record, const Value& value) {
  const Type& type = record.type();
  if (type.kind == TypeKind::kWrapper) {
    record[0] = to_stored(value, *type.element);
    return;
  }
  if (!is_struct(value)) {
    fail("cannot store {} in a {}", describe_value(value), type.name);
  }
  const Value source =
      type.declared && carried_type(value) != &type ? convert(value, type) : copied(value);
  record.reshape(source.as_record().type());
  std::copy(source.as_record().fields().begin(), source.as_record().fields().end(),
            record.fields().begin());
}

}  // namespace

bool is_pointer(const Value& value) {
  return value.is(kVariablePointers | Tag::kRecordPointer) ||
         native_as<ElementPointer>(value) != nullptr;
}

// A pointer to a struct that was never set holds a struct, and then stands for it.
Value pointee(const Value& pointer) {
  if (pointer.is(Tag::kRecordPointer) || is_struct(pointer)) {
    return pointer.retagged(Tag::kRecord);
  }
  if (pointer.is(kVariablePointers)) {
    const Value& held = variable_behind(pointer);
    return held.is(Tag::kUnset) ? Value() : held;
  }
  if (const auto* element = native_as<ElementPointer>(pointer)) {
    return get_element(element->container, element->key);
  }
  fail_no_pointer(pointer);
}

Value dereferenced(Value value) {
  for (int steps = 0; is_pointer(value); ++steps) {
    if (steps == kMaxIndirections) {
      fail("this pointer leads back to itself");
    }
    value = pointee(value);
  }
  return value;
}

void store_through(Engine& engine, const Value& pointer, Value value) {
  if (pointer.is(Tag::kRecordPointer) || is_struct(pointer)) {
    overwrite(pointer.as_record(), value);
  } else if (pointer.is(kVariablePointers)) {
    variable_behind(pointer) = std::move(value);
  } else if (const auto* element = native_as<ElementPointer>(pointer)) {
    set_element(engine, element->container, element->key, std::move(value));
  } else {
    fail_no_pointer(pointer);
  }
}

Value pointer_to(Value value) {
  return value.is(Tag::kRecord) ? value.retagged(Tag::kRecordPointer)
                                : Cell::make(std::move(value));
}

Value pointer_to_element(const Value& container, const Value& key) {
  Value target = dereferenced(container);
  const Value element = get_element(target, key);
  return element.is(Tag::kRecord) ? element.retagged(Tag::kRecordPointer)
                                  : make_native<ElementPointer>(std::move(target), key);
}

bool same_target(const Value& left, const Value& right) {
  if (left.identical(right)) {
    return true;
  }
  const auto* first = native_as<ElementPointer>(left);
  const auto* second = native_as<ElementPointer>(right);
  if (first != nullptr && second != nullptr) {
    return first->container.identical(second->container) && equal(first->key, second->key);
  }
  const Value target = pointee(left);
  return target.is(Tag::kRecord) && target.identical(pointee(right));
}

}  // namespace polyscript::ego
