#include "builtins/edify/phone/package.h"

#include <fmt/core.h>

#include <algorithm>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/root.h"
#include "builtins/edify/phone/sizes.h"
#include "builtins/edify/phone/words.h"
#include "core/source/text.h"

namespace polyscript::phone {
namespace {

// Links count only if they lead to a file within the folder.
class FolderPackage final : public Package {
 public:
  explicit FolderPackage(const std::string& path) : root_(path) {}

  std::vector<std::string> names_starting_with(std::string_view prefix) const override {
    std::vector<std::string> names;
    collect(root_.resolve("/"), prefix, names);
    std::sort(names.begin(), names.end());
    return names;
  }

  std::optional<EntryInfo> find(std::string_view name) const override {
    // A zip would not find "./a" or "/a" either.
    if (normal_path(name).substr(1) != name) {
      return std::nullopt;
    }
    const std::optional<Place> place = root_.find(name);
    if (!place || place->kind() != Place::Kind::kFile) {
      return std::nullopt;
    }
    return EntryInfo{.size = place->open_to_read().size()};
  }

 private:
  std::unique_ptr<Reader> open_existing(std::string_view name) const override {
    return std::make_unique<FileReader>(root_.resolve(name).open_to_read());
  }

  void collect(const Place& folder, std::string_view prefix,
               std::vector<std::string>& names) const {
    folder.for_each_child([&](const Place& child) {
      const std::string name = child.path().substr(1);
      if (child.kind() == Place::Kind::kFolder) {
        if (name.starts_with(prefix) || prefix.starts_with(name)) {
          collect(child, prefix, names);
        }
      } else if (name.starts_with(prefix) && (child.kind() == Place::Kind::kFile || find(name))) {
        names.push_back(name);
      }
    });
  }

  Root root_;
};

// What the script's author probably meant by a name that is not in the package.
std::string hint_for(const Package& package, std::string_view wanted) {
  const std::vector<std::string> names = package.names_starting_with("");
  if (names.empty()) {
    return " (the package is empty, or none was given)";
  }
  const std::string normal = normal_path(wanted).substr(1);
  for (const std::string& name : names) {
    if (equal_ignoring_case(name, normal) || name == normal + ".br") {
      return fmt::format(" (it has {})", in_quotes(name));
    }
  }
  return "";
}

}  // namespace

std::unique_ptr<Package> Package::open(const std::string& path) {
  if (file_kind(path) == FileKind::kFolder) {
    return std::make_unique<FolderPackage>(path);
  }
  return open_zip_package(path);
}

std::vector<std::string> Package::names_starting_with(std::string_view /*prefix*/) const {
  return {};
}

std::optional<EntryInfo> Package::find(std::string_view /*name*/) const { return std::nullopt; }

std::unique_ptr<Reader> Package::open_existing(std::string_view /*name*/) const { return nullptr; }

EntryInfo Package::require(std::string_view name) const {
  if (const std::optional<EntryInfo> info = find(name)) {
    return *info;
  }
  throw Failure(
      fmt::format("the package has no entry {}{}", in_quotes(name), hint_for(*this, name)));
}

std::unique_ptr<Reader> Package::open_entry(std::string_view name) const {
  require(name);
  return open_existing(name);
}

std::string Package::read_entry(std::string_view name) const {
  const uint64_t size = require(name).size;
  const std::unique_ptr<Reader> reader = open_existing(name);
  check_size(size, kMaxBufferBytes, ("the entry " + in_quotes(name)).c_str());
  return reader->take(size + 1);
}

}  // namespace polyscript::phone
