#include <cmath>

#include "builtins/ego/display.h"
#include "builtins/ego/packages/go/base64.h"
#include "builtins/ego/packages/go/layout.h"
#include "builtins/ego/packages/go/numbers.h"
#include "builtins/ego/packages/json.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/packages/time.h"
#include "builtins/ego/packages/uuid.h"
#include "builtins/ego/pointers.h"
#include "core/engine/engine.h"

namespace polyscript::ego {
namespace {

constexpr const char* kSubject = "the JSON input";

std::string kind_of(const Value& json) {
  if (json.is(kNumericTypes)) {
    return "number " + text_of(json);
  }
  if (json.is(kScalarTypes)) {
    return json.is_string() ? "string" : "bool";
  }
  return json.is_array() ? "array" : "object";
}

// Unset if the scalar is of another kind, or is a number that the type cannot hold.
Value exact_scalar(const Value& json, Tag tag) {
  if (!json.is(kNumericTypes) || !kNumericTypes.has(tag)) {
    return json.is(tag) ? json : Value::unset();
  }
  if (kRealTypes.has(tag)) {
    const Value real = to_scalar(json, tag);
    return std::isinf(real.as_real()) ? Value::unset() : real;
  }
  if (json.is_real() &&
      (json.as_real() != std::trunc(json.as_real()) || std::fabs(json.as_real()) > 0x1p53)) {
    return Value::unset();
  }
  const int64_t bits = json.is_real() ? static_cast<int64_t>(json.as_real()) : json.as_int();
  const Value integer = wrapped_integer(bits, tag);
  const bool same_sign = bits >= 0 || json.is(Tag::kUInt64) == kUnsignedTypes.has(tag);
  return integer.as_int() == bits && same_sign ? integer : Value::unset();
}

class Storer {
 public:
  explicit Storer(Engine& engine) : engine_(engine) {}

  const std::string& first_fault() const { return first_fault_; }

  // What a place that holds `old` holds afterwards. Without a type, that of `old` counts.
  Value merged(const Value& json, const Value& old, const Type* type) {
    check_stack(kSubject);
    engine_.host().watchdog().check();
    if (type == nullptr && !old.is_nil()) {
      type = &type_of(engine_, old);
    }
    if (type == nullptr || type->kind == TypeKind::kInterface) {
      return with_floats(json);
    }
    if (json.is_nil()) {
      return emptied(old, *type);
    }
    Value result = converted(json, old, *type);
    if (!result.is(Tag::kUnset)) {
      return result;
    }
    note(kind_of(json), *type);
    return old;
  }

 private:
  void note(std::string_view kind, const Type& type) {
    if (first_fault_.empty()) {
      first_fault_ = fmt::format("json: cannot unmarshal {} into {} of type {}", kind,
                                 field_.empty() ? "a value" : "the member " + field_, type.name);
    }
  }

  static Value emptied(const Value& old, const Type& type) {
    if (type.kind == TypeKind::kArray || type.kind == TypeKind::kMap) {
      return zero_value(type);
    }
    return type.kind == TypeKind::kPointer ? Value::nil() : old;
  }

  Value converted(const Value& json, const Value& old, const Type& type) {
    switch (type.kind) {
      case TypeKind::kScalar:
        return exact_scalar(json, type.tag);
      case TypeKind::kWrapper: {
        const Value scalar = exact_scalar(json, type.tag);
        return scalar.is(Tag::kUnset) ? scalar : wrap(type, scalar);
      }
      case TypeKind::kArray:
        return to_array(json, type);
      case TypeKind::kMap:
        return json.is(Tag::kMap) ? to_map(json.as_map(), old, type) : Value::unset();
      case TypeKind::kRecord:
        return json.is(Tag::kMap) ? to_struct(json.as_map(), old, type) : Value::unset();
      case TypeKind::kPointer:
        return to_pointer(json, old, type);
      default:
        return json.is_string() ? to_object(json.text(), old) : Value::unset();
    }
  }

  Value fresh(const Value& json, const Type& type) { return merged(json, zero_value(type), &type); }

  Value to_array(const Value& json, const Type& type) {
    Value result = zero_value(type);
    if (json.is_string() && is_byte_array(result)) {
      return convert(Value::string(go::Base64().decode(json.text())), type);
    }
    if (!json.is_array()) {
      return Value::unset();
    }
    for (const Value& item : json.as_array()) {
      result.as_array().push(fresh(item, *type.element));
    }
    return result;
  }

  Value to_map(const Map& json, const Value& old, const Type& type) {
    Value result = old.is(Tag::kMap) ? old : Map::make(&type);
    for (const auto& [name, item] : json) {
      Value key = name;
      if (kNumericTypes.has(type.key->tag)) {
        const auto [number, fault] = go::parse_int(name.text());
        key = fault == go::NumberFault::kNone ? Value::integer(number) : name;
      }
      key = type.key->kind == TypeKind::kInterface ? key : converted(key, {}, *type.key);
      if (key.is(Tag::kUnset)) {
        note("key " + quoted_text_of(name), *type.key);
      } else {
        set_element(engine_, result, key, fresh(item, *type.element));
      }
    }
    return result;
  }

  Value to_struct(const Map& json, const Value& old, const Type& type) {
    Value result = is_struct(old) ? copied(old) : zero_value(type);
    const std::string outer = field_;
    for (const auto& [name, item] : json) {
      const int position = type.find_field(name.text());
      if (position >= 0) {
        field_ = name.text();
        Value value = merged(item, result.as_record()[position], type.fields[position].type);
        result.as_record()[position] = std::move(value);
      } else if (type.extensible) {
        set_element(engine_, result, name, with_floats(item));
      }
    }
    field_ = outer;
    return result;
  }

  // A new target, since an unset pointer may share its zero value with others.
  Value to_pointer(const Value& json, const Value& old, const Type& type) {
    const Value target = is_pointer(old) ? pointee(old) : zero_value(*type.element);
    return pointer_to(merged(json, target, type.element));
  }

  Value to_object(std::string_view text, const Value& old) {
    if (native_as<TimeObject>(old) != nullptr) {
      return time_value(engine_, go::parse_time(go::kRfc3339Nano, text, nullptr, go::local_zone()));
    }
    return native_as<Uuid>(old) != nullptr ? parse_uuid(engine_, text) : Value::unset();
  }

  Engine& engine_;
  std::string field_;
  std::string first_fault_;
};

}  // namespace

Value with_floats(Value document) {
  if (document.is(kIntegerTypes)) {
    return Value::real(to_real(document));
  }
  check_stack(kSubject);
  if (document.is_array()) {
    for (Value& item : document.as_array()) {
      item = with_floats(item);
    }
  } else if (document.is(Tag::kMap)) {
    for (Map::Entry& entry : document.as_map()) {
      entry.value = with_floats(entry.value);
    }
  }
  return document;
}

void store_json(Engine& engine, const Value& document, const Value& pointer) {
  Storer storer(engine);
  store_through(engine, pointer, storer.merged(document, pointee(pointer), nullptr));
  if (!storer.first_fault().empty()) {
    fail("{}", storer.first_fault());
  }
}

}  // namespace polyscript::ego
