// Raising and catching, panics and deferred calls, and the statements that are calls in disguise.
#include "builtins/ego/containers.h"
#include "builtins/ego/convert.h"
#include "builtins/ego/display.h"
#include "builtins/ego/errors.h"
#include "builtins/ego/tables.h"
#include "core/engine/engine.h"

namespace polyscript::ego {
namespace {

Value throw_value(Call& call) { return call[0].is_nil() ? Value() : raise(call.vm(), call[0]); }

// Of a call that stands as a statement.
Value raise_if_error(Call& call) {
  const Value* last = &call[0];
  if (last->is(Tag::kTuple)) {
    last = last->as_array().empty() ? nullptr : last->as_array().end() - 1;
  }
  return last != nullptr && is_error(*last) ? raise(call.vm(), *last) : Value();
}

const Failure& failure_of(const Value& value) { return *native_as<Failure>(value); }

// The value that `catch` names. A script's own error type arrives as it was thrown.
Value caught(Call& call) {
  const Failure& failure = failure_of(call[0]);
  const Value& thrown = failure.error.payload;
  const auto* original = native_as<ErrorValue>(thrown);
  if (original == nullptr && is_error(thrown)) {
    return thrown;
  }
  ErrorValue error = original != nullptr ? *original : ErrorValue();
  if (original == nullptr) {
    error.message = failure.error.message;
    error.code = failure.error.code;
  }
  error.place =
      fmt::format("at {}(line {}), ", failure.function.empty() ? "main" : failure.function,
                  locate(call.engine().sources(), failure.error.span).line);
  return make_object<ErrorValue>(error_type(call.engine()), std::move(error));
}

Value panic(Call& call) {
  const Value argument = call.count() > 0 ? copied(call[0]) : Value();
  std::string message = "panic: ";
  append_printed(message, call.vm(), argument);
  return call.vm().raise({ScriptError(std::move(message), {}, ErrorKind::kPanic), argument});
}

// While a deferred call runs, this is the panic that is leaving its function, or nil.
Value& current_panic(const Call& call) { return call.vm().scheduler().current().local; }

Value recover(Call& call) {
  const Value panic = std::move(current_panic(call));
  return panic.is_nil() ? Value() : failure_of(panic).error.payload;
}

Value swap_panic(Call& call) { return std::exchange(current_panic(call), call[0]); }

Value rethrow(Call& call) { return call.vm().raise(failure_of(call[0]).error); }

// (failure, outer panic). A new panic replaces the old; an error abandons the other deferred calls.
Value deferred_call_failed(Call& call) {
  current_panic(call) = call[1];
  return failure_of(call[0]).error.kind == ErrorKind::kPanic ? call[0] : rethrow(call);
}

Value push_deferred(Call& call) {
  Value calls = call[0].is_nil() ? Array::make(2) : call[0];
  calls.as_array().push(call[1]);
  return calls;
}

// Nil when none is left.
Value pop_deferred(Call& call) {
  if (call[0].is_nil() || call[0].as_array().empty()) {
    return {};
  }
  Array& calls = call[0].as_array();
  Value last = std::move(calls[calls.size() - 1]);
  calls.resize(calls.size() - 1);
  return last;
}

// (first arguments..., array): all of them in one new array.
Value spread(Call& call) {
  const Value& rest = call[call.count() - 1];
  if (!rest.is(Tag::kArray | Tag::kNil)) {
    fail("cannot spread {}, which is not an array", describe_value(rest));
  }
  Value all = Array::of(call.arguments().first(call.count() - 1));
  if (rest.is_array()) {
    all.as_array().append(rest.as_array());
  }
  return all;
}

Value apply(Call& call) { return call.vm().call(call[0], call[1].as_array().items()); }

Value print(Call& call) {
  std::string text;
  for (size_t i = 0; i < call.count(); ++i) {
    text += i == 0 ? "" : " ";
    if (!call[i].is_array()) {
      append_printed(text, call.vm(), call[i]);
      continue;
    }
    for (const Value& item : call[i].as_array()) {
      text += &item == call[i].as_array().begin() ? "" : "\n";
      append_text(text, item);
    }
  }
  call.host().output().write(text += '\n');
  return {};
}

// What `main` returned.
Value exit_with(Call& call) {
  if (call[0].is(kIntegerTypes) && call[0].as_int() != 0) {
    throw ExitRequest{static_cast<int>(call[0].as_int() & 0xFF)};
  }
  return raise_if_error(call);
}

// What an interactive entry or another dialect gets of a call's results.
Value outcome(Call& call) {
  if (Value raised = raise_if_error(call); !raised.is_nil()) {
    return raised;
  }
  if (!call[0].is(Tag::kTuple)) {
    return call[0];
  }
  return call[0].as_array().empty() ? Value() : call[0].as_array()[0];
}

Value assertion_failed(Call& call) { fail("@assert failed: {}", text_of(call[0])); }

Value fail_test(Call& call) {
  ScriptError error(call.count() > 0 ? "@fail: " + text_of(call[0]) : "@fail", {},
                    ErrorKind::kFatal);
  error.code = "test.fail";
  throw std::move(error);
}

constexpr Builtin kControlEntries[] = {
    {.name = "eval",
     .arity = {1, 1},
     .usage = "eval(text)",
     .help = "The value of an expression, which can use top-level names but not locals."},
    {.name = "panic",
     .arity = {0, 1},
     .usage = "panic(value)",
     .help = "Leaves every function, running its deferred calls, until one of them recovers.",
     .run = panic,
     .returns = Tag::kNil},
    {.name = "recover",
     .usage = "recover()",
     .help = "In a deferred call, stops the panic and gives its value; otherwise nil.",
     .run = recover,
     .returns = kOneValue},
    helper("throw_value", {1, 1}, throw_value, Tag::kNil),
    helper("raise_if_error", {1, 1}, raise_if_error, Tag::kNil),
    helper("caught", {1, 1}, caught),
    helper("swap_panic", {1, 1}, swap_panic),
    helper("rethrow", {1, 1}, rethrow, Tag::kNil),
    helper("deferred_call_failed", {2, 2}, deferred_call_failed, Tag::kNative),
    helper("push_deferred", {2, 2}, push_deferred, Tag::kArray),
    helper("pop_deferred", {1, 1}, pop_deferred, Tag::kArray | Tag::kNil),
    helper("spread", {1, Arity::kAny}, spread, Tag::kArray),
    helper("apply", {2, 2}, apply, kAnyType),
    helper("print_values", {0, Arity::kAny}, print, Tag::kNil),
    helper("exit_with", {1, 1}, exit_with, Tag::kNil),
    helper("outcome", {1, 1}, outcome),
    helper("assertion_failed", {1, 1}, assertion_failed, Tag::kNil),
    helper("fail_test", {0, 1}, fail_test, Tag::kNil),
};

}  // namespace

constinit const BuiltinTable kControlFunctions{kControlEntries};

}  // namespace polyscript::ego
