#include "tests/support/scratch.h"

#include <filesystem>

namespace polyscript::test {

std::string source_path(std::string_view relative) {
  return join_path(POLYSCRIPT_SOURCE_DIR, relative);
}

std::string build_path(std::string_view relative) {
  return join_path(POLYSCRIPT_BUILD_DIR, relative);
}

std::string Scratch::path(std::string_view name) const { return join_path(path(), name); }

std::string Scratch::write(std::string_view name, std::string_view bytes) const {
  std::string file = path(name);
  std::filesystem::create_directories(folder_of(file));
  replace_file(file, bytes);
  return file;
}

std::string Scratch::read(std::string_view name) const { return read_file(path(name)); }

bool Scratch::has(std::string_view name) const {
  return file_kind(path(name)) != FileKind::kMissing;
}

ProcessResult Scratch::run(std::vector<std::string> command, std::string input) const {
  return run_process({.command = std::move(command),
                      .folder = path(),
                      .environment = {{"HOME", path()}, {"XDG_CONFIG_HOME", path()}},
                      .input = std::move(input),
                      .time_limit_seconds = 120});
}

ProcessResult Scratch::polyscript(std::vector<std::string> arguments, std::string input) const {
  arguments.insert(arguments.begin(), build_path("polyscript"));
  return run(std::move(arguments), std::move(input));
}

}  // namespace polyscript::test
