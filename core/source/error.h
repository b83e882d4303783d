// How every layer reports a fault in a script. A built-in throws one with no position; the VM
// adds the position and the chain of calls.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <exception>
#include <string>
#include <utility>
#include <vector>

#include "core/source/source.h"

namespace polyscript {

enum class ErrorKind : uint8_t {
  kRuntime,  // What a script's `try` catches.
  kSyntax,   // Found before the file runs.
  kPanic,    // Passes every `try` but one that asks for panics.
  kFatal,    // Limits, Ctrl-C, a failed write: nothing catches it.
};

// A function that was running, and where it was called from.
struct CallSite {
  std::string function;
  Span span;
  size_t repeats = 1;
};

class ScriptError : public std::exception {
 public:
  explicit ScriptError(std::string text, Span where = {},
                       ErrorKind error_kind = ErrorKind::kRuntime)
      : message(std::move(text)), span(where), kind(error_kind) {}

  const char* what() const noexcept override { return message.c_str(); }

  // For `throw ScriptError(...).with_note(...)`. An empty note adds nothing.
  ScriptError&& with_note(std::string_view note) &&;

  std::string message;
  Span span;
  ErrorKind kind;
  std::vector<std::string> notes;
  std::vector<CallSite> calls;  // Innermost first.
  std::string code;             // A name for the fault, where scripts can ask for one.
  int exit_status = 0;          // 0 leaves it to the dialect.
  bool input_ended = false;     // A syntax error that more text could cure.
};

// Thrown to end the whole run without an error.
struct ExitRequest {
  int status = 0;
};

// Inside a catch block: whatever was thrown, as a script's error.
ScriptError current_error();

[[noreturn]] void throw_formatted(ErrorKind kind, Span span, fmt::string_view format,
                                  fmt::format_args arguments);

template <typename... Arguments>
[[noreturn]] void fail(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw_formatted(ErrorKind::kRuntime, {}, format, fmt::make_format_args(arguments...));
}

template <typename... Arguments>
[[noreturn]] void fail_syntax(Span span, fmt::format_string<Arguments...> format,
                              Arguments&&... arguments) {
  throw_formatted(ErrorKind::kSyntax, span, format, fmt::make_format_args(arguments...));
}

// Called by anything that recurses as deeply as its input. Throws "`what` is nested too deeply"
// before the thread's stack runs out.
void check_stack(const char* what, Span span = {});

}  // namespace polyscript
