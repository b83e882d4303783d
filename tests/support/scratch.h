// Files and programs for tests.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/host/files.h"
#include "core/host/process.h"

namespace polyscript::test {

// An absolute path inside the checkout, or inside the build folder.
std::string source_path(std::string_view relative);
std::string build_path(std::string_view relative);

// A temporary folder in which a test writes files and runs programs.
class Scratch {
 public:
  const std::string& path() const { return folder_.path(); }
  std::string path(std::string_view name) const;

  // Creates missing parent folders. Returns the file's absolute path.
  std::string write(std::string_view name, std::string_view bytes) const;
  std::string read(std::string_view name) const;
  bool has(std::string_view name) const;

  // Runs a program with this folder as its working directory, HOME and XDG_CONFIG_HOME.
  ProcessResult run(std::vector<std::string> command, std::string input = "") const;
  ProcessResult polyscript(std::vector<std::string> arguments, std::string input = "") const;

 private:
  TemporaryFolder folder_;
};

}  // namespace polyscript::test
