// Errors as values, and the results of functions that may give one.
#pragma once

#include <initializer_list>
#include <span>
#include <string>

#include "builtins/ego/types.h"

namespace polyscript::ego {

struct ErrorValue final : LibraryObject {
  // "at main(line 3), message: context"
  std::optional<std::string> text() const override;
  bool equals(const LibraryObject& other) const override;
  void trace(Tracer& tracer) override {
    tracer.visit(context);
    tracer.visit(cause);
  }
  // The same without the place.
  std::string description() const;

  std::string message;
  Value context;
  Value
      cause;  // An error that the message already quotes. Unwrap() gives it if there is no context.
  std::string code;
  std::string place;  // Of an error that was caught.
};

const Type& error_type(Engine& engine);
Value make_error(Engine& engine, std::string message, Value context = {});
// An ErrorValue, or a value whose type has an Error() method.
bool is_error(const Value& value);
// Raises any value as `throw` does. The built-in must return what this gives.
[[nodiscard]] Value raise(Vm& vm, const Value& error);
// A run-time error for which Code() gives `code`.
[[noreturn]] void fail_with_code(std::string_view code, std::string message);

// `return a, b`. A built-in that gives this must have Tag::kTuple in its `returns`.
Value results(std::initializer_list<Value> values);
// Calls a script's function and gives its first result, or nil if it has none.
Value call_function(Vm& vm, const Value& function, std::span<const Value> arguments = {});

}  // namespace polyscript::ego
