// The phone's files and block devices. A block device is a plain file under /dev/block/.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "builtins/edify/phone/reader.h"
#include "builtins/edify/phone/root.h"

namespace polyscript::phone {

// The path that a location stands for: one with no leading slash is a partition's name.
std::string device_path(std::string_view location);

// Errors are Failures and SystemErrors.
class Storage {
 public:
  // Without a folder the root is a temporary one, made on first use, in which every block device
  // that is asked for comes into being.
  explicit Storage(const std::optional<std::string>& folder);

  bool is_throwaway() const { return is_throwaway_; }
  // The first call creates /tmp.
  const Root& root();

  Place device(std::string_view location);
  // Whether `path` names a block device that would come into being if it were used.
  bool would_appear(std::string_view path) const;

  SparseFile open_file(std::string_view path);
  std::string read_file(std::string_view path);
  // Replaces a file, or writes a block device from its start. Returns the number of bytes.
  uint64_t write_file(std::string_view path, Reader& contents, Walk walk = {});

 private:
  bool is_throwaway_;
  bool has_tmp_ = false;
  std::optional<TemporaryFolder> temporary_;
  std::optional<Root> root_;
};

}  // namespace polyscript::phone
