// polyscript inside a C++ program. This header needs only the standard library.
//
//   polyscript::embed::Interpreter pg0("pg0");
//   pg0.run("function area(w, h) { return w * h }");
//   pg0.call("area", {6, 7}).value.as_integer();
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace polyscript {

struct Dialect;

// EGA, PG0.5, edify, Ego and Emu.
std::span<const Dialect* const> all_dialects();

}  // namespace polyscript

namespace polyscript::embed {

// A copy of a script's value, which belongs to no interpreter and no thread.
class Value {
 public:
  using List = std::vector<Value>;
  using Record = std::vector<std::pair<std::string, Value>>;
  enum class Kind : uint8_t { kNothing, kBool, kInteger, kReal, kString, kList, kRecord };

  Value() = default;
  Value(bool value) : content_(value) {}
  template <std::integral Integer>
  Value(Integer value) : content_(static_cast<int64_t>(value)) {
    if (!std::in_range<int64_t>(value)) {
      throw std::out_of_range("this integer is too large for a script");
    }
  }
  Value(double value) : content_(value) {}
  Value(const char* text) : content_(std::string(text)) {}
  Value(std::string text) : content_(std::move(text)) {}
  Value(List items) : content_(std::move(items)) {}
  Value(Record fields) : content_(std::move(fields)) {}

  Kind kind() const { return static_cast<Kind>(content_.index()); }
  bool operator==(const Value& other) const;

  // Each throws std::bad_variant_access for a value of another kind.
  bool as_bool() const { return std::get<bool>(content_); }
  int64_t as_integer() const { return std::get<int64_t>(content_); }
  double as_real() const { return std::get<double>(content_); }
  const std::string& as_string() const { return std::get<std::string>(content_); }
  const List& as_list() const { return std::get<List>(content_); }
  const Record& as_record() const { return std::get<Record>(content_); }

 private:
  std::variant<std::monostate, bool, int64_t, double, std::string, List, Record> content_;
};

struct Position {
  std::string file;  // Empty where there is none.
  uint32_t line = 0;
  uint32_t column = 0;
};

// An error or a warning.
struct Error {
  struct Call {
    std::string function;
    Position from;
  };

  std::string message;
  Position position;
  std::vector<std::string> notes;
  std::vector<Call> calls;  // Innermost first.
  std::string report;       // All of it, as the command line prints it.
};

struct Result {
  Value value;
  std::optional<Error> error;
  int status = 0;       // What the command line would exit with.
  bool exited = false;  // The script asked to end.
};

struct Options {
  // Those left empty are the process's own streams. `input` gives "" at the end.
  std::function<void(std::string_view)> output;
  std::function<void(std::string_view)> errors;
  std::function<std::string()> input;
  // Without it, warnings are printed to `errors`.
  std::function<void(const Error&)> on_warning;

  bool safe = false;
  double time_limit_seconds = 0;  // For each run or call. 0 is no limit, here and below.
  size_t memory_limit_bytes = 0;
  std::vector<std::string> arguments;
  // A dialect's command-line options, without their dashes. A flag's value is "".
  std::multimap<std::string, std::string> settings;
  // Languages of your own (polyscript_dialect.h). They must outlive the interpreter.
  std::vector<const Dialect*> dialects;
};

// An exception from one of these becomes a run-time error at the script's call.
using Function = std::function<Value(std::span<const Value> arguments)>;
// Evaluates one argument, each time it is called, until the function returns. It throws if the
// argument fails; let that exception pass.
using Argument = std::function<Value()>;
using LazyFunction = std::function<Value(std::span<const Argument> arguments)>;

// Interpreters share nothing. Each may be used by one thread at a time.
class Interpreter {
 public:
  // Throws std::invalid_argument for an unknown dialect.
  explicit Interpreter(std::string_view dialect, Options options = {})
      : Interpreter(all_dialects(), dialect, std::move(options)) {}
  Interpreter(Interpreter&& other) noexcept;
  Interpreter& operator=(Interpreter&& other) noexcept;
  ~Interpreter();

  // For source that is run afterwards. `parameters` has a letter for each: b(ool), i(nteger),
  // r(eal), s(tring), l(ist), m (a record) or a(nything). Those after a '|' are optional, and a
  // final '*' lets the last repeat. Throws std::invalid_argument if they are miswritten.
  void define(std::string name, std::string parameters, Function function);
  void define_lazy(std::string name, std::string parameters, LazyFunction function);
  // Adds the functions of a native module, or of a script in any dialect.
  Result load(const std::string& path);

  // Variables and functions stay for later runs, also after an error. The value is that of the
  // source's last expression. `name` is what errors show.
  Result run(std::string source, std::string name = "<source>");
  // Calls a function that `run` or `load` has defined.
  Result call(std::string_view function, const std::vector<Value>& arguments = {});
  // Runs a whole program, with variables of its own, as the command line would.
  Result run_program(const std::string& path);
  // Does what the dialect does when a script ends. The destructor does too, but cannot report.
  Result finish();

  // Stops the running script with an error. Safe from any thread and in a signal handler.
  void interrupt();

 private:
  class State;

  Interpreter(std::span<const Dialect* const> standard, std::string_view dialect, Options options);

  std::unique_ptr<State> state_;
};

}  // namespace polyscript::embed
