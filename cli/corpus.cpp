#include "cli/corpus.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <filesystem>
#include <future>
#include <set>
#include <thread>

#include "cli/corpus_case.h"
#include "cli/corpus_report.h"
#include "cli/dialects.h"
#include "cli/interrupt.h"
#include "cli/reporter.h"
#include "cli/usage_error.h"
#include "core/host/files.h"

namespace polyscript::cli {
namespace {

namespace fs = std::filesystem;

constexpr double kDefaultSecondsPerCase = 10;

// Only a dialect's first extension counts, so that an archive it can run is not taken for a case.
const Dialect* dialect_of_case(const std::string& name) {
  const std::string extension = extension_of(name);
  for (const Dialect* dialect : all_dialects()) {
    if (dialect->extensions.substr(0, dialect->extensions.find(' ')) == extension) {
      return dialect;
    }
  }
  return nullptr;
}

// Examples and workloads are programs first, and cases only if they have an expected output.
bool output_is_optional(const fs::path& folder) {
  return folder.filename() == "examples" || folder.filename() == "bench";
}

// Adds the cases in `folder` and below, and says whether there were any.
bool find_cases(const std::string& folder, const std::string& prefix, bool optional_output,
                std::vector<Case>& cases) {
  std::set<std::string> companions;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    companions.insert(entry.path().filename());
  }
  bool found_below = false;
  std::vector<Case> here;
  for (const std::string& name : std::set(companions)) {
    const std::string path = join_path(folder, name);
    const Dialect* dialect = dialect_of_case(name);
    if (fs::is_directory(fs::symlink_status(path))) {
      if (name != "support" && find_cases(path, join_path(prefix, name),
                                          optional_output || output_is_optional(name), cases)) {
        found_below = true;
        companions.erase(name);
      }
    } else if (dialect != nullptr && (!optional_output || fs::exists(sibling_of(path, "out")))) {
      here.push_back({join_path(prefix, name), path, dialect});
      for (const std::string& own : {name, sibling_of(name, "out"), sibling_of(name, "json")}) {
        companions.erase(own);
      }
    }
  }
  for (Case& found : here) {
    found.companions.assign(companions.begin(), companions.end());
    cases.push_back(std::move(found));
  }
  return found_below || !here.empty();
}

std::vector<Case> select_cases(const std::string& root, const std::string& filter) {
  if (file_kind(root) != FileKind::kFolder) {
    throw UsageError(fmt::format("'{}' is not a folder", root),
                     "--corpus takes a folder of cases; --filter TEXT picks among them");
  }
  const fs::path real = real_path(root);
  std::vector<Case> cases;
  find_cases(root, "", output_is_optional(real) || output_is_optional(real.parent_path()), cases);
  std::erase_if(cases, [&](const Case& c) { return c.name.find(filter) == std::string::npos; });
  return cases;
}

// The copy is writable even if the corpus is not.
void copy_tree(const fs::path& from, const fs::path& to) {
  if (fs::is_symlink(from)) {
    fs::copy_symlink(from, to);
  } else if (fs::is_directory(from)) {
    fs::create_directory(to);
    for (const fs::directory_entry& entry : fs::directory_iterator(from)) {
      copy_tree(entry.path(), to / entry.path().filename());
    }
  } else if (fs::is_regular_file(from)) {
    fs::copy_file(from, to);
    fs::permissions(to, fs::perms::owner_write, fs::perm_options::add);
  }
}

// Left alone, a sanitizer exits with 1 and a message, just as a case that should fail does.
std::pair<std::string, std::string> aborting(const char* variable) {
  const char* given = std::getenv(variable);
  return {variable, fmt::format("{}:abort_on_error=1", given != nullptr ? given : "")};
}

// What the requests for all cases have in common.
ProcessRequest base_request(const EngineOptions& engine) {
  ProcessRequest request{.command = {real_path("/proc/self/exe")},
                         .environment = {aborting("ASAN_OPTIONS"), aborting("UBSAN_OPTIONS")},
                         .time_limit_seconds = engine.time_limit_seconds > 0
                                                   ? engine.time_limit_seconds
                                                   : kDefaultSecondsPerCase};
  if (!engine.optimise) {
    request.command.emplace_back("-O0");
  }
  return request;
}

Verdict run_case(const Case& subject, ProcessRequest request) {
  try {
    const Expectation expected = read_expectation(subject.path);
    const TemporaryFolder scratch;
    const std::string name(file_name_of(subject.path));
    fs::copy_file(subject.path, join_path(scratch.path(), name));
    for (const std::string& companion : subject.companions) {
      copy_tree(join_path(folder_of(subject.path), companion),
                join_path(scratch.path(), companion));
    }
    request.command.insert(request.command.end(), expected.arguments.begin(),
                           expected.arguments.end());
    request.command.push_back(name.starts_with('-') ? "./" + name : name);
    request.folder = scratch.path();
    request.environment.emplace_back("HOME", scratch.path());
    request.environment.emplace_back("XDG_CONFIG_HOME", scratch.path());
    request.input = expected.input;
    const double start = monotonic_seconds();
    Verdict verdict = judge(expected, run_process(request));
    verdict.seconds = monotonic_seconds() - start;
    return verdict;
  } catch (const std::exception& error) {
    return {.fault = error.what()};
  }
}

size_t usable_processors() {
  cpu_set_t allowed;
  return ::sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

void print(std::string_view text) { write_all(STDOUT_FILENO, text, "standard output"); }

// Failures are printed in the order of the cases, each as soon as it can be.
std::vector<Verdict> run_cases(const std::vector<Case>& cases, const ProcessRequest& base) {
  Watchdog watchdog;
  const InterruptScope interrupts(watchdog);
  std::vector<std::promise<Verdict>> results(cases.size());
  std::atomic<size_t> next = 0;
  std::vector<std::jthread> workers(std::min(usable_processors(), cases.size()));
  for (std::jthread& worker : workers) {
    worker = std::jthread([&](const std::stop_token& stop) {
      for (size_t i = next++; i < cases.size() && !stop.stop_requested(); i = next++) {
        results[i].set_value(watchdog.pending() == 0 ? run_case(cases[i], base) : Verdict{});
      }
    });
  }
  std::vector<Verdict> verdicts;
  for (size_t i = 0; i < cases.size(); ++i) {
    const Verdict& verdict = verdicts.emplace_back(results[i].get_future().get());
    watchdog.check();
    if (!verdict.fault.empty()) {
      print(fmt::format("FAIL {}: {}\n{}\n", cases[i].name, verdict.fault, verdict.details));
    }
  }
  return verdicts;
}

}  // namespace

int run_corpus(const Options& options) {
  const std::string& root = options.paths.front();
  const std::vector<Case> cases = select_cases(root, options.filter);
  if (cases.empty()) {
    report(ScriptError(options.filter.empty() ? fmt::format("there are no cases in '{}'", root)
                                              : fmt::format("no case in '{}' has '{}' in its path",
                                                            root, options.filter)),
           options.json_diagnostics);
  }
  const std::vector<Verdict> verdicts = run_cases(cases, base_request(options.engine));
  print(summary(cases, verdicts));
  if (options.junit_file) {
    replace_file(*options.junit_file, junit_report(cases, verdicts));
  }
  const auto passed = [](const Verdict& verdict) { return verdict.fault.empty(); };
  return !cases.empty() && std::all_of(verdicts.begin(), verdicts.end(), passed) ? 0 : 1;
}

}  // namespace polyscript::cli
