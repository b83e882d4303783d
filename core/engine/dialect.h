// A dialect is one constant descriptor, which joins a front end to a library.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/source/source.h"
#include "core/vm/builtin.h"

namespace polyscript {

namespace ir {
class Program;
}
class Language;
struct Outcome;

enum class Purpose : uint8_t {
  kProgram,
  kCheck,        // A program that will not run.
  kInteractive,  // One entry of a REPL or a host: it shares a scope with the entries before it,
                 // and its main function yields the value of its last expression, or nil.
  kModule,       // Loaded for its functions, which go to Program::exports.
};

// Turns one dialect's text into IR. An engine makes one and keeps it.
class FrontEnd {
 public:
  virtual ~FrontEnd() = default;

  // Gives program.main() its body. Throws a ScriptError of kind kSyntax.
  virtual void lower(const Source& source, Purpose purpose, ir::Program& program) = 0;

  // The variables and functions that interactive entries have defined, for completion.
  virtual std::vector<std::string> defined_names() const { return {}; }
  // A function that interactive entries have defined, or nil.
  virtual Value find_function(std::string_view /*name*/) const { return {}; }
};

// What frontends/NAME/ supplies.
struct Syntax {
  std::unique_ptr<FrontEnd> (*make_front_end)(Language&) = nullptr;
  bool ignores_case = false;       // In the names of functions.
  bool accepts_any_bytes = false;  // Otherwise code and strings must be UTF-8.
  bool keeps_line_ends = false;    // Otherwise CRLF and CR reach the front end as LF.
  std::string_view line_comment;   // What starts one.
  int syntax_error_status = 1;
  int runtime_error_status = 1;
};

// A command-line option of one dialect. Its values go to Engine::settings.
struct DialectOption {
  std::string_view name;        // Without the dashes.
  std::string_view value_name;  // Empty for a flag, whose value is "".
  std::string_view help;
  bool repeatable = false;
};

// What builtins/NAME/ supplies.
struct Library {
  std::span<const BuiltinTable* const> tables;
  std::unique_ptr<Semantics> (*make_semantics)(Language&) = nullptr;
  std::span<const DialectOption> options;
  // Gives the script inside a file that is no text, such as an archive; nothing for other files.
  std::optional<Source> (*unpack_program)(Language&, const std::string& path) = nullptr;
  // The last word on a program that was to run, however far it got, once its error is shown.
  void (*conclude)(Language&, const std::string& path, const Outcome&) = nullptr;
};

struct Dialect {
  std::string_view name;
  std::string_view title;  // The name as messages and prompts spell it.
  std::string_view summary;
  // Lists separated by spaces, in lower case.
  std::string_view other_names;
  std::string_view extensions;
  std::string_view file_names;
  const Syntax* syntax = nullptr;
  const Library* library = nullptr;
};

}  // namespace polyscript
