#include <unistd.h>

#include <exception>
#include <string>
#include <vector>

#include "cli/check.h"
#include "cli/corpus.h"
#include "cli/interrupt.h"
#include "cli/options.h"
#include "cli/repl.h"
#include "cli/reporter.h"
#include "cli/session.h"
#include "cli/test_runner.h"

namespace polyscript::cli {
namespace {

int perform(const Options& options) {
  switch (options.action) {
    case Action::kPrint:
      write_all(STDOUT_FILENO, options.answer, "standard output");
      return 0;
    case Action::kRepl:
      return run_repl(options);
    case Action::kCheck:
      return check_programs(options);
    case Action::kTest:
      return run_tests(options.engine, options.paths);
    case Action::kCorpus:
      return run_corpus(options);
    default:
      return run_program(options);
  }
}

int run_command(std::vector<std::string> words) {
  Options options;
  try {
    options = parse_options(std::move(words));
    return perform(options);
  } catch (const ScriptError& error) {
    report(error, options.json_diagnostics);
    return error.exit_status != 0 ? error.exit_status : 1;
  } catch (const std::exception& error) {
    report(ScriptError(error.what()), options.json_diagnostics);
    return 1;
  }
}

}  // namespace
}  // namespace polyscript::cli

int main(int argc, char** argv) {
  polyscript::cli::survive_failed_writes();
  return polyscript::cli::run_command({argv + (argc > 0 ? 1 : 0), argv + argc});
}
