#include "core/host/files.h"

#include <fcntl.h>
#include <ftw.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "core/source/text.h"

namespace polyscript {
namespace {

[[noreturn]] void cannot(const char* verb, const std::string& name, int code = errno) {
  throw SystemError(std::string("cannot ") + verb + " '" + name + "'", code);
}

// The system would silently cut a name at its first NUL and act on another file.
bool is_nameable(const std::string& path) { return path.find('\0') == std::string::npos; }

Descriptor open_or_fail(const std::string& path, int flags, const char* verb) {
  if (!is_nameable(path)) {
    cannot(verb, path, EINVAL);
  }
  Descriptor file(::open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY));
  if (!file) {
    cannot(verb, path);
  }
  return file;
}

// Creates a file beside `target` that no one else has, and stores its name in `draft`.
Descriptor create_draft(const std::string& target, std::string& draft) {
  for (int attempt = 0;; ++attempt) {
    draft = join_path(folder_of(target),
                      ".polyscript-" + std::to_string(::getpid()) + "-" + std::to_string(attempt));
    Descriptor file(::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (file || errno != EEXIST) {
      return file;
    }
  }
}

}  // namespace

SystemError::SystemError(const std::string& action, int code)
    : std::runtime_error(action + ": " + std::generic_category().message(code)), code_(code) {}

Descriptor::~Descriptor() {
  if (number_ >= 0) {
    ::close(number_);
  }
}

FileKind file_kind(const std::string& path) {
  struct stat status {};
  if (!is_nameable(path) || ::stat(path.c_str(), &status) != 0) {
    return FileKind::kMissing;
  }
  if (S_ISDIR(status.st_mode)) {
    return FileKind::kFolder;
  }
  return S_ISREG(status.st_mode) ? FileKind::kFile : FileKind::kOther;
}

std::string read_all(int descriptor, const std::string& name, size_t limit) {
  struct stat status {};
  const size_t expected =
      ::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : 0;
  if (expected > limit) {
    cannot("read", name, EFBIG);
  }
  std::string bytes(expected + 1, '\0');
  size_t filled = 0;
  while (filled <= limit) {
    if (filled == bytes.size()) {
      bytes.resize(std::min(std::max<size_t>(2 * filled, 4096), limit + 1));
    }
    const ssize_t count = ::read(descriptor, bytes.data() + filled, bytes.size() - filled);
    if (count == 0) {
      bytes.resize(filled);
      return bytes;
    }
    if (count < 0 && errno != EINTR) {
      cannot("read", name);
    }
    filled += std::max<ssize_t>(count, 0);
  }
  cannot("read", name, EFBIG);
}

std::string read_file(const std::string& path, size_t limit) {
  return read_all(open_or_fail(path, O_RDONLY, "read").get(), path, limit);
}

void write_all(int descriptor, std::string_view bytes, const std::string& name) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) {
      cannot("write", name);
    }
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

void replace_file(const std::string& path, std::string_view bytes) {
  if (!is_nameable(path)) {
    cannot("write", path, EINVAL);
  }
  struct stat old {};
  const bool exists = ::stat(path.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {
    write_all(open_or_fail(path, O_WRONLY, "write").get(), bytes, path);
    return;
  }
  if (exists && ::access(path.c_str(), W_OK) != 0) {
    cannot("write", path);
  }
  const std::string target = real_path(path);
  std::string draft;
  const Descriptor file = create_draft(target, draft);
  if (!file) {
    cannot("write", path);
  }
  try {
    write_all(file.get(), bytes, path);
    if ((exists && ::fchmod(file.get(), old.st_mode & 07777) != 0) || ::fsync(file.get()) != 0 ||
        std::rename(draft.c_str(), target.c_str()) != 0) {
      cannot("write", path);
    }
  } catch (const SystemError&) {
    ::unlink(draft.c_str());
    throw;
  }
}

std::string join_path(std::string_view folder, std::string_view name) {
  if (folder.empty() || name.starts_with('/')) {
    return std::string(name);
  }
  return std::string(folder).append(folder.ends_with('/') ? "" : "/").append(name);
}

std::string folder_of(std::string_view path) {
  const size_t slash = path.rfind('/');
  return std::string(slash == std::string_view::npos ? ""
                                                     : path.substr(0, std::max<size_t>(slash, 1)));
}

std::string_view file_name_of(std::string_view path) { return path.substr(path.rfind('/') + 1); }

std::string extension_of(std::string_view path) {
  const std::string_view name = file_name_of(path);
  const size_t dot = name.rfind('.');
  return dot == std::string_view::npos ? "" : ascii_lower(name.substr(dot + 1));
}

std::string real_path(const std::string& path) {
  std::array<char, PATH_MAX> resolved{};
  return is_nameable(path) && ::realpath(path.c_str(), resolved.data()) != nullptr ? resolved.data()
                                                                                   : path;
}

TemporaryFolder::TemporaryFolder() {
  const char* parent = std::getenv("TMPDIR");
  path_ = join_path(parent != nullptr && *parent != '\0' ? parent : "/tmp", "polyscript-XXXXXX");
  if (::mkdtemp(path_.data()) == nullptr) {
    cannot("create", path_);
  }
  path_ = real_path(path_);
}

TemporaryFolder::~TemporaryFolder() {
  const auto remove_entry = [](const char* path, const struct stat*, int, FTW*) {
    std::remove(path);
    return 0;
  };
  ::nftw(path_.c_str(), remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

}  // namespace polyscript
