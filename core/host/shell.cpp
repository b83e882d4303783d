#include "core/host/shell.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <optional>

#include "core/host/files.h"
#include "core/source/error.h"

namespace polyscript {
namespace {

constexpr long kShortestPauseNanoseconds = 50'000;
constexpr long kLongestPauseNanoseconds = 10'000'000;

// Carries one of the child's streams to a sink. Without a sink the child writes to ours itself.
struct Relay {
  explicit Relay(Sink target) : sink(std::move(target)) {
    std::array<int, 2> ends{-1, -1};
    if (sink && ::pipe2(ends.data(), O_CLOEXEC) != 0) {
      throw SystemError("cannot run the command", errno);
    }
    reader = Descriptor(ends[0]);
    writer = Descriptor(ends[1]);
  }

  // Takes only what is there already, since a command left in the background may never finish.
  void forward() const {
    int size = 0;
    if (reader && ::ioctl(reader.get(), FIONREAD, &size) == 0 && size > 0) {
      std::string bytes(size, '\0');
      bytes.resize(std::max<ssize_t>(::read(reader.get(), bytes.data(), bytes.size()), 0));
      sink(bytes);
    }
  }

  Sink sink;
  Descriptor reader;
  Descriptor writer;
};

// Ends a shell that is still running when an error passes.
class Shell {
 public:
  Shell(std::string command, bool has_input, const Relay& output, const Relay& errors) {
    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    if (!has_input) {
      posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    }
    if (output.writer) {
      posix_spawn_file_actions_adddup2(&streams, output.writer.get(), STDOUT_FILENO);
    }
    if (errors.writer) {
      posix_spawn_file_actions_adddup2(&streams, errors.writer.get(), STDERR_FILENO);
    }
    // Pipelines rely on SIGPIPE, which we ignore.
    sigset_t defaults;
    sigemptyset(&defaults);
    sigaddset(&defaults, SIGPIPE);
    sigaddset(&defaults, SIGXFSZ);
    posix_spawnattr_t signals;
    posix_spawnattr_init(&signals);
    posix_spawnattr_setflags(&signals, POSIX_SPAWN_SETSIGDEF);
    posix_spawnattr_setsigdefault(&signals, &defaults);

    std::array<std::string, 3> words{"sh", "-c", std::move(command)};
    const std::array<char*, 4> argv{words[0].data(), words[1].data(), words[2].data(), nullptr};
    const int code = ::posix_spawn(&process_, "/bin/sh", &streams, &signals, argv.data(), environ);
    posix_spawnattr_destroy(&signals);
    posix_spawn_file_actions_destroy(&streams);
    if (code != 0) {
      throw SystemError("cannot run the command", code);
    }
  }
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;
  ~Shell() {
    if (process_ != 0) {
      ::kill(process_, SIGKILL);
      ::waitpid(process_, nullptr, 0);
    }
  }

  std::optional<int> status() {
    int status = 0;
    const pid_t ended = ::waitpid(process_, &status, WNOHANG);
    if (ended == 0) {
      return std::nullopt;
    }
    process_ = 0;
    if (ended < 0) {
      throw SystemError("cannot learn how the command ended", errno);
    }
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
  }

 private:
  pid_t process_ = 0;
};

}  // namespace

int run_shell(Host& host, std::string command) {
  host.require(Access::kProcesses, "running a command");
  if (command.find('\0') != std::string::npos) {
    fail("a command cannot contain a zero byte");
  }
  host.output().flush();
  const HostOptions& options = host.options();
  const Sink to_output = [&](std::string_view text) {
    host.output().write(text);
    host.output().flush();
  };
  const Relay output(host.output_is_standard() ? Sink() : to_output);
  const Relay errors(options.errors);
  Shell shell(std::move(command), !options.background && !options.input, output, errors);

  std::array<pollfd, 2> pipes{{{output.reader.get(), POLLIN}, {errors.reader.get(), POLLIN}}};
  timespec pause{0, kShortestPauseNanoseconds};
  std::optional<int> status;
  while (!status) {
    if (::ppoll(pipes.data(), pipes.size(), &pause, nullptr) == 0) {
      pause.tv_nsec = std::min(pause.tv_nsec + pause.tv_nsec / 4, kLongestPauseNanoseconds);
    }
    status = shell.status();
    output.forward();
    errors.forward();
    host.watchdog().check();
  }
  return *status;
}

}  // namespace polyscript
