#include <array>

#include "builtins/ego/methods.h"
#include "builtins/ego/operators.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/pointers.h"
#include "builtins/ego/tables.h"

namespace polyscript::ego {
namespace {

Value new_error(Call& call) {
  return make_error(call.engine(), Text(call, 0).copy(),
                    call.count() > 1 ? copied(call[1]) : Value::nil());
}

// The error that this one wraps, or nil.
Value inner_error(const Call& call, const Value& error) {
  if (const ErrorValue* known = native_as<ErrorValue>(error)) {
    return is_error(known->context) ? known->context : known->cause;
  }
  const Value object = dereferenced(error);
  const Type* type = carried_type(object);
  const TypeMethod* unwrap = type == nullptr ? nullptr : type->find_method("Unwrap");
  if (unwrap == nullptr) {
    return {};
  }
  const Value self = receiver_for(*unwrap, error, object);
  return call_function(call.vm(), unwrap->function, std::array{self});
}

Value unwrap(Call& call) { return copied(inner_error(call, call[0])); }

bool matches(const Value& error, const Value& target) {
  const ErrorValue* a = native_as<ErrorValue>(error);
  const ErrorValue* b = native_as<ErrorValue>(target);
  return a != nullptr && b != nullptr ? a->message == b->message : equal(error, target);
}

Value is(Call& call) {
  for (Value error = call[0]; !error.is_nil(); error = inner_error(call, error)) {
    call.host().watchdog().check();
    if (matches(error, call[1])) {
      return Value::boolean(true);
    }
  }
  return Value::boolean(call[0].is_nil() && call[1].is_nil());
}

constexpr Builtin kErrorsMembers[] = {
    member("errors.New(text [, context])", new_error, Tag::kNative,
           "An error, which prints as its text and then its context."),
    member("errors.Is(error, target)", is, Tag::kBool,
           "Whether the error, or one that it wraps, has the target's text."),
    member("errors.Unwrap(error)", unwrap, kOneValue, "The error that this one wraps, or nil."),
};

}  // namespace

constinit const BuiltinTable kErrorsPackage = {kErrorsMembers, "errors"};

}  // namespace polyscript::ego
