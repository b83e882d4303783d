// The program on a pseudo-terminal, with a scratch folder as its home and working directory.
#pragma once

#include <poll.h>
#include <pty.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "tests/cli/command.h"

namespace polyscript::test {

class Sitting {
 public:
  Sitting(const Scratch& home, std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), build_path("polyscript"));
    std::vector<char*> words(arguments.size() + 1);
    std::transform(arguments.begin(), arguments.end(), words.begin(),
                   [](auto& word) { return word.data(); });
    winsize size{.ws_row = 24, .ws_col = 200};
    int terminal = -1;
    child_ = ::forkpty(&terminal, nullptr, nullptr, &size);
    if (child_ == 0) {
      ::setenv("HOME", home.path().c_str(), 1);
      ::setenv("XDG_CONFIG_HOME", home.path().c_str(), 1);
      ::setenv("TERM", "vt100", 1);
      ::setenv("LC_ALL", "C", 1);
      if (::chdir(home.path().c_str()) == 0) {
        ::execv(words[0], words.data());
      }
      ::_exit(127);
    }
    terminal_ = Descriptor(terminal);
  }
  Sitting(const Sitting&) = delete;
  Sitting& operator=(const Sitting&) = delete;
  ~Sitting() {
    if (child_ > 0) {
      signal(SIGKILL);
      status();
    }
  }

  // Types `keys`, and consumes the screen up to the end of `wanted`.
  testing::AssertionResult answers(std::string_view keys, std::string_view wanted) {
    constexpr int kPatienceMilliseconds = 60'000;
    write_all(terminal_.get(), keys, "the terminal");
    pollfd screen{terminal_.get(), POLLIN};
    while (unread_.find(wanted) == unread_.npos) {
      std::array<char, 4096> block{};
      const bool ready = ::poll(&screen, 1, kPatienceMilliseconds) > 0;
      const ssize_t count = ready ? ::read(screen.fd, block.data(), block.size()) : 0;
      if (count <= 0) {
        return contains(unread_, wanted);
      }
      unread_.append(block.data(), count);
    }
    unread_.erase(0, unread_.find(wanted) + wanted.size());
    return testing::AssertionSuccess();
  }

  void signal(int number) const { ::kill(child_, number); }

  // Waits for the end; -1 if a signal caused it.
  int status() {
    int status = 0;
    ::waitpid(std::exchange(child_, 0), &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  bool echoes() const {
    termios mode{};
    return ::tcgetattr(terminal_.get(), &mode) == 0 && (mode.c_lflag & ECHO) != 0;
  }

 private:
  pid_t child_;
  Descriptor terminal_;
  std::string unread_;
};

}  // namespace polyscript::test
