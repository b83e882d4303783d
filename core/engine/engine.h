// One interpreter: its heap, host, sources, VM and the dialects in use. Engines share nothing, so
// each may run on a thread of its own. Values may be made, copied and dropped only while the
// engine's heap is current: inside run and guard, or under a Heap::Scope.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <typeindex>
#include <vector>

#include "core/engine/dialect.h"
#include "core/engine/language.h"
#include "core/host/host.h"
#include "core/source/diagnostic.h"
#include "core/vm/vm.h"

namespace polyscript {

struct EngineOptions {
  std::span<const Dialect* const> dialects;
  HostOptions host;
  bool optimise = true;
  bool trace = false;
  double time_limit_seconds = 0;  // For each run. 0 is no limit, here and below.
  size_t memory_limit_bytes = 0;
  std::string encoding;  // Of source files that do not declare theirs; empty for UTF-8.
  // Options that only some dialects read, in the order given, by name without the dashes.
  std::multimap<std::string, std::string, std::less<>> settings;
};

struct Outcome {
  int status = 0;
  std::optional<Diagnostic> error;
  bool exited = false;       // The script asked to end.
  bool input_ended = false;  // The error is one of syntax that more text could cure.
};

struct Compiled {
  Value main;  // A function, to be called once.
  const Unit* unit = nullptr;
  std::vector<std::pair<std::string, Value>> exports;
  std::vector<ScriptError> advice;
};

class Engine {
 public:
  explicit Engine(EngineOptions options);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  const EngineOptions& options() const { return options_; }
  Heap& heap() { return heap_; }
  Host& host() { return host_; }
  SourceMap& sources() { return sources_; }
  Vm& vm() { return vm_; }
  Language& language(const Dialect& dialect);

  // The last value given, and all of them.
  std::optional<std::string> setting(std::string_view name) const;
  std::vector<std::string> settings(std::string_view name) const;

  // Reads and decodes a file. It does not ask the host's permission, so an import must.
  const Source& read_source(const Dialect& dialect, const std::string& path);
  // Decodes bytes that came from elsewhere.
  const Source& add_source(const Dialect& dialect, std::string name, std::string bytes,
                           std::string path = "");

  // These throw ScriptError. The second serves `eval` and `include`: `lower` fills the program,
  // and whatever it exposes can be called afterwards, any number of times.
  Compiled compile(Language& language, const Source& source, Purpose purpose);
  Compiled compile(Language& language, const std::function<void(ir::Program&)>& lower);
  std::string dump_ir(Language& language, const Source& source);
  std::string dump_bytecode(Language& language, const Source& source);

  // Does `work` under the heap and the limits, flushes the output, and turns any exception into
  // an outcome. The error is not printed.
  Outcome guard(const Dialect& dialect, const std::function<void()>& work);
  // Compiles and runs a main program, between its dialect's start_run and finish_run. `prepare`
  // comes between compiling and running. Call it inside guard.
  void run(Language& language, const Source& source, const std::function<void()>& prepare = {});
  // Does `work` between start_run and finish_run.
  static void during_run(Language& language, const std::function<void()>& work);

  // Shows it, drops it or throws it, as the host's options say.
  void warn(ScriptError warning);

  // Functions from outside the program: modules, other dialects' files, the embedder. A front end
  // looks here for a name that is neither the script's nor built in. The latest of a name wins.
  void add_external(std::string name, Value function);
  const Value* find_external(std::string_view name, bool ignore_case = false) const;
  const std::map<std::string, Value, std::less<>>& externals() const { return externals_; }

  // A T of this engine's own, made from the engine when first asked for.
  template <typename T>
  T& state() {
    std::shared_ptr<void>& kept = states_[typeid(T)];
    if (kept == nullptr) {
      kept = std::make_shared<T>(*this);
    }
    return *static_cast<T*>(kept.get());
  }

 private:
  EngineOptions options_;
  Heap heap_;
  SourceMap sources_;
  Host host_;
  Vm vm_;
  std::vector<std::unique_ptr<Language>> languages_;
  std::map<std::string, Value, std::less<>> externals_;
  std::map<std::type_index, std::shared_ptr<void>> states_;
  size_t guards_ = 0;  // Under way; the limits start with the outermost.
};

// Null if there is none. Letter case is ignored.
const Dialect* dialect_named(std::span<const Dialect* const> dialects, std::string_view name);
const Dialect* dialect_of_file(std::span<const Dialect* const> dialects, std::string_view path);

std::string_view version();

}  // namespace polyscript
