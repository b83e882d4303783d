// What signals do to the command.
#pragma once

#include <csignal>

#include "core/host/watchdog.h"

namespace polyscript::cli {

constexpr int kInterruptedStatus = 128 + SIGINT;

// Makes a closed pipe or a file size limit fail the write, which is reported, and not end the
// process in silence.
void survive_failed_writes();

// While one lives, Ctrl-C raises kInterrupt and breaks off a waiting system call. If that goes
// unanswered for a second, another Ctrl-C ends the process.
class InterruptScope {
 public:
  explicit InterruptScope(Watchdog& watchdog);
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;
  ~InterruptScope();

 private:
  Watchdog* outer_;
  struct sigaction outer_action_ {};
};

}  // namespace polyscript::cli
