#include "cli/interrupt.h"

#include <atomic>

namespace polyscript::cli {
namespace {

constexpr double kPatienceSeconds = 1;

// A signal handler has no other way to reach its state.
std::atomic<Watchdog*> listening = nullptr;
std::atomic<double> raised_at = 0;

void on_interrupt(int signal) {
  Watchdog* watchdog = listening;
  if ((watchdog->pending() & Watchdog::kInterrupt) == 0) {
    raised_at = monotonic_seconds();
    watchdog->raise(Watchdog::kInterrupt);
  } else if (monotonic_seconds() - raised_at > kPatienceSeconds) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

void handle(int signal, void (*handler)(int), struct sigaction* previous = nullptr) {
  struct sigaction action {};
  action.sa_handler = handler;
  ::sigaction(signal, &action, previous);
}

}  // namespace

void survive_failed_writes() {
  // Unlike SIG_IGN, a handler is not inherited by the programs that a script starts.
  for (const int signal : {SIGPIPE, SIGXFSZ}) {
    handle(signal, [](int) {});
  }
}

InterruptScope::InterruptScope(Watchdog& watchdog) : outer_(listening.exchange(&watchdog)) {
  handle(SIGINT, on_interrupt, &outer_action_);
}

InterruptScope::~InterruptScope() {
  ::sigaction(SIGINT, &outer_action_, nullptr);
  listening = outer_;
}

}  // namespace polyscript::cli
