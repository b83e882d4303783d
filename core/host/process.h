// Running another program. Arguments reach it as they are: no shell reads them.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace polyscript {

struct ProcessRequest {
  std::vector<std::string> command;  // The program is looked for on PATH.
  std::string folder;                // Its working directory; ours if empty.
  std::vector<std::pair<std::string, std::string>> environment;  // Set on top of ours.
  std::string input;
  double time_limit_seconds = 0;  // 0 is no limit.
};

struct ProcessResult {
  int status = 0;  // The exit status, or 128 plus the signal that ended it.
  bool signalled = false;
  bool timed_out = false;
  std::string output;  // Each stream is kept up to 256 MiB.
  std::string errors;
};

// Waits for the program. Throws SystemError if it cannot start (ENOENT: not installed).
// May be called from several threads at once.
ProcessResult run_process(const ProcessRequest& request);

}  // namespace polyscript
