#include "core/host/terminal.h"

#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

namespace polyscript {
namespace {

constexpr std::array kEndingSignals = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                       SIGTSTP, SIGALRM, SIGUSR1, SIGUSR2};
constexpr double kSecondsBetweenChecks = 0.02;

// Holds signals back for as long as it lives, which needs no handler and so no global.
class KeyMode {
 public:
  KeyMode() {
    sigset_t held;
    sigemptyset(&held);
    for (const int signal : kEndingSignals) {
      sigaddset(&held, signal);
    }
    ::pthread_sigmask(SIG_BLOCK, &held, &outer_mask_);
    changed_ = ::tcgetattr(STDIN_FILENO, &outer_mode_) == 0;
    if (changed_) {
      termios keys = outer_mode_;
      keys.c_lflag &= ~(ICANON | ECHO);
      keys.c_cc[VMIN] = 1;
      keys.c_cc[VTIME] = 0;
      ::tcsetattr(STDIN_FILENO, TCSANOW, &keys);
    }
  }
  KeyMode(const KeyMode&) = delete;
  KeyMode& operator=(const KeyMode&) = delete;
  ~KeyMode() {
    if (changed_) {
      ::tcsetattr(STDIN_FILENO, TCSANOW, &outer_mode_);
    }
    ::pthread_sigmask(SIG_SETMASK, &outer_mask_, nullptr);
  }

  bool holds_signal() const {
    sigset_t pending;
    ::sigpending(&pending);
    return std::any_of(kEndingSignals.begin(), kEndingSignals.end(), [&](int signal) {
      return sigismember(&pending, signal) == 1 && sigismember(&outer_mask_, signal) == 0;
    });
  }

 private:
  sigset_t outer_mask_{};
  termios outer_mode_{};
  bool changed_ = false;
};

}  // namespace

std::optional<char> read_key(Host& host) {
  while (host.input_is_terminal() && !host.input().has_buffered()) {
    const KeyMode mode;
    host.output().flush();
    while (!mode.holds_signal()) {
      if (host.watchdog().wait(STDIN_FILENO, kSecondsBetweenChecks)) {
        return host.input().read_byte();
      }
    }
  }
  host.output().flush();
  return host.input().read_byte();
}

}  // namespace polyscript
