#include "builtins/ego/errors.h"

#include "builtins/ego/containers.h"
#include "builtins/ego/display.h"
#include "builtins/ego/operators.h"
#include "builtins/ego/pointers.h"
#include "core/vm/vm.h"

namespace polyscript::ego {
namespace {

Value error_text(Call& call) { return Value::string(text_of(call[0])); }

Value unwrap(Call& call) {
  const ErrorValue& error = receiver<ErrorValue>(call);
  return error.context.is_nil() ? error.cause : copied(error.context);
}

Value with_context(Call& call) {
  Value result = make_object<ErrorValue>(*call[0].as_box().type, receiver<ErrorValue>(call));
  native_as<ErrorValue>(result)->context = copied(call[1]);
  return result;
}

Value is_same_error(Call& call) {
  const auto* other = native_as<ErrorValue>(call[1]);
  const ErrorValue* error = &receiver<ErrorValue>(call);
  while (other != nullptr && error != nullptr && error->message != other->message) {
    error = native_as<ErrorValue>(error->cause);
  }
  return Value::boolean(other != nullptr && error != nullptr);
}

Value error_code(Call& call) {
  const ErrorValue& error = receiver<ErrorValue>(call);
  return Value::string(error.code.empty() ? error.message : error.code);
}

constexpr Builtin kErrorMethods[] = {
    {.name = "Error", .arity = {1, 1}, .usage = "Error()", .run = error_text},
    {.name = "Unwrap", .arity = {1, 1}, .usage = "Unwrap()", .run = unwrap},
    {.name = "Context", .arity = {2, 2}, .usage = "Context(value)", .run = with_context},
    {.name = "Is", .arity = {2, 2}, .usage = "Is(other)", .run = is_same_error},
    {.name = "Code", .arity = {1, 1}, .usage = "Code()", .run = error_code},
};

constexpr LibraryType kError{.name = "error", .methods = kErrorMethods};

}  // namespace

std::string ErrorValue::description() const {
  return context.is_nil() ? message : message + ": " + text_of(context);
}

std::optional<std::string> ErrorValue::text() const { return place + description(); }

bool ErrorValue::equals(const LibraryObject& other) const {
  const auto& error = static_cast<const ErrorValue&>(other);
  return message == error.message && equal(context, error.context);
}

const Type& error_type(Engine& engine) { return library_type(engine, kError); }

Value make_error(Engine& engine, std::string message, Value context) {
  Value result = make_object<ErrorValue>(error_type(engine));
  ErrorValue& error = *native_as<ErrorValue>(result);
  error.message = std::move(message);
  error.context = std::move(context);
  return result;
}

bool is_error(const Value& value) {
  const Type* type = carried_type(is_pointer(value) ? pointee(value) : value);
  return type != nullptr && type->find_method("Error") != nullptr;
}

Value raise(Vm& vm, const Value& error) {
  ScriptError raised("");
  if (const auto* own = native_as<ErrorValue>(error)) {
    raised.message = own->description();
    raised.code = own->code;
  } else {
    append_printed(raised.message, vm, error);
  }
  return vm.raise({std::move(raised), is_error(error) ? copied(error) : Value()});
}

void fail_with_code(std::string_view code, std::string message) {
  ScriptError error(std::move(message));
  error.code = code;
  throw std::move(error);
}

Value results(std::initializer_list<Value> values) {
  return Array::of(values).retagged(Tag::kTuple);
}

Value call_function(Vm& vm, const Value& function, std::span<const Value> arguments) {
  Value result = vm.call(function, arguments);
  if (result.is(Tag::kTuple)) {
    return result.as_array().empty() ? Value() : result.as_array()[0];
  }
  return result;
}

}  // namespace polyscript::ego
