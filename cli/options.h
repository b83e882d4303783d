// The command line, parsed and checked.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/engine/engine.h"

namespace polyscript::cli {

enum class Action : uint8_t {
  kRun,
  kDumpIr,
  kDumpBytecode,
  kRepl,
  kCheck,
  kTest,
  kCorpus,
  kPrint,  // Options::answer is all that was asked for.
};

struct Options {
  Action action = Action::kRun;
  std::string answer;

  const Dialect* dialect = nullptr;  // From --lang.
  std::optional<std::string> text;   // From -e.
  // The program ("-" is standard input), the files to check or test, or the corpus.
  std::vector<std::string> paths;
  std::vector<std::string> modules;  // From --load.
  std::optional<std::string> working_folder;
  std::optional<std::string> output_file;
  bool quiet = false;
  bool json_diagnostics = false;

  std::string filter;
  std::optional<std::string> junit_file;

  EngineOptions engine;
};

// `words` are without the program's own name. Throws UsageError.
Options parse_options(std::vector<std::string> words);

// "ega, pg0 or edify"
std::string dialect_names();

// Throws UsageError if an option was given that only other dialects have.
void require_own_options(const Options& options, const Dialect& dialect);

}  // namespace polyscript::cli
