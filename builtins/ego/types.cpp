#include "builtins/ego/types.h"

#include <algorithm>

#include "builtins/ego/containers.h"
#include "builtins/ego/convert.h"
#include "builtins/ego/pointers.h"
#include "core/engine/engine.h"

namespace polyscript::ego {
namespace {

// The types whose zero values are being made, innermost first.
struct Enclosing {
  const Type& type;
  const Enclosing* outer;
};

Value zero_within(const Type& type, const Enclosing* outer) {
  switch (type.kind) {
    case TypeKind::kScalar:
      return to_scalar({}, type.tag);
    case TypeKind::kWrapper:
      return wrap(type, to_scalar({}, type.tag));
    case TypeKind::kArray:
      return Array::make(0, &type);
    case TypeKind::kNative:
      return type.make_zero != nullptr ? type.make_zero(type) : Value();
    case TypeKind::kRecord:
    case TypeKind::kPointer:
      break;
    default:
      return {};
  }
  for (const Enclosing* enclosing = outer; enclosing != nullptr; enclosing = enclosing->outer) {
    if (&enclosing->type == &type) {
      return {};
    }
  }
  check_stack("this type");
  const Enclosing here{type, outer};
  // An unset pointer holds the zero of its target, unless that would never end.
  if (type.kind == TypeKind::kPointer) {
    return zero_within(*type.element, &here);
  }
  Value record = Record::make(type);
  for (size_t i = 0; i < type.fields.size(); ++i) {
    if (type.fields[i].type != nullptr) {
      record.as_record()[i] = zero_within(*type.fields[i].type, &here);
    }
  }
  return record;
}

bool is_any(const Type& type) { return type.kind == TypeKind::kInterface && !type.declared; }

bool has_methods_of(const Value& value, const Type& interface) {
  const Type* type = carried_type(dereferenced(value));
  return std::all_of(interface.methods.begin(), interface.methods.end(), [&](const auto& method) {
    return type != nullptr && type->find_method(method.name) != nullptr;
  });
}

}  // namespace

TypeTable& types(Engine& engine) { return engine.state<TypeTable>(); }

LibraryObject* library_object(const Value& value) {
  return value.is(Tag::kNative) ? dynamic_cast<LibraryObject*>(value.as_box().native.get())
                                : nullptr;
}

const Type& library_type(Engine& engine, const LibraryType& description) {
  TypeTable& table = types(engine);
  const Type*& known = table.known_as(&description);
  if (known == nullptr) {
    Type& type = table.declare(std::string(description.name));
    type.kind = TypeKind::kNative;
    type.make_zero = description.make_zero;
    if (description.scalar != Tag::kNil) {
      table.make_wrapper(type, description.scalar);
    }
    for (const Builtin& method : description.methods) {
      type.add_method({std::string(method.name), Closure::make(method)});
    }
    known = &type;
  }
  return *known;
}

Value zero_value(const Type& type) { return zero_within(type, nullptr); }

const Type* carried_type(const Value& value) {
  switch (value.tag()) {
    case Tag::kRecord:
    case Tag::kRecordPointer:
      return &value.as_record().type();
    case Tag::kArray:
      return value.as_array().type();
    case Tag::kMap:
      return value.as_map().type();
    case Tag::kNative:
      return value.as_box().type;
    default:
      return nullptr;
  }
}

const Type& type_of(Engine& engine, const Value& value) {
  static constexpr LibraryType kNil{.name = "nil"};
  static constexpr LibraryType kType{.name = "type"};
  TypeTable& table = types(engine);
  if (value.is(kScalarTypes)) {
    return table.scalar(value.tag());
  }
  if (is_pointer(value)) {
    check_stack("this pointer");
    return table.pointer_to(type_of(engine, pointee(value)));
  }
  if (const Type* type = carried_type(value)) {
    return *type;
  }
  switch (value.tag()) {
    case Tag::kNil:
      return library_type(engine, kNil);
    case Tag::kArray:
      return table.array_of(table.any());
    case Tag::kMap:
      return table.map_of(table.any(), table.any());
    case Tag::kFunction: {
      const Function* code = value.as_closure().code;
      const Type* signature = code != nullptr ? table.signature(*code) : nullptr;
      const Type* any = &table.any();
      return signature != nullptr ? *signature : table.function({&any, 1}, true, {&any, 1});
    }
    default:
      return library_type(engine, kType);
  }
}

std::string type_name(const Value& value) {
  if (is_pointer(value)) {
    check_stack("this pointer");
    return "*" + type_name(pointee(value));
  }
  if (const Type* type = carried_type(value)) {
    return type->name;
  }
  switch (value.tag()) {
    case Tag::kArray:
      return "[]interface{}";
    case Tag::kFunction:
      return "func";
    case Tag::kNative:
      return "type";
    default:
      return std::string(scalar_name(value.tag()));
  }
}

bool has_type(const Value& value, const Type& type) {
  switch (type.kind) {
    case TypeKind::kScalar:
      return value.is(type.tag);
    case TypeKind::kFunction:
      return value.is(Tag::kFunction);
    case TypeKind::kInterface:
      return !value.is_nil() && has_methods_of(value, type);
    case TypeKind::kPointer:
      check_stack("this pointer");
      return is_pointer(value) && has_type(pointee(value), *type.element);
    case TypeKind::kArray:
      if (value.is_array() && value.as_array().type() == nullptr) {
        return !type.declared && is_any(*type.element);
      }
      break;
    default:
      break;
  }
  return !value.is(Tag::kRecordPointer) && carried_type(value) == &type;
}

}  // namespace polyscript::ego
