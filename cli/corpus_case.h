// One conformance case: a program, its expected output, and settings. docs/testing.md has the
// format.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/engine/dialect.h"
#include "core/host/process.h"

namespace polyscript::cli {

struct Case {
  std::string name;  // The program's path within the corpus.
  std::string path;
  const Dialect* dialect = nullptr;
  // What is copied beside it: the entries of its folder that are not, and do not hold, cases.
  std::vector<std::string> companions;
};

struct Expectation {
  std::vector<std::string> arguments;
  std::string input;
  std::string output;
  int status = 0;
  bool fails = false;
  std::optional<int> error_line;
  std::string errors_contain;
};

// Throws std::runtime_error if the .out file is missing or the .json file is malformed.
Expectation read_expectation(const std::string& program_path);

struct Verdict {
  std::string fault;  // One line; empty if the case passed.
  std::string details;
  double seconds = 0;
};

Verdict judge(const Expectation& expected, const ProcessResult& result);

// The path with another extension in place of its own.
std::string sibling_of(std::string_view program_path, std::string_view extension);

}  // namespace polyscript::cli
