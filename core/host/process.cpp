#include "core/host/process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>

#include "core/host/files.h"

namespace polyscript {
namespace {

using Clock = std::chrono::steady_clock;
constexpr size_t kMaxCapturedBytes = size_t{256} << 20;

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
      throw SystemError("cannot create a pipe", errno);
    }
    reader = Descriptor(ends[0]);
    writer = Descriptor(ends[1]);
  }
  Descriptor reader;
  Descriptor writer;
};

// Input comes from a file in memory, so a child that never reads it cannot block us.
Descriptor input_file(const std::string& input) {
  Descriptor file(::memfd_create("input", MFD_CLOEXEC));
  if (!file) {
    throw SystemError("cannot hold a program's input", errno);
  }
  write_all(file.get(), input, "a program's input");
  ::lseek(file.get(), 0, SEEK_SET);
  return file;
}

std::vector<std::string> environment_for(const ProcessRequest& request) {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    entries.emplace_back(*entry);
  }
  for (const auto& [name, value] : request.environment) {
    const std::string prefix = name + "=";
    std::erase_if(entries, [&](const std::string& entry) { return entry.starts_with(prefix); });
    entries.push_back(prefix + value);
  }
  return entries;
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::transform(words.begin(), words.end(), pointers.begin(), [](auto& w) { return w.data(); });
  return pointers;
}

pid_t spawn(const ProcessRequest& request, const std::array<int, 3>& streams) {
  std::vector<std::string> command = request.command;
  std::vector<std::string> environment = environment_for(request);
  const std::vector<char*> argv = pointers_to(command);
  const std::vector<char*> envp = pointers_to(environment);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int stream = 0; stream < 3; ++stream) {
    posix_spawn_file_actions_adddup2(&actions, streams[stream], stream);
  }
  if (!request.folder.empty()) {
    posix_spawn_file_actions_addchdir_np(&actions, request.folder.c_str());
  }
  // An embedding program may ignore SIGPIPE, which a child must not inherit.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t restored;
  sigemptyset(&restored);
  sigaddset(&restored, SIGPIPE);
  posix_spawnattr_setsigdefault(&attributes, &restored);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);

  pid_t child = 0;
  const int code = ::posix_spawnp(&child, argv[0], &actions, &attributes, argv.data(), envp.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (code != 0) {
    throw SystemError("cannot run '" + command.front() + "'", code);
  }
  return child;
}

// Takes what a ready stream holds, and stops watching it at its end.
void drain(pollfd& stream, std::string& captured) {
  std::array<char, 16384> block;
  const ssize_t count = ::read(stream.fd, block.data(), block.size());
  if (count == 0 || (count < 0 && errno != EINTR)) {
    stream.fd = -1;
  } else if (count > 0 && captured.size() < kMaxCapturedBytes) {
    captured.append(block.data(), count);
  }
}

}  // namespace

ProcessResult run_process(const ProcessRequest& request) {
  Pipe output;
  Pipe errors;
  const pid_t child =
      spawn(request, {input_file(request.input).get(), output.writer.get(), errors.writer.get()});
  output.writer = Descriptor();
  errors.writer = Descriptor();

  ProcessResult result;
  const bool limited = request.time_limit_seconds > 0;
  const auto deadline = Clock::now() + std::chrono::duration<double>(request.time_limit_seconds);
  std::array<pollfd, 2> streams{{{output.reader.get(), POLLIN}, {errors.reader.get(), POLLIN}}};
  while (streams[0].fd >= 0 || streams[1].fd >= 0) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
    if (limited && left.count() <= 0) {
      result.timed_out = true;
      ::kill(child, SIGKILL);
      break;
    }
    if (::poll(streams.data(), streams.size(), limited ? static_cast<int>(left.count()) : -1) > 0) {
      for (size_t i = 0; i < streams.size(); ++i) {
        if (streams[i].revents != 0) {
          drain(streams[i], i == 0 ? result.output : result.errors);
        }
      }
    }
  }

  int status = 0;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  result.signalled = WIFSIGNALED(status);
  result.status = result.signalled ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
  return result;
}

}  // namespace polyscript
