// What a resource editor keeps between commands: the entries, the file they came from, and the
// macros of its resource.h. An operation that fails throws ResourceError or SystemError with a
// message fit to show, and changes nothing.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "builtins/ega/resources/resource_header.h"
#include "builtins/ega/resources/resource_set.h"

namespace polyscript::resources {

// Whether the type's data is its own text, so that Editor::set_text() starts no compiler.
bool is_text_type(const Id& type);

class Editor {
 public:
  // Called before anything is written, so it may throw to stop the save.
  using Warn = std::function<void(const std::string&)>;

  ResourceSet& entries() { return entries_; }

  // `options` holds words in brackets, such as "(sep-lang)(backup)". Other text is ignored.
  void load(const std::string& path, std::string_view options = "");
  void save(const std::string& path, std::string_view options, const Warn& warn);

  // Writes an entry to `path`, or if that is empty to a name made from its key. Gives the name.
  std::string extract(const Entry& entry, std::string path) const;

  static std::string text_of(const Entry& entry);
  // Compiles `text` and stores the result under `key`, whatever the text calls it.
  void set_text(const Key& key, std::string text);

  // A Windows constant, else a macro of resource.h.
  std::optional<uint32_t> constant(std::string_view name) const;
  void forget_header() { header_ = {}; }

 private:
  void save_binary(const std::string& path, bool with_backup, const Warn& warn);
  void save_script(const std::string& path, std::string_view options) const;
  std::string base_image_for(const std::string& path) const;

  ResourceSet entries_;
  ResourceHeader header_;
  // The current file if it is PE, else empty. Its code is kept whatever happens to it on disk.
  std::string current_image_;
};

}  // namespace polyscript::resources
