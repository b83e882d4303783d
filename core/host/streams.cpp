#include "core/host/streams.h"

#include <algorithm>

#include "core/host/files.h"
#include "core/source/error.h"

namespace polyscript {
namespace {

constexpr size_t kOutputBufferBytes = size_t{64} << 10;

}  // namespace

Sink descriptor_sink(int descriptor, std::string name) {
  return [descriptor, name = std::move(name)](std::string_view text) {
    write_all(descriptor, text, name);
  };
}

void Output::redirect(Sink sink, bool immediate) {
  flush();
  sink_ = std::move(sink);
  immediate_ = immediate;
  if (buffer_ == nullptr) {
    buffer_ = std::make_unique_for_overwrite<char[]>(kOutputBufferBytes);
  }
  next_ = buffer_.get();
  end_ = immediate ? next_ : next_ + kOutputBufferBytes;
}

void Output::send(std::string_view text) {
  if (text.empty()) {
    return;
  }
  line_ended_ = text.back() == '\n';
  try {
    sink_(text);
  } catch (const SystemError& error) {
    failed_ = true;
    throw ScriptError(error.what(), {}, ErrorKind::kFatal);
  }
}

void Output::flush() {
  const char* end = std::exchange(next_, buffer_.get());
  send({buffer_.get(), static_cast<size_t>(end - buffer_.get())});
}

void Output::overflow(std::string_view text) {
  flush();
  if (immediate_ || text.size() >= kOutputBufferBytes / 2) {
    send(text);
  } else {
    write(text);
  }
}

bool Input::refill() {
  if (!has_buffered()) {
    buffer_ = supply_();
    position_ = 0;
  }
  return has_buffered();
}

std::optional<char> Input::read_byte() {
  return refill() ? std::optional(buffer_[position_++]) : std::nullopt;
}

std::optional<std::string> Input::read_line() {
  if (!refill()) {
    return std::nullopt;
  }
  std::string line;
  do {
    const size_t end = std::min(buffer_.find('\n', position_), buffer_.size());
    line.append(buffer_, position_, end - position_);
    position_ = end + 1;
    if (end < buffer_.size()) {
      break;
    }
    if (line.size() > kMaxFileBytes / 4) {
      fail("this line of input is longer than 256 MiB");
    }
  } while (refill());
  return line;
}

}  // namespace polyscript
