#include "cli/check.h"

#include <unistd.h>

#include "cli/reporter.h"
#include "cli/session.h"
#include "cli/usage_error.h"

namespace polyscript::cli {
namespace {

// Gives the exit status.
int check_program(const Options& options, const std::string& path, std::vector<Diagnostic>& found) {
  const Dialect& dialect = choose_dialect(options, path);
  if (options.paths.size() <= 1) {
    require_own_options(options, dialect);
  }
  Session session(options, dialect, [&](const Diagnostic& warning) { found.push_back(warning); });
  Engine& engine = session.engine();
  const Warnings warnings = options.engine.host.warnings;
  int status = 0;
  const Outcome outcome = session.guard([&] {
    const Source& source = session.read_program(path);
    session.enter();
    const Compiled compiled = engine.compile(session.language(), source, Purpose::kCheck);
    engine.host().watchdog().check();
    // Engine::warn would stop at the first of these under --strict.
    for (const ScriptError& advice : compiled.advice) {
      if (warnings == Warnings::kShow) {
        found.push_back(diagnose(engine.sources(), advice, Severity::kWarning));
      } else if (warnings == Warnings::kFail) {
        found.push_back(diagnose(engine.sources(), advice));
        status = 1;
      }
    }
  });
  if (outcome.error) {
    found.push_back(*outcome.error);
  }
  return outcome.status != 0 ? outcome.status : status;
}

}  // namespace

int check_programs(const Options& options) {
  Host host({});
  int first_failure = 0;
  for (const std::string& path : options.text ? std::vector<std::string>(1) : options.paths) {
    std::vector<Diagnostic> found;
    int status = kUsageStatus;
    try {
      status = check_program(options, path, found);
    } catch (const UsageError& error) {
      found.push_back(diagnose(SourceMap(), error));
    }
    for (const Diagnostic& diagnostic : found) {
      if (options.json_diagnostics) {
        write_all(STDOUT_FILENO, json_line(diagnostic), "standard output");
      } else {
        host.report(diagnostic);
      }
    }
    if (status == kInterruptedStatus) {
      return status;
    }
    first_failure = first_failure != 0 ? first_failure : status;
  }
  return first_failure;
}

}  // namespace polyscript::cli
