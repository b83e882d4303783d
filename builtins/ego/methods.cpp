#include "builtins/ego/methods.h"

#include "builtins/ego/containers.h"
#include "builtins/ego/display.h"
#include "builtins/ego/pointers.h"
#include "core/vm/vm.h"

namespace polyscript::ego {
namespace {

// Whether a value without a declared type could be held by a variable of this one.
bool could_be(const Value& value, const Type& type, const TypeMethod& method) {
  const Type* own = carried_type(value);
  switch (value.tag()) {
    case Tag::kNil:
      return type.kind == TypeKind::kMap || (type.kind == TypeKind::kRecord && method.by_pointer);
    case Tag::kFunction:
      return type.kind == TypeKind::kFunction;
    case Tag::kArray:
    case Tag::kMap:
      return own != nullptr && !own->declared && own->kind == type.kind &&
             own->element == type.element && own->key == type.key;
    default:
      return false;
  }
}

// Go finds a method by the variable's type, and Ego by the value's. A nil pointer, a function, or
// a plain array passed as a named one has none, so it gets the only method that could be meant.
const TypeMethod* look_up(Engine& engine, const Value& target, std::string_view name) {
  const Type* own = carried_type(target);
  if (own != nullptr && own->declared) {
    return own->find_method(name);
  }
  const TypeMethod* only = nullptr;
  for (const Type* type : types(engine).declared()) {
    const TypeMethod* method = type->find_method(name);
    if (method != nullptr && could_be(target, *type, *method) &&
        std::exchange(only, method) != nullptr) {
      return nullptr;
    }
  }
  return only;
}

Value call_bound(Call& call) {
  std::vector<Value> arguments{call.bound(1)};
  arguments.insert(arguments.end(), call.arguments().begin(), call.arguments().end());
  return call.vm().call(call.bound(0), arguments);
}

constexpr Builtin kBoundMethod{
    .name = "method", .arity = {0, Arity::kAny}, .run = call_bound, .hidden = true};

std::optional<Value> data_member(const Value& target, const Value& name) {
  if (target.is(Tag::kRecord)) {
    const int position = target.as_record().type().find_field(name.text());
    return position < 0 ? std::nullopt : std::optional(target.as_record()[position]);
  }
  if (target.is(Tag::kMap)) {
    const Value* found = target.as_map().find(name);
    return found == nullptr ? std::nullopt : std::optional(*found);
  }
  const LibraryObject* object = library_object(target);
  return object == nullptr ? std::nullopt : object->member(name.text());
}

}  // namespace

Value receiver_for(const TypeMethod& method, const Value& receiver, const Value& target) {
  // A script's method on a record takes it under either tag, and sorts that out itself.
  if (!method.by_pointer || target.is(Tag::kRecord) || receiver.is_nil()) {
    return target;
  }
  Value pointer = is_pointer(receiver) ? receiver : pointer_to(target);
  while (is_pointer(pointee(pointer))) {
    pointer = pointee(pointer);
  }
  return pointer;
}

Method find_method(Engine& engine, Value& receiver, const Value& name) {
  const Value target = dereferenced(receiver);
  if (const TypeMethod* method = look_up(engine, target, name.text())) {
    const bool cacheable = receiver.is(Tag::kRecord | Tag::kRecordPointer)
                               ? method->function.as_closure().code != nullptr
                               : receiver.is(Tag::kNative) && receiver.identical(target);
    if (!cacheable) {
      receiver = receiver_for(*method, receiver, target);
    }
    return {.function = method->function, .cacheable = cacheable};
  }
  if (std::optional<Value> member = data_member(target, name)) {
    return {.function = std::move(*member), .takes_receiver = false};
  }
  fail_no_member(target, name.text());
}

bool names_method(Engine& engine, std::string_view name, Arity arity) {
  for (const Type* type : types(engine).declared()) {
    const TypeMethod* method =
        type->kind != TypeKind::kInterface ? type->find_method(name) : nullptr;
    const Builtin* builtin = method != nullptr ? method->function.as_closure().builtin : nullptr;
    if (builtin != nullptr && builtin->name.data() == name.data() &&
        builtin->arity.least == arity.least && builtin->arity.most == arity.most) {
      return true;
    }
  }
  return name.find('.') != std::string_view::npos;
}

Value get_member(Engine& engine, const Value& object, const Value& name) {
  const Value target = dereferenced(object);
  if (std::optional<Value> member = data_member(target, name)) {
    return std::move(*member);
  }
  const TypeMethod* method = look_up(engine, target, name.text());
  if (method == nullptr) {
    fail_no_member(target, name.text());
  }
  const Value receiver = receiver_for(*method, object, target);
  const Value bound[] = {method->function, method->by_pointer ? receiver : copied(receiver)};
  return Closure::make(kBoundMethod, bound);
}

void set_member(Engine& engine, const Value& object, const Value& name, Value value) {
  const Value target = dereferenced(object);
  if (!is_struct(target) && !target.is(Tag::kMap)) {
    fail("cannot set the member '{}' of {}", name.text(), describe_value(target));
  }
  set_element(engine, target, name, std::move(value));
}

}  // namespace polyscript::ego
