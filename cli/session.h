// An engine set up as the command line asks, for one program or one REPL sitting.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "cli/interrupt.h"
#include "cli/options.h"
#include "core/engine/engine.h"
#include "core/host/files.h"

namespace polyscript::cli {

// The dialect of the program at `path`, which must exist. Throws UsageError.
const Dialect& choose_dialect(const Options& options, const std::string& path);

class Session {
 public:
  // Warnings go to `on_warning` if there is one, else to standard error.
  Session(const Options& options, const Dialect& dialect,
          std::function<void(const Diagnostic&)> on_warning = {});
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  Engine& engine() { return engine_; }
  Language& language() { return engine_.language(dialect_); }

  Outcome guard(const std::function<void()>& work) { return engine_.guard(dialect_, work); }
  // Prints the outcome's error, if it has one, and gives its status.
  int conclude(const Outcome& outcome);

  // The steps of a run, in their order. Each belongs inside `guard`.
  // Reads the text of -e if there is one, else the file at `path`; "-" is standard input.
  const Source& read_program(const std::string& path);
  // From here on Ctrl-C is the engine's to answer. Applies --curdir and --load.
  void enter();
  // Creates or empties the file of --output.
  void open_output();

 private:
  EngineOptions engine_options(std::function<void(const Diagnostic&)> on_warning);
  // A path of the command line, made proof against --curdir.
  std::string anchored(const std::string& path) const;
  void write_output(std::string_view text);

  const Options& options_;
  const Dialect& dialect_;
  std::string start_folder_;
  Descriptor output_;
  std::string early_output_;  // What modules printed before the output was opened.
  Engine engine_;
  std::optional<InterruptScope> interrupts_;
};

// Runs or dumps the one program that `options` name, and gives the exit status.
int run_program(const Options& options);

}  // namespace polyscript::cli
