#include "builtins/edify/phone/storage.h"

#include <fmt/core.h>

#include <cerrno>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/sizes.h"
#include "builtins/edify/phone/words.h"

namespace polyscript::phone {
namespace {

bool is_block_path(std::string_view path) { return normal_path(path).starts_with("/dev/block/"); }

[[noreturn]] void no_such_device(std::string_view path) {
  throw Failure("the phone has no block device " + in_quotes(path));
}

}  // namespace

std::string device_path(std::string_view location) {
  return location.empty() ? "" : join_path("/dev/block/by-name", location);
}

Storage::Storage(const std::optional<std::string>& folder) : is_throwaway_(!folder) {
  if (folder) {
    root_.emplace(*folder);
  }
}

const Root& Storage::root() {
  if (!root_) {
    root_.emplace(temporary_.emplace().path());
  }
  if (!std::exchange(has_tmp_, true) && !root_->find("/tmp")) {
    root_->make_folder("/tmp");
  }
  return *root_;
}

Place Storage::device(std::string_view location) {
  const std::string path = device_path(location);
  // Old phones keep some partitions directly in /dev.
  if (is_throwaway_ && normal_path(path).starts_with("/dev/") && !root().find(path)) {
    root().resolve(path, {.make_parents = true}).replace([](SparseFile&) {});
  }
  std::optional<Place> place = root().find(path);
  if (!place || place->kind() == Place::Kind::kFolder) {
    no_such_device(path);
  }
  return std::move(*place);
}

bool Storage::would_appear(std::string_view path) const {
  return is_throwaway_ && is_block_path(path);
}

SparseFile Storage::open_file(std::string_view path) {
  if (would_appear(path)) {
    return device(join_path("/", path)).open_to_read();
  }
  const std::optional<Place> place = root().find(path);
  if (!place) {
    throw Failure("the phone has no file " + in_quotes(path) +
                  (is_throwaway_ ? " (without --device it starts out empty)" : ""));
  }
  return place->open_to_read();
}

std::string Storage::read_file(std::string_view path) {
  const SparseFile file = open_file(path);
  check_size(file.size(), kMaxBufferBytes, in_quotes(path).c_str());
  std::string bytes(file.size(), '\0');
  file.read(0, bytes.data(), bytes.size());
  return bytes;
}

uint64_t Storage::write_file(std::string_view path, Reader& contents, Walk walk) {
  if (path.ends_with('/')) {
    throw SystemError("cannot write " + in_quotes(path), EISDIR);
  }
  std::optional<Place> place;
  if (!is_block_path(path)) {
    try {
      place = root().resolve(path, walk);
    } catch (const SystemError& error) {
      throw SystemError("cannot write " + in_quotes(path), error.code());
    }
  }
  if (!place || is_block_path(place->path())) {
    SparseFile file = device(place ? place->path() : join_path("/", path)).open_to_update();
    return copy_into(file, contents);
  }
  uint64_t bytes = 0;
  place->replace([&](SparseFile& file) { bytes = copy_into(file, contents); });
  return bytes;
}

}  // namespace polyscript::phone
