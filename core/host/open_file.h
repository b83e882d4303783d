// A file that a script holds open, with one position for reading and writing. Writes go straight
// to the system, so they fail where they are made and others see them at once.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/host/files.h"
#include "core/host/watchdog.h"

namespace polyscript {

// Its operations throw SystemError. A device or a pipe has no position, and waits for its data.
class OpenFile {
 public:
  // Creates a missing file, never truncates, and settles for reading where it may not write.
  static std::optional<OpenFile> open(const std::string& path, const Watchdog& watchdog);

  bool at_end();
  std::string read(size_t count);
  // Without its line feed.
  std::string read_line();
  void write(std::string_view bytes);
  void seek_end();
  void erase();

  bool is_stream() const { return stream_; }
  bool is_same_file(const OpenFile& other) const {
    return device_ == other.device_ && inode_ == other.inode_;
  }
  // For when someone else may have changed the file.
  void forget_read_ahead();

 private:
  OpenFile(std::string path, const Watchdog& watchdog)
      : path_(std::move(path)), watchdog_(&watchdog) {}

  std::string_view ahead() const { return std::string_view(buffer_).substr(taken_); }
  void take(size_t count, std::string& text);
  int reader();
  int writer();

  std::string path_;
  const Watchdog* watchdog_;
  // A pipe is opened on first use, for that direction alone: with both it would never end.
  Descriptor descriptor_;
  Descriptor pipe_writer_;
  bool pipe_ = false;
  bool stream_ = false;
  int write_refusal_ = 0;  // Why it is open only for reading.
  uint64_t device_ = 0;
  uint64_t inode_ = 0;
  int64_t position_ = 0;
  std::string buffer_;
  size_t taken_ = 0;
};

}  // namespace polyscript
