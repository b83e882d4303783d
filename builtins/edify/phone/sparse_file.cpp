#include "builtins/edify/phone/sparse_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "builtins/edify/phone/sizes.h"
#include "builtins/edify/phone/words.h"

namespace polyscript::phone {
namespace {

bool is_zero(std::string_view bytes) {
  return bytes[0] == 0 && std::memcmp(bytes.data(), bytes.data() + 1, bytes.size() - 1) == 0;
}

// The length of the first blocks of `bytes` that are all zero, or all not.
size_t run_length(std::string_view bytes, bool zero) {
  size_t length = 0;
  while (length < bytes.size() && is_zero(bytes.substr(length, kBlockBytes)) == zero) {
    length += kBlockBytes;
  }
  return std::min(length, bytes.size());
}

}  // namespace

SparseFile::SparseFile(Descriptor descriptor, std::string path)
    : descriptor_(std::move(descriptor)), path_(std::move(path)) {
  struct stat status {};
  if (::fstat(descriptor_.get(), &status) != 0) {
    cannot("read");
  }
  size_ = status.st_size;
}

void SparseFile::read(uint64_t offset, char* bytes, size_t count) const {
  size_t filled = 0;
  while (filled < count) {
    const ssize_t got = ::pread(descriptor_.get(), bytes + filled, count - filled, offset + filled);
    if (got == 0) {
      std::memset(bytes + filled, 0, count - filled);
      return;
    }
    if (got < 0 && errno != EINTR) {
      cannot("read");
    }
    filled += std::max<ssize_t>(got, 0);
  }
}

void SparseFile::pour(uint64_t offset, uint64_t count, const Sink& sink) const {
  std::string piece;
  for (const uint64_t end = offset + count; offset < end; offset += piece.size()) {
    piece.resize(std::min(end - offset, kPieceBytes));
    read(offset, piece.data(), piece.size());
    sink(piece);
  }
}

void SparseFile::write(uint64_t offset, std::string_view bytes) {
  if (bytes.empty()) {
    return;
  }
  const bool blank = is_hole(offset, bytes.size());
  while (!bytes.empty()) {
    const size_t data = run_length(bytes, false);
    write_data(offset, bytes.substr(0, data));
    const size_t zeros = run_length(bytes.substr(data), true);
    if (!blank) {
      punch_hole(offset + data, zeros);
    }
    offset += data + zeros;
    bytes.remove_prefix(data + zeros);
  }
  if (offset > size_) {
    resize(offset);
  }
}

void SparseFile::write_zeros(uint64_t offset, uint64_t count) {
  punch_hole(offset, count);
  if (offset + count > size_) {
    resize(offset + count);
  }
}

void SparseFile::resize(uint64_t size) {
  if (::ftruncate(descriptor_.get(), size) != 0) {
    cannot("resize");
  }
  size_ = size;
}

bool SparseFile::is_hole(uint64_t offset, uint64_t count) const {
  if (offset >= size_) {
    return true;
  }
  const off_t data = ::lseek(descriptor_.get(), offset, SEEK_DATA);
  return data < 0 ? errno == ENXIO : static_cast<uint64_t>(data) >= offset + count;
}

void SparseFile::write_data(uint64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::pwrite(descriptor_.get(), bytes.data(), bytes.size(), offset);
    if (written > 0) {
      bytes.remove_prefix(written);
      offset += written;
      size_ = std::max(size_, offset);
    } else if (errno != EINTR) {
      cannot("write");
    }
  }
}

void SparseFile::punch_hole(uint64_t offset, uint64_t count) {
  const uint64_t end = std::min(offset + count, size_);
  if (offset >= end || ::fallocate(descriptor_.get(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
                                   offset, end - offset) == 0) {
    return;
  }
  // Not every file system can punch holes.
  const std::string zeros(std::min(end - offset, kPieceBytes), '\0');
  for (; offset < end; offset += zeros.size()) {
    if (const size_t piece = std::min(end - offset, zeros.size()); !is_hole(offset, piece)) {
      write_data(offset, {zeros.data(), piece});
    }
  }
}

void SparseFile::cannot(const char* verb) const {
  const int code = errno;
  throw SystemError(fmt::format("cannot {} {}", verb, in_quotes(path_)), code);
}

size_t FileReader::read(char* bytes, size_t count) {
  count = std::min(count, file_.size() - offset_);
  file_.read(offset_, bytes, count);
  offset_ += count;
  return count;
}

uint64_t copy_into(SparseFile& file, Reader& contents) {
  uint64_t offset = 0;
  return contents.pour([&](std::string_view piece) {
    file.write(offset, piece);
    offset += piece.size();
  });
}

}  // namespace polyscript::phone
