#include "cli/test_runner.h"

#include <algorithm>
#include <filesystem>

#include "cli/interrupt.h"
#include "cli/usage_error.h"
#include "core/host/files.h"
#include "frontends/ego/front_end.h"

namespace polyscript::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kStopCode = "test.fail";

// Hidden entries are left out, and links to folders are not followed.
void collect_folder(const fs::path& folder, std::vector<std::string>& files) {
  std::vector<fs::path> entries{fs::directory_iterator(folder), fs::directory_iterator()};
  std::sort(entries.begin(), entries.end());
  for (const fs::path& entry : entries) {
    if (entry.filename().native().starts_with('.')) {
      continue;
    }
    if (fs::is_directory(fs::symlink_status(entry))) {
      collect_folder(entry, files);
    } else if (extension_of(entry.native()) == "ego") {
      files.push_back(entry);
    }
  }
}

std::vector<std::string> collect_files(const std::vector<std::string>& paths) {
  std::vector<std::string> files;
  for (const std::string& path : paths) {
    const FileKind kind = file_kind(path);
    if (kind == FileKind::kMissing) {
      throw UsageError(fmt::format("there is no file or folder '{}' to test", path));
    }
    if (kind != FileKind::kFolder) {
      files.push_back(path);
      continue;
    }
    try {
      collect_folder(path, files);
    } catch (const fs::filesystem_error& error) {
      throw UsageError(
          SystemError("cannot read '" + error.path1().native() + "'", error.code().value()).what());
    }
  }
  return files;
}

// One engine runs everything, since tests share their top-level names.
class TestRun {
 public:
  explicit TestRun(const EngineOptions& options)
      : engine_(options),
        dialect_(*dialect_named(options.dialects, "ego")),
        interrupts_(engine_.host().watchdog()) {}

  int run(const std::vector<std::string>& files) {
    const double start = monotonic_seconds();
    for (size_t i = 0; i < files.size() && stop_.empty(); ++i) {
      run_file(files[i]);
    }
    if (passed_ + failed_ == 0) {
      throw UsageError("no tests were found", "a test starts with the line @test \"its name\"");
    }
    print_line(fmt::format("{} passed, {} failed in {:.3f} s{}", passed_, failed_,
                           monotonic_seconds() - start, stop_));
    return interrupted_ ? kInterruptedStatus : (failed_ > 0 ? 1 : 0);
  }

 private:
  void run_file(const std::string& path) {
    const Source* source = nullptr;
    std::vector<ego::TestSection> sections;
    attempt(path, false, [&] {
      source = &engine_.read_source(dialect_, path);
      sections = ego::split_tests(*source);
    });
    for (size_t i = 0; i < sections.size() && stop_.empty(); ++i) {
      const ego::TestSection& section = sections[i];
      attempt(section.is_test ? section.name : path, section.is_test,
              [&] { run_section(*source, section); });
    }
  }

  void run_section(const Source& source, const ego::TestSection& section) {
    Language& language = engine_.language(dialect_);
    try {
      const Compiled compiled = engine_.compile(language, [&](ir::Program& program) {
        ego::lower_test(language, source, section, program);
      });
      Engine::during_run(language, [&] { engine_.vm().call(compiled.main); });
    } catch (const ExitRequest& request) {
      // Ending here with status 0 would hide every later test.
      const Span start = {section.span.begin, section.span.begin + 1};
      throw ScriptError(fmt::format("this test called os.Exit({})", request.status), start);
    } catch (const ScriptError& error) {
      stop_ = error.code == kStopCode ? "; stopped by @fail" : "";
      throw;
    }
  }

  // What is not a test gets a line only if it fails.
  void attempt(std::string_view name, bool is_test, const std::function<void()>& work) {
    const double start = monotonic_seconds();
    const Outcome outcome = engine_.guard(dialect_, work);
    if (!is_test && !outcome.error) {
      return;
    }
    ++(outcome.error ? failed_ : passed_);
    std::string line = fmt::format("TEST: {} ({}) {:.3f} ms", name, outcome.error ? "FAIL" : "PASS",
                                   1000 * (monotonic_seconds() - start));
    std::replace_if(
        line.begin(), line.end(), [](unsigned char c) { return c < ' '; }, ' ');
    print_line(line);
    if (outcome.error) {
      engine_.host().report(*outcome.error);
    }
    if (outcome.status == kInterruptedStatus) {
      interrupted_ = true;
      stop_ = "; interrupted";
    }
  }

  void print_line(const std::string& line) {
    Output& output = engine_.host().output();
    output.write((output.at_line_start() ? "" : "\n") + line + "\n");
    output.flush();
  }

  Engine engine_;
  const Dialect& dialect_;
  InterruptScope interrupts_;
  size_t passed_ = 0;
  size_t failed_ = 0;
  std::string_view stop_;  // Why the run ends early, as the summary says it.
  bool interrupted_ = false;
};

}  // namespace

int run_tests(const EngineOptions& options, const std::vector<std::string>& paths) {
  const std::vector<std::string> files = collect_files(paths);
  return TestRun(options).run(files);
}

}  // namespace polyscript::cli
