#pragma once

#include "core/host/watchdog.h"

namespace polyscript {

// Names the watchdog of the script that this thread is running. check_stack asks it, so that every
// recursive walk can be stopped: a few shared parts make a value with more leaves than can be seen.
class Watching {
 public:
  explicit Watching(const Watchdog& watchdog) : outer_(current_) { current_ = &watchdog; }
  Watching(const Watching&) = delete;
  Watching& operator=(const Watching&) = delete;
  ~Watching() { current_ = outer_; }

  static void check() {
    if (current_ != nullptr) {
      current_->check();
    }
  }

 private:
  static constinit inline thread_local const Watchdog* current_ = nullptr;

  const Watchdog* outer_;
};

}  // namespace polyscript
