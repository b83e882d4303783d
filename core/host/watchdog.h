// How the world gets a running script's attention. The VM reads one word at each call and each
// jump it takes; signals, the clock and the heap set bits in it.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

namespace polyscript {

class Watchdog {
 public:
  enum Request : uint32_t {
    kInterrupt = 1,  // Ctrl-C.
    kTimeout = 2,
    kTimeSlice = 4,  // Another fiber should run.
    kCollect = 8,    // The heap should look for cycles.
  };

  Watchdog();
  ~Watchdog();

  // Safe in a signal handler and from any thread.
  void raise(Request request) { pending_.fetch_or(request, std::memory_order_relaxed); }
  uint32_t pending() const { return pending_.load(std::memory_order_relaxed); }
  void clear(uint32_t requests) { pending_.fetch_and(~requests, std::memory_order_relaxed); }

  // Throws a fatal ScriptError after an interrupt or a timeout. Built-ins that can take long
  // call it now and then.
  void check() const {
    if ((pending() & (kInterrupt | kTimeout)) != 0) [[unlikely]] {
      stop();
    }
  }

  // Waits until `descriptor` (if not -1) can be read or `seconds` (if not negative) have passed,
  // checking meanwhile. Says whether it can be read.
  bool wait(int descriptor, double seconds) const;

  // The clock is a thread, which only these two start. A limit of 0 is none.
  void set_time_limit(double seconds);
  void start_time_slices();

 private:
  class Clock;

  [[noreturn]] void stop() const;
  Clock& clock();

  std::atomic<uint32_t> pending_ = 0;
  double time_limit_ = 0;
  std::unique_ptr<Clock> clock_;
};

// Seconds on a clock that never goes back.
double monotonic_seconds();

}  // namespace polyscript
