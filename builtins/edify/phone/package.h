// The update package: a zip, or a folder laid out like one. It is only ever read.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "builtins/edify/phone/reader.h"

namespace polyscript::phone {

struct EntryInfo {
  uint64_t size = 0;
  bool compressed = false;
};

// Entries are files, named by exact relative paths. On its own this class is the empty package.
class Package {
 public:
  Package() = default;
  Package(const Package&) = delete;
  Package& operator=(const Package&) = delete;
  virtual ~Package() = default;

  // Throws std::runtime_error if `path` is neither a folder nor a readable zip.
  static std::unique_ptr<Package> open(const std::string& path);

  // Sorted.
  virtual std::vector<std::string> names_starting_with(std::string_view prefix) const;
  virtual std::optional<EntryInfo> find(std::string_view name) const;

  // These throw Failure if the entry is missing or damaged. A reader must not outlive the package.
  EntryInfo require(std::string_view name) const;
  std::unique_ptr<Reader> open_entry(std::string_view name) const;
  std::string read_entry(std::string_view name) const;

 private:
  virtual std::unique_ptr<Reader> open_existing(std::string_view name) const;
};

std::unique_ptr<Package> open_zip_package(const std::string& path);

}  // namespace polyscript::phone
