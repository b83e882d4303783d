#include "core/host/watchdog.h"

#include <poll.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <csignal>
#include <mutex>
#include <thread>

#include "core/source/error.h"

namespace polyscript {
namespace {

constexpr double kSliceSeconds = 0.005;
// How late a wait may notice a request that came from another thread.
constexpr double kWaitStep = 0.02;
// Stands for "never" while staying within what the standard clocks can count.
constexpr double kLongestSleep = 3600;

class SignalsBlocked {
 public:
  SignalsBlocked() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before_);
  }
  ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

}  // namespace

double monotonic_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

class Watchdog::Clock {
 public:
  explicit Clock(Watchdog& watchdog) : thread_([this, &watchdog] { run(watchdog); }) {}
  ~Clock() {
    update([this] { stopping_ = true; });
    thread_.join();
  }

  void set_deadline(double deadline) {
    update([&] { deadline_ = deadline; });
  }
  void start_slices() {
    if (!slicing_) {
      update([this] { slicing_ = true; });
    }
  }

 private:
  template <typename Change>
  void update(Change change) {
    const std::lock_guard lock(mutex_);
    change();
    changed_.notify_one();
  }

  void run(Watchdog& watchdog) {
    std::unique_lock lock(mutex_);
    while (!stopping_) {
      const double pause =
          std::min(slicing_ ? kSliceSeconds : kLongestSleep, deadline_ - monotonic_seconds());
      if (pause <= 0) {
        watchdog.raise(kTimeout);
        deadline_ = INFINITY;
      } else if (changed_.wait_for(lock, std::chrono::duration<double>(pause)) ==
                     std::cv_status::timeout &&
                 slicing_) {
        watchdog.raise(kTimeSlice);
      }
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  double deadline_ = INFINITY;
  bool slicing_ = false;
  bool stopping_ = false;
  std::thread thread_;
};

Watchdog::Watchdog() = default;
Watchdog::~Watchdog() = default;

Watchdog::Clock& Watchdog::clock() {
  if (clock_ == nullptr) {
    // A thread inherits the mask, and signals are for the script's thread alone.
    const SignalsBlocked blocked;
    clock_ = std::make_unique<Clock>(*this);
  }
  return *clock_;
}

void Watchdog::set_time_limit(double seconds) {
  time_limit_ = seconds;
  if (seconds > 0 || clock_ != nullptr) {
    clock().set_deadline(seconds > 0 ? monotonic_seconds() + seconds : INFINITY);
  }
  clear(kTimeout);
}

void Watchdog::start_time_slices() { clock().start_slices(); }

void Watchdog::stop() const {
  if ((pending() & kInterrupt) != 0) {
    ScriptError error("interrupted", {}, ErrorKind::kFatal);
    error.exit_status = 130;  // As the shell reports Ctrl-C.
    throw ScriptError(std::move(error));
  }
  throw ScriptError(fmt::format("time limit of {:g} s exceeded", time_limit_), {},
                    ErrorKind::kFatal);
}

bool Watchdog::wait(int descriptor, double seconds) const {
  const double deadline = seconds < 0 ? INFINITY : monotonic_seconds() + seconds;
  pollfd watched{descriptor, POLLIN};
  while (true) {
    check();
    const double step = std::clamp(deadline - monotonic_seconds(), 0.0, kWaitStep);
    const timespec pause{0, static_cast<long>(step * 1e9)};
    if (::ppoll(&watched, 1, &pause, nullptr) > 0) {
      return true;
    }
    if (monotonic_seconds() >= deadline) {
      return false;
    }
  }
}

}  // namespace polyscript
