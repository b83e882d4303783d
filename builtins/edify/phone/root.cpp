#include "builtins/edify/phone/root.h"

#include <dirent.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <memory>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/words.h"

namespace polyscript::phone {
namespace {

constexpr int kMaxLinksFollowed = 40;
// Bounds the recursion, and the descriptors held, in a walk down a tree.
constexpr int kMaxDepth = 128;

[[noreturn]] void cannot(const char* verb, std::string_view path, int code = errno) {
  throw SystemError(fmt::format("cannot {} {}", verb, in_quotes(path)), code);
}

bool has_nul(std::string_view text) { return text.find('\0') != std::string_view::npos; }

Descriptor duplicate(const Descriptor& descriptor, std::string_view path) {
  Descriptor copy(::fcntl(descriptor.get(), F_DUPFD_CLOEXEC, 0));
  if (!copy) {
    cannot("reach", path);
  }
  return copy;
}

// By identity rather than by name, so that a link or a bind mount is seen through.
bool belongs_to_host(const Descriptor& folder) {
  struct stat status {};
  struct statfs system {};
  if (::fstat(folder.get(), &status) != 0 || ::fstatfs(folder.get(), &system) != 0) {
    return true;
  }
  const auto is = [&](const char* path) {
    struct stat other {};
    return ::stat(path, &other) == 0 && other.st_dev == status.st_dev &&
           other.st_ino == status.st_ino;
  };
  return system.f_type == PROC_SUPER_MAGIC || system.f_type == SYSFS_MAGIC || is("/") || is("/dev");
}

// Puts the names of `path` on a stack, so that the first comes off first.
void push_names(std::string_view path, std::vector<std::string>& stack) {
  const std::vector<std::string_view> names = split(path, '/');
  for (auto name = names.rbegin(); name != names.rend(); ++name) {
    if (!name->empty()) {
      stack.emplace_back(*name);
    }
  }
}

}  // namespace

std::string normal_path(std::string_view path) {
  std::string normal = "/";
  for (const std::string_view name : split(path, '/')) {
    if (name == "..") {
      normal = folder_of(normal);
    } else if (!name.empty() && name != ".") {
      normal.append(normal.size() > 1 ? "/" : "").append(name);
    }
  }
  return normal;
}

Place::Place(Descriptor folder, std::string path)
    : folder_(std::move(folder)), path_(std::move(path)) {
  if (std::count(path_.begin(), path_.end(), '/') > kMaxDepth || path_.size() >= PATH_MAX) {
    cannot("reach", path_, ENAMETOOLONG);
  }
  struct stat status {};
  if (::fstatat(folder_.get(), name(), &status, AT_SYMLINK_NOFOLLOW) != 0) {
    if (errno != ENOENT) {
      cannot("reach", path_);
    }
    return;
  }
  kind_ = S_ISREG(status.st_mode)   ? Kind::kFile
          : S_ISDIR(status.st_mode) ? Kind::kFolder
          : S_ISLNK(status.st_mode) ? Kind::kLink
                                    : Kind::kSpecial;
  mode_ = status.st_mode & 0777;
  has_other_names_ = status.st_nlink > 1;
}

const char* Place::name() const { return is_root() ? "." : path_.c_str() + path_.rfind('/') + 1; }

void Place::refuse_special(const char* verb) const {
  if (kind_ == Kind::kSpecial) {
    throw Failure(fmt::format("refusing to {} {}: it is a real device node, pipe or socket", verb,
                              in_quotes(path_)));
  }
}

SparseFile Place::open(int flags, const char* verb) const {
  refuse_special(verb);
  if (kind_ != Kind::kFile) {
    cannot(verb, path_, kind_ == Kind::kFolder ? EISDIR : ENOENT);
  }
  Descriptor file(
      ::openat(folder_.get(), name(), flags | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
  struct stat status {};
  if (!file || ::fstat(file.get(), &status) != 0) {
    cannot(verb, path_);
  }
  if (!S_ISREG(status.st_mode)) {
    cannot(verb, path_, EPERM);
  }
  return {std::move(file), path_};
}

SparseFile Place::open_to_read() const { return open(O_RDONLY, "read"); }

SparseFile Place::open_to_update() const {
  if (kind_ == Kind::kFile && has_other_names_) {
    FileReader shared(open_to_read());
    replace([&](SparseFile& copy) { copy_into(copy, shared); });
  }
  return open(O_RDWR, "write");
}

std::string Place::make_draft(const std::function<bool(const char*)>& create) const {
  refuse_special("replace");
  if (kind_ == Kind::kFolder) {
    cannot("write", path_, EISDIR);
  }
  for (int attempt = 0;; ++attempt) {
    std::string draft = fmt::format(".polyscript-{}-{}", ::getpid(), attempt);
    if (create(draft.c_str())) {
      return draft;
    }
    if (errno != EEXIST) {
      cannot("write", path_);
    }
  }
}

void Place::adopt_draft(const std::string& draft) const {
  if (::renameat(folder_.get(), draft.c_str(), folder_.get(), name()) != 0) {
    const int code = errno;
    ::unlinkat(folder_.get(), draft.c_str(), 0);
    cannot("write", path_, code);
  }
}

void Place::replace(const std::function<void(SparseFile&)>& fill) const {
  int created = -1;
  const std::string draft = make_draft([&](const char* candidate) {
    created = ::openat(folder_.get(), candidate, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC,
                       kind_ == Kind::kFile ? mode_ | S_IRUSR | S_IWUSR : 0666);
    return created >= 0;
  });
  try {
    SparseFile file(Descriptor(created), path_);
    fill(file);
  } catch (...) {
    ::unlinkat(folder_.get(), draft.c_str(), 0);
    throw;
  }
  adopt_draft(draft);
}

std::string Place::link_target() const {
  std::array<char, PATH_MAX> target{};
  const ssize_t length = ::readlinkat(folder_.get(), name(), target.data(), target.size());
  if (length < 0) {
    cannot("follow", path_);
  }
  return {target.data(), static_cast<size_t>(length)};
}

void Place::make_link(std::string_view target) const {
  if (target.empty() || has_nul(target)) {
    throw Failure(fmt::format("cannot link {} to {}", in_quotes(path_), in_quotes(target)));
  }
  const std::string text(target);
  adopt_draft(make_draft([&](const char* candidate) {
    return ::symlinkat(text.c_str(), folder_.get(), candidate) == 0;
  }));
}

void Place::make_folder() {
  if (::mkdirat(folder_.get(), name(), 0777) != 0) {
    cannot("create", path_);
  }
  kind_ = Kind::kFolder;
}

Descriptor Place::open_folder() const {
  Descriptor folder(
      ::openat(folder_.get(), name(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
  if (!folder) {
    cannot("open the directory", path_);
  }
  if (belongs_to_host(folder)) {
    throw Failure(
        fmt::format("refusing to enter {}: a part of this machine's system is mounted there",
                    in_quotes(path_)));
  }
  return folder;
}

void Place::for_each_child(const std::function<void(const Place&)>& visit) const {
  const Descriptor folder = open_folder();
  const int listed = ::fcntl(folder.get(), F_DUPFD_CLOEXEC, 0);
  std::unique_ptr<DIR, int (*)(DIR*)> listing(::fdopendir(listed), ::closedir);
  if (listing == nullptr) {
    const Descriptor unused(listed);
    cannot("list", path_);
  }
  std::vector<std::string> names;
  while (const dirent* entry = ::readdir(listing.get())) {
    if (const std::string_view child = entry->d_name; child != "." && child != "..") {
      names.emplace_back(child);
    }
  }
  listing.reset();
  std::sort(names.begin(), names.end());
  for (const std::string& child : names) {
    visit(Place(duplicate(folder, path_), join_path(path_, child)));
  }
}

void Place::move_to(const Place& destination) const {
  refuse_special("move");
  destination.refuse_special("replace");
  if (::renameat(folder_.get(), name(), destination.folder_.get(), destination.name()) != 0) {
    const int code = errno;
    throw SystemError(
        fmt::format("cannot move {} to {}", in_quotes(path_), in_quotes(destination.path_)), code);
  }
}

void Place::remove() const {
  refuse_special("remove");
  if (is_root()) {
    throw Failure("refusing to remove the root directory");
  }
  if (kind_ == Kind::kFolder) {
    for_each_child([](const Place& child) { child.remove(); });
  }
  if (::unlinkat(folder_.get(), name(), kind_ == Kind::kFolder ? AT_REMOVEDIR : 0) != 0) {
    cannot("remove", path_);
  }
}

Root::Root(const std::string& folder)
    : folder_(has_nul(folder) ? -1 : ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  if (!folder_) {
    cannot("open the folder", folder, has_nul(folder) ? EINVAL : errno);
  }
  if (belongs_to_host(folder_)) {
    throw Failure(
        fmt::format("refusing to use {}: it is this machine's own root, or a part of its system",
                    in_quotes(folder)));
  }
}

Place Root::resolve(std::string_view path, Walk walk) const {
  if (path.empty() || has_nul(path) || path.size() >= PATH_MAX) {
    cannot("reach", path, path.size() >= PATH_MAX ? ENAMETOOLONG : ENOENT);
  }
  std::vector<std::string> pending;
  push_names(path, pending);
  std::vector<Descriptor> folders;  // One for each name in `reached`.
  std::string reached = "/";
  const auto place_in_last_folder = [&](std::string child) {
    return Place(duplicate(folders.empty() ? folder_ : folders.back(), path), std::move(child));
  };
  const auto go_up = [&] {
    if (!folders.empty()) {
      folders.pop_back();
      reached = folder_of(reached);
    }
  };
  for (int links = 0; !pending.empty();) {
    const std::string name = std::move(pending.back());
    pending.pop_back();
    if (name == "..") {
      go_up();
    }
    if (name == ".." || name == ".") {
      continue;
    }
    Place place = place_in_last_folder(join_path(reached, name));
    if (place.kind() == Place::Kind::kLink && (walk.follow_last_link || !pending.empty())) {
      if (++links > kMaxLinksFollowed) {
        cannot("reach", path, ELOOP);
      }
      const std::string target = place.link_target();
      push_names(target, pending);
      if (target.starts_with('/')) {
        folders.clear();
        reached = "/";
      }
      continue;
    }
    if (pending.empty()) {
      return place;
    }
    if (place.kind() == Place::Kind::kMissing && walk.make_parents) {
      place.make_folder();
    }
    if (place.kind() != Place::Kind::kFolder) {
      cannot("reach", path, place.kind() == Place::Kind::kMissing ? ENOENT : ENOTDIR);
    }
    folders.push_back(place.open_folder());
    reached = place.path();
  }
  std::string folder = reached;
  go_up();
  return place_in_last_folder(std::move(folder));
}

std::optional<Place> Root::find(std::string_view path, Walk walk) const {
  try {
    Place place = resolve(path, walk);
    return place.kind() == Place::Kind::kMissing ? std::nullopt : std::optional(std::move(place));
  } catch (const SystemError& error) {
    if (const int code = error.code();
        code == ENOENT || code == ENOTDIR || code == ELOOP || code == ENAMETOOLONG) {
      return std::nullopt;
    }
    throw;
  }
}

Place Root::make_folder(std::string_view path) const {
  Place place = resolve(path, {.make_parents = true});
  if (place.kind() != Place::Kind::kFolder) {
    place.make_folder();
  }
  return place;
}

}  // namespace polyscript::phone
