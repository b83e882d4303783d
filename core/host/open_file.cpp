#include "core/host/open_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "core/values/heap.h"

namespace polyscript {
namespace {

constexpr size_t kReadAheadBytes = size_t{16} << 10;
constexpr int kFlags = O_CLOEXEC | O_NOCTTY;
constexpr double kSecondsBetweenTries = 0.02;

}  // namespace

std::optional<OpenFile> OpenFile::open(const std::string& path, const Watchdog& watchdog) {
  if (path.find('\0') != std::string::npos) {
    return std::nullopt;
  }
  OpenFile file(path, watchdog);
  struct stat status {};
  file.pipe_ = ::stat(path.c_str(), &status) == 0 && S_ISFIFO(status.st_mode);
  if (!file.pipe_) {
    int number = ::open(path.c_str(), O_RDWR | O_CREAT | kFlags, 0666);
    if (number < 0) {
      file.write_refusal_ = errno;
      number = ::open(path.c_str(), O_RDONLY | kFlags);
    }
    file.descriptor_ = Descriptor(number);
    if (number < 0 || ::fstat(number, &status) != 0 || S_ISDIR(status.st_mode)) {
      return std::nullopt;
    }
  }
  file.stream_ = !S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode);
  file.device_ = status.st_dev;
  file.inode_ = status.st_ino;
  return file;
}

int OpenFile::reader() {
  if (pipe_ && !descriptor_) {
    descriptor_ = Descriptor(::open(path_.c_str(), O_RDONLY | O_NONBLOCK | kFlags));
    if (!descriptor_) {
      throw SystemError("cannot read '" + path_ + "'", errno);
    }
  }
  return descriptor_.get();
}

int OpenFile::writer() {
  while (pipe_ && !pipe_writer_ && write_refusal_ == 0) {
    const int number = ::open(path_.c_str(), O_WRONLY | O_NONBLOCK | kFlags);
    if (number >= 0) {
      pipe_writer_ = Descriptor(number);
      ::fcntl(number, F_SETFL, 0);
    } else if (errno == ENXIO) {  // Nobody reads it yet.
      watchdog_->wait(-1, kSecondsBetweenTries);
    } else {
      write_refusal_ = errno;
    }
  }
  if (write_refusal_ != 0) {
    throw SystemError("cannot write '" + path_ + "'", write_refusal_);
  }
  return pipe_ ? pipe_writer_.get() : descriptor_.get();
}

bool OpenFile::at_end() {
  if (!ahead().empty()) {
    return false;
  }
  const int source = reader();
  ssize_t count = 0;
  do {
    watchdog_->check();
    if (stream_) {
      watchdog_->wait(source, -1);
    }
    buffer_.resize(kReadAheadBytes);
    count = stream_ ? ::read(source, buffer_.data(), buffer_.size())
                    : ::pread(source, buffer_.data(), buffer_.size(), position_);
    buffer_.resize(std::max<ssize_t>(count, 0));
    taken_ = 0;
  } while (count < 0 && (errno == EINTR || errno == EAGAIN));
  if (count < 0) {
    throw SystemError("cannot read '" + path_ + "'", errno);
  }
  return count == 0;
}

void OpenFile::take(size_t count, std::string& text) {
  const std::string_view part = ahead().substr(0, count);
  check_value_size(text.size() + part.size());
  text += part;
  taken_ += part.size();
  position_ += static_cast<int64_t>(part.size());
}

std::string OpenFile::read(size_t count) {
  std::string text;
  while (text.size() < count && !at_end()) {
    take(count - text.size(), text);
  }
  return text;
}

std::string OpenFile::read_line() {
  std::string line;
  while (!at_end()) {
    const size_t end = ahead().find('\n');
    if (end != std::string_view::npos) {
      take(end + 1, line);
      line.pop_back();
      break;
    }
    take(end, line);
  }
  return line;
}

void OpenFile::write(std::string_view bytes) {
  if (stream_) {
    return write_all(writer(), bytes, path_);
  }
  forget_read_ahead();
  while (!bytes.empty()) {
    const ssize_t count = ::pwrite(writer(), bytes.data(), bytes.size(), position_);
    if (count < 0 && errno != EINTR) {
      throw SystemError("cannot write '" + path_ + "'", errno);
    }
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
    position_ += std::max<ssize_t>(count, 0);
  }
}

void OpenFile::seek_end() {
  if (!stream_) {
    forget_read_ahead();
    position_ = std::max<int64_t>(::lseek(descriptor_.get(), 0, SEEK_END), 0);
  }
}

void OpenFile::erase() {
  if (!stream_) {
    if (::ftruncate(writer(), 0) != 0) {
      throw SystemError("cannot erase '" + path_ + "'", errno);
    }
    forget_read_ahead();
    position_ = 0;
  }
}

void OpenFile::forget_read_ahead() {
  if (!stream_) {
    taken_ = buffer_.size();
  }
}

}  // namespace polyscript
