// What happens to a value on its way into a variable, a parameter or a field. The front end tests
// the tag first, and calls these only for values that need work. Each takes the value first.
#include "builtins/ego/containers.h"
#include "builtins/ego/convert.h"
#include "builtins/ego/display.h"
#include "builtins/ego/methods.h"
#include "builtins/ego/operators.h"
#include "builtins/ego/pointers.h"
#include "builtins/ego/tables.h"
#include "core/engine/engine.h"
#include "core/source/text.h"

namespace polyscript::ego {
namespace {

const Value& first_of(const Value& tuple) {
  if (tuple.as_array().empty()) {
    fail("the function did not return a value");
  }
  return tuple.as_array()[0];
}

Value first_result(Call& call) { return first_of(call[0]); }

Value own_struct(Call& call) { return call.owns(0) ? call[0] : call[0].as_record().copy(); }

Value own_result(Call& call) {
  return call[0].is(Tag::kTuple) ? copied(first_of(call[0])) : own_struct(call);
}

Value all_results(Call& call) {
  if (!call[0].is(Tag::kTuple)) {
    return Array::of(call.arguments());
  }
  first_of(call[0]);
  return Array::of(call[0].as_array().items());
}

Value expect_results(Call& call) {
  const size_t given = call[0].is(Tag::kTuple) ? call[0].as_array().size() : 1;
  if (given != static_cast<size_t>(call[1].as_int())) {
    fail("expected {} values, but the function returned {}", call[1].as_int(), given);
  }
  return call[0];
}

// Only scalars are converted; anything else passes unchecked.
Value passed_as(const Value& value, const Type& type) {
  return is_scalar(type) && unwrapped(value).is(kScalarTypes) ? convert(value, type)
                                                              : copied(value);
}

Value pass_as(Call& call) { return passed_as(call[0], held_type(call[1])); }

// The array of a variadic function's remaining arguments is new, and its own.
Value pass_each(Call& call) {
  for (Value& item : call[0].as_array()) {
    item = passed_as(item, held_type(call[1]));
  }
  return call[0];
}

Value store_as(Call& call) { return to_stored(call[0], held_type(call[1])); }

// `var x T = value` also gives an array its type.
Value declare_as(Call& call) {
  const Type& type = held_type(call[1]);
  const bool retypes = type.kind == TypeKind::kArray && !has_type(call[0], type) &&
                       (carried_type(call[0]) == nullptr || type.declared ||
                        carried_type(call[0])->element != type.element);
  return retypes && !call[0].is(kScalarTypes) ? convert(call[0], type) : to_stored(call[0], type);
}

Value value_receiver(Call& call) { return copied(dereferenced(call[0])); }

Value pointer_receiver(Call& call) { return call[0].retagged(Tag::kRecordPointer); }

// (value, old value)
Value assign_relaxed(Call& call) {
  const Value& old = call[1];
  if (unwrapped(old).is(kScalarTypes) && !is_pointer(call[0])) {
    return to_stored(call[0], type_of(call.engine(), old));
  }
  if (unwrapped(call[0]).is(kScalarTypes) && !old.is_nil()) {
    fail("cannot convert {} to {}", describe_value(call[0]), type_name(old));
  }
  return call[0];
}

[[noreturn]] void fail_mismatch(const Value& value, std::string_view wanted) {
  fail("type mismatch: strict typing does not allow {} in place of {}", describe_value(value),
       wanted);
}

Value strictly(const Value& value, const Type& type, bool literal) {
  if (!is_scalar(type) || has_type(value, type) || !unwrapped(value).is(kScalarTypes)) {
    return value;
  }
  // Arithmetic on a named scalar yields the underlying type, which must be able to go back.
  if (!value.is(type.tag) && !(literal && fits_exactly(value, type.tag))) {
    fail_mismatch(value, type.name);
  }
  return convert(value, type);
}

// (value, literal, type)
Value check_strictly(Call& call) {
  return strictly(call[0], held_type(call[2]), call[1].as_bool());
}

// (value, literal, old value). An unset pointer holds a zero value, so any pointer may follow.
Value assign_strictly(Call& call) {
  const Value& value = call[0];
  const Value& old = call[2];
  if (old.is_nil() || is_pointer(value) || (value.is_nil() && !old.is(kScalarTypes))) {
    return value;
  }
  const Type& type = type_of(call.engine(), old);
  if (is_scalar(type) && unwrapped(value).is(kScalarTypes)) {
    return strictly(value, type, call[1].as_bool());
  }
  if (!has_type(value, type) && !(is_struct(value) && type_name(value) == type.name)) {
    fail_mismatch(value, type.name);
  }
  return value;
}

// (value, literal, container, key)
Value store_strictly(Call& call) {
  const Type* container = carried_type(dereferenced(call[2]));
  const Type* type = nullptr;
  if (container != nullptr && container->kind == TypeKind::kArray) {
    type = container->element;
  } else if (container != nullptr && call[3].is_string()) {
    const int position = container->find_field(call[3].text());
    type = position < 0 ? nullptr : container->fields[position].type;
  }
  return type != nullptr ? strictly(call[0], *type, call[1].as_bool()) : call[0];
}

// (value, literal, position, callee [, method name])
Value pass_strictly(Call& call) {
  size_t position = call[2].as_int();
  Value function = call[3];
  if (call.count() > 4) {
    const Method method = find_method(call.engine(), function, call[4]);
    function = method.function;
    position += method.takes_receiver ? 1 : 0;
  }
  const Function* code = function.is(Tag::kFunction) ? function.as_closure().code : nullptr;
  const Type* type = code != nullptr ? types(call.engine()).signature(*code) : nullptr;
  if (type == nullptr || (position >= type->parameters.size() && !type->variadic)) {
    return call[0];
  }
  return strictly(call[0], *type->parameters[std::min(position, type->parameters.size() - 1)],
                  call[1].as_bool());
}

Value strict_condition(Call& call) {
  if (!unwrapped(call[0]).is(Tag::kBool)) {
    fail_mismatch(call[0], "a bool condition");
  }
  return unwrapped(call[0]);
}

constexpr Builtin kTypingEntries[] = {
    helper("first_result", {1, 1}, first_result),
    helper("own_struct", {1, 1}, own_struct, Tag::kRecord),
    helper("own_result", {1, 1}, own_result),
    helper("all_results", {1, 1}, all_results, Tag::kArray),
    helper("expect_results", {2, 2}, expect_results, Tag::kTuple),
    helper("pass_as", {2, 2}, pass_as),
    helper("pass_each", {2, 2}, pass_each, Tag::kArray),
    helper("store_as", {2, 2}, store_as),
    helper("declare_as", {2, 2}, declare_as),
    helper("value_receiver", {1, 1}, value_receiver),
    helper("pointer_receiver", {1, 1}, pointer_receiver, Tag::kRecordPointer),
    helper("assign_relaxed", {2, 2}, assign_relaxed),
    helper("check_strictly", {3, 3}, check_strictly),
    helper("assign_strictly", {3, 3}, assign_strictly),
    helper("store_strictly", {4, 4}, store_strictly),
    helper("pass_strictly", {4, 5}, pass_strictly),
    helper("strict_condition", {1, 1}, strict_condition, Tag::kBool),
};

}  // namespace

constinit const BuiltinTable kTypingHelpers{kTypingEntries};

}  // namespace polyscript::ego
