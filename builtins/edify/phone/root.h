// A folder of the host that stands for "/". Nothing outside it can be named through it.
//
// Paths are never handed to the system whole. They are walked one name at a time from open
// folders, with links read and followed here, so ".." and absolute link targets end at this root
// even if the folder changes meanwhile. Only plain files are ever opened.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "builtins/edify/phone/sparse_file.h"
#include "core/host/files.h"

namespace polyscript::phone {

// Absolute and without ".", ".." or doubled slashes, going by the text alone.
std::string normal_path(std::string_view path);

// A name in an open folder of a Root, and what was there when it was looked up.
// Errors are SystemErrors and Failures that name the path within the root.
class Place {
 public:
  enum class Kind : uint8_t { kMissing, kFile, kFolder, kLink, kSpecial };

  // `path` is absolute within the root and free of links; its last name is the one in `folder`.
  Place(Descriptor folder, std::string path);

  const std::string& path() const { return path_; }
  Kind kind() const { return kind_; }
  bool is_root() const { return path_ == "/"; }

  SparseFile open_to_read() const;
  // For writing in place. A file with other hard links, which may lie outside the root, is first
  // replaced by a copy.
  SparseFile open_to_update() const;
  // Makes or replaces a file. If `fill` throws, what was there stays.
  void replace(const std::function<void(SparseFile&)>& fill) const;

  std::string link_target() const;
  // Replaces a file or a link.
  void make_link(std::string_view target) const;

  Descriptor open_folder() const;
  // Calls `visit` for each name in a folder, in sorted order.
  void for_each_child(const std::function<void(const Place&)>& visit) const;

  void move_to(const Place& destination) const;
  // A folder goes with all that is in it; a link is not followed.
  void remove() const;

 private:
  friend class Root;

  const char* name() const;
  void make_folder();
  void refuse_special(const char* verb) const;
  SparseFile open(int flags, const char* verb) const;
  // Has `create` make something under a free name, and returns that name.
  std::string make_draft(const std::function<bool(const char*)>& create) const;
  void adopt_draft(const std::string& draft) const;

  Descriptor folder_;
  std::string path_;
  Kind kind_ = Kind::kMissing;
  unsigned mode_ = 0;
  bool has_other_names_ = false;
};

struct Walk {
  bool follow_last_link = true;
  bool make_parents = false;
};

class Root {
 public:
  // Throws unless `folder` is a folder, and one other than the host's own root, /dev, /proc or
  // /sys.
  explicit Root(const std::string& folder);

  // The last name need not exist. Throws SystemError if the way to it does not.
  Place resolve(std::string_view path, Walk walk = {}) const;
  // Only what exists.
  std::optional<Place> find(std::string_view path, Walk walk = {}) const;
  // With its parents, unless it is there already.
  Place make_folder(std::string_view path) const;

 private:
  Descriptor folder_;
};

}  // namespace polyscript::phone
