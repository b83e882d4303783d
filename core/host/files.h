// Files and paths of the machine. Code that acts for a script asks Host::require first.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace polyscript {

// The machine refused something. The message is fit to show: "cannot read 'x': Is a directory".
// One that escapes a built-in becomes a run-time error at the call.
class SystemError : public std::runtime_error {
 public:
  // `action` is as in "cannot read 'x'"; `code` is an errno value.
  SystemError(const std::string& action, int code);
  int code() const { return code_; }

 private:
  int code_;
};

// Owns a file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_ = -1;
};

enum class FileKind : uint8_t { kMissing, kFile, kFolder, kOther };

// Follows links.
FileKind file_kind(const std::string& path);

constexpr size_t kMaxFileBytes = size_t{1} << 30;

// These throw SystemError. Reading more than `limit` bytes fails with EFBIG.
std::string read_file(const std::string& path, size_t limit = kMaxFileBytes);
std::string read_all(int descriptor, const std::string& name, size_t limit = kMaxFileBytes);
void write_all(int descriptor, std::string_view bytes, const std::string& name);

// Afterwards the file holds either all the new bytes or all the old. It keeps its permissions,
// and a link is written through. A device or pipe is simply written to.
void replace_file(const std::string& path, std::string_view bytes);

// `name` itself if it is absolute or `folder` is empty.
std::string join_path(std::string_view folder, std::string_view name);
// "" for a bare name.
std::string folder_of(std::string_view path);
std::string_view file_name_of(std::string_view path);
// In lower case, without the dot; "" if there is none.
std::string extension_of(std::string_view path);
// Absolute and free of links, so that it identifies the file; `path` itself if it is missing.
std::string real_path(const std::string& path);

// A new private folder under TMPDIR, removed with everything in it.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace polyscript
