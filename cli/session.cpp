#include "cli/session.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

#include "cli/dialects.h"
#include "cli/reporter.h"
#include "cli/usage_error.h"
#include "core/modules/load.h"
#include "core/source/decode.h"

namespace polyscript::cli {
namespace {

constexpr std::string_view kStandardInput = "-";

UsageError folder_error(const std::string& path) {
  return UsageError(fmt::format("'{}' is a folder, not a script", path),
                    "name a file in it; --test runs a folder of Ego tests, and --corpus one of "
                    "conformance cases");
}

UsageError missing_file_error(const std::string& path, int code) {
  std::string advice = "check the name and the current folder";
  for (const Dialect* dialect : all_dialects()) {
    for_each_word(dialect->extensions, [&](std::string_view extension) {
      const std::string longer = fmt::format("{}.{}", path, extension);
      if (file_kind(longer) == FileKind::kFile) {
        advice = fmt::format("did you mean '{}'?", longer);
      }
    });
  }
  if (dialect_named(all_dialects(), path) != nullptr) {
    advice = fmt::format("for a REPL, run 'polyscript --lang {}'", path);
  }
  return UsageError(SystemError("cannot read '" + path + "'", code).what(), advice);
}

void refuse_overwriting(const Options& options, const std::string& script) {
  if (options.output_file && file_kind(script) == FileKind::kFile &&
      real_path(*options.output_file) == real_path(script)) {
    throw UsageError(fmt::format("the output would overwrite the script '{}'", script));
  }
}

void change_folder(const std::string& folder) {
  if (::chdir(folder.c_str()) != 0) {
    throw UsageError(SystemError("cannot work in '" + folder + "'", errno).what());
  }
}

}  // namespace

const Dialect& choose_dialect(const Options& options, const std::string& path) {
  const bool is_file = !options.text && path != kStandardInput;
  if (is_file && ::access(path.c_str(), R_OK) != 0) {
    throw missing_file_error(path, errno);
  }
  const Dialect* dialect = options.dialect;
  if (dialect == nullptr && is_file) {
    dialect = dialect_of_file(all_dialects(), path);
  }
  if (dialect != nullptr) {
    return *dialect;
  }
  if (is_file && file_kind(path) == FileKind::kFolder) {
    throw folder_error(path);
  }
  const std::string subject = is_file        ? "'" + path + "'"
                              : options.text ? "the text of -e"
                                             : "standard input";
  throw UsageError(fmt::format("cannot tell which language {} is in", subject),
                   fmt::format("add --lang with {}{}", dialect_names(),
                               is_file ? ", or give the file that extension" : ""));
}

Session::Session(const Options& options, const Dialect& dialect,
                 std::function<void(const Diagnostic&)> on_warning)
    : options_(options),
      dialect_(dialect),
      start_folder_(options.working_folder ? real_path(".") : ""),
      engine_(engine_options(std::move(on_warning))) {}

Session::~Session() {
  if (options_.working_folder) {
    // The next file to be checked is named from there. If the folder is gone, so is that file.
    [[maybe_unused]] const int failed = ::chdir(start_folder_.c_str());
  }
}

EngineOptions Session::engine_options(std::function<void(const Diagnostic&)> on_warning) {
  EngineOptions engine = options_.engine;
  if (options_.output_file) {
    engine.host.output = [this](std::string_view text) { write_output(text); };
  } else if (engine.host.background) {
    engine.host.output = [](std::string_view /*text*/) {};
  }
  if (!on_warning && options_.json_diagnostics) {
    on_warning = [this](const Diagnostic& warning) { report(engine_.host(), warning, true); };
  }
  engine.host.on_warning = std::move(on_warning);
  return engine;
}

int Session::conclude(const Outcome& outcome) {
  if (outcome.error) {
    report(engine_.host(), *outcome.error, options_.json_diagnostics);
  }
  return outcome.status;
}

std::string Session::anchored(const std::string& path) const {
  return join_path(start_folder_, path);
}

const Source& Session::read_program(const std::string& path) {
  if (options_.text) {
    return engine_.add_source(dialect_, "<command line>", *options_.text);
  }
  if (path == kStandardInput) {
    return engine_.add_source(dialect_, "<stdin>", read_source_bytes(STDIN_FILENO, "<stdin>"));
  }
  refuse_overwriting(options_, path);
  if (const auto unpack = dialect_.library->unpack_program) {
    if (std::optional<Source> packed = unpack(language(), anchored(path))) {
      return engine_.sources().add(std::move(*packed));
    }
  }
  if (file_kind(path) == FileKind::kFolder) {
    throw folder_error(path);
  }
  return engine_.add_source(dialect_, path, read_source_bytes(path), anchored(path));
}

void Session::enter() {
  interrupts_.emplace(engine_.host().watchdog());
  for (const std::string& module : options_.modules) {
    refuse_overwriting(options_, module);
  }
  if (options_.working_folder) {
    change_folder(*options_.working_folder);
  }
  for (const std::string& module : options_.modules) {
    load_externals(engine_, anchored(module));
  }
}

void Session::open_output() {
  if (!options_.output_file) {
    return;
  }
  output_ = Descriptor(::open(anchored(*options_.output_file).c_str(),
                              O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOCTTY, 0666));
  if (!output_) {
    throw UsageError(SystemError("cannot write '" + *options_.output_file + "'", errno).what());
  }
  write_output(std::exchange(early_output_, ""));
}

void Session::write_output(std::string_view text) {
  if (output_) {
    write_all(output_.get(), text, options_.output_file.value_or(""));
  } else {
    early_output_ += text;
  }
}

int run_program(const Options& options) {
  const std::string path = options.text ? "" : options.paths.front();
  const Dialect& dialect = choose_dialect(options, path);
  require_own_options(options, dialect);
  Session session(options, dialect);
  Engine& engine = session.engine();
  const Outcome outcome = session.guard([&] {
    const Source& source = session.read_program(path);
    session.enter();
    if (options.action == Action::kRun) {
      return engine.run(session.language(), source, [&] { session.open_output(); });
    }
    const std::string dump = options.action == Action::kDumpIr
                                 ? engine.dump_ir(session.language(), source)
                                 : engine.dump_bytecode(session.language(), source);
    session.open_output();
    engine.host().output().write(dump);
  });
  const int status = session.conclude(outcome);
  const auto last_word = dialect.library->conclude;
  if (last_word == nullptr || options.action != Action::kRun) {
    return status;
  }
  const int closing =
      session.conclude(session.guard([&] { last_word(session.language(), path, outcome); }));
  return status != 0 ? status : closing;
}

}  // namespace polyscript::cli
