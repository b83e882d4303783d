#include "core/host/host.h"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>

#include "core/host/files.h"

namespace polyscript {
namespace {

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

void make_folders(const std::string& path) {
  if (file_kind(path) == FileKind::kMissing && !path.empty()) {
    make_folders(folder_of(path));
    if (::mkdir(path.c_str(), 0700) != 0 && errno != EEXIST) {
      throw SystemError("cannot create '" + path + "'", errno);
    }
  }
}

}  // namespace

Host::Host(HostOptions options)
    : options_(std::move(options)),
      output_is_standard_(!options_.output),
      output_is_terminal_(output_is_standard_ && ::isatty(STDOUT_FILENO) != 0),
      output_(options_.output ? options_.output : descriptor_sink(STDOUT_FILENO, "standard output"),
              output_is_terminal_),
      input_([this] { return next_input(); }) {}

std::string Host::next_input() {
  output_.flush();
  if (options_.background) {
    return "";
  }
  if (options_.input) {
    return options_.input();
  }
  std::array<char, 16384> block;
  ssize_t count = 0;
  do {
    watchdog_.wait(STDIN_FILENO, -1);
    count = ::read(STDIN_FILENO, block.data(), block.size());
  } while (count < 0 && (errno == EINTR || errno == EAGAIN));
  return {block.data(), count < 0 ? 0 : static_cast<size_t>(count)};
}

void Host::redirect_output(Sink sink) {
  output_.redirect(std::move(sink));
  output_is_standard_ = output_is_terminal_ = false;
}

bool Host::input_is_terminal() const {
  return !options_.input && !options_.background && ::isatty(STDIN_FILENO) != 0;
}

bool Host::errors_are_terminal() const { return !options_.errors && ::isatty(STDERR_FILENO) != 0; }

void Host::write_error(std::string_view text) {
  output_.flush();
  if (options_.errors) {
    return options_.errors(text);
  }
  try {
    write_all(STDERR_FILENO, text, "standard error");
  } catch (const SystemError&) {
    // There is nowhere left to say so.
  }
}

void Host::report(const Diagnostic& diagnostic) {
  if (diagnostic.severity == Severity::kWarning && options_.on_warning) {
    return options_.on_warning(diagnostic);
  }
  const bool terminal = errors_are_terminal();
  const bool mid_line = terminal && output_is_terminal_ && !output_.at_line_start();
  const bool colour = terminal && environment("NO_COLOR").empty() && environment("TERM") != "dumb";
  write_error((mid_line ? "\n" : "") + render(diagnostic, colour));
}

void Host::refuse(Access access, std::string_view what) {
  static constexpr std::array<std::string_view, 7> kNames = {"",
                                                             "files",
                                                             "other programs",
                                                             "the network",
                                                             "the environment",
                                                             "stored settings",
                                                             "native modules"};
  fail("{} is not allowed: --safe keeps scripts away from {}", what,
       kNames[static_cast<size_t>(access)]);
}

std::string Host::storage_path(std::string_view name, bool create) const {
  require(Access::kStorage, "keeping values between runs");
  std::string base(environment("XDG_CONFIG_HOME"));
  if (base.empty()) {
    if (environment("HOME").empty()) {
      fail("there is nowhere to keep values: set HOME or XDG_CONFIG_HOME");
    }
    base = join_path(environment("HOME"), ".config");
  }
  std::string path = join_path(join_path(base, "polyscript"), name);
  if (create) {
    make_folders(folder_of(path));
  }
  return path;
}

}  // namespace polyscript
