// A script's buffered standard output and input.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace polyscript {

// Takes bytes; may throw SystemError.
using Sink = std::function<void(std::string_view)>;
// Gives the next bytes, as many as it likes; none means the end.
using Supply = std::function<std::string()>;

// Writes to a descriptor that stays open as long as the sink is used.
Sink descriptor_sink(int descriptor, std::string name);

class Output {
 public:
  // An `immediate` stream, such as a terminal, holds nothing back.
  explicit Output(Sink sink, bool immediate = false) { redirect(std::move(sink), immediate); }

  // A failed write, here or in flush, throws a fatal ScriptError.
  void write(std::string_view text) {
    if (text.size() < static_cast<size_t>(end_ - next_)) [[likely]] {
      next_ += text.copy(next_, text.size());
    } else {
      overflow(text);
    }
  }
  void flush();
  // Flushes to the old sink first.
  void redirect(Sink sink, bool immediate = false);

  bool failed() const { return failed_; }
  // Whether nothing was written, or the last byte was a line feed.
  bool at_line_start() const { return next_ != buffer_.get() ? next_[-1] == '\n' : line_ended_; }

 private:
  void overflow(std::string_view text);
  void send(std::string_view text);

  Sink sink_;
  bool immediate_ = false;
  bool line_ended_ = true;
  bool failed_ = false;
  std::unique_ptr<char[]> buffer_;
  char* next_ = nullptr;
  char* end_ = nullptr;
};

class Input {
 public:
  explicit Input(Supply supply) : supply_(std::move(supply)) {}

  // Without its line feed; a carriage return stays. Nothing at the end of input.
  std::optional<std::string> read_line();
  std::optional<char> read_byte();
  bool has_buffered() const { return position_ < buffer_.size(); }

 private:
  bool refill();

  Supply supply_;
  std::string buffer_;
  size_t position_ = 0;
};

}  // namespace polyscript
