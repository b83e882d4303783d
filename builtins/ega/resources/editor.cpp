#include "builtins/ega/resources/editor.h"

#include <fmt/core.h>

#include "builtins/ega/resources/clone.h"
#include "builtins/ega/resources/constants.h"
#include "builtins/ega/resources/extract.h"
#include "builtins/ega/resources/file_batch.h"
#include "builtins/ega/resources/pe_file.h"
#include "builtins/ega/resources/res_file.h"
#include "builtins/ega/resources/script_compiler.h"
#include "builtins/ega/resources/script_writer.h"
#include "core/host/files.h"
#include "core/source/text.h"

namespace polyscript::resources {
namespace {

enum class Format : uint8_t { kRes, kScript, kPe };

bool has(std::string_view options, std::string_view option) {
  return options.find(option) != std::string_view::npos;
}

ScriptOptions script_options(std::string_view options) {
  return {.separate_languages = has(options, "(sep-lang)"),
          .language_macros = has(options, "(lang-macro)"),
          .no_res_folder = has(options, "(no-res-folder)"),
          .idc_static = has(options, "(idc-static)"),
          .less_comments = has(options, "(less-comments)"),
          .wrap_manifest = has(options, "(wrap-manifest)"),
          .begin_end = has(options, "(begin-end)"),
          .utf16 = has(options, "(utf-16)"),
          .byte_order_mark = has(options, "(bom)")};
}

[[noreturn]] void cannot(const char* verb, const std::string& path, const ResourceError& error) {
  throw ResourceError(fmt::format("cannot {} '{}': {}", verb, path, error.what()));
}

Format format_of(std::string_view path) {
  const std::string extension = extension_of(path);
  if (extension == "rc" || extension == "rc2") {
    return Format::kScript;
  }
  return extension == "res" ? Format::kRes : Format::kPe;
}

}  // namespace

bool is_text_type(const Id& type) { return type == kHtml || type == kManifest; }

void Editor::load(const std::string& path, std::string_view options) {
  std::string file = read_file(path);
  Editor loaded;
  try {
    switch (format_of(path)) {
      case Format::kRes:
        loaded.entries_ = read_res(file);
        break;
      case Format::kScript:
        loaded.entries_ = compile_script({path, std::move(file), folder_of(path)});
        break;
      case Format::kPe:
        loaded.entries_ = read_pe(file);
        loaded.current_image_ = std::move(file);
        break;
    }
  } catch (const ResourceError& error) {
    cannot("load", path, error);
  }
  if (!has(options, "(no-load-res-h)")) {
    loaded.header_ = ResourceHeader::find_for(path);
  }
  *this = std::move(loaded);
}

void Editor::save(const std::string& path, std::string_view options, const Warn& warn) {
  try {
    if (trim(file_name_of(path), ".").empty() || path.find('\0') != std::string::npos) {
      throw ResourceError("that is not the name of a file");
    }
    const std::string name = extension_of(path).empty() ? path + ".rc" : path;
    if (format_of(name) == Format::kScript) {
      save_script(name, options);
    } else {
      save_binary(name, has(options, "(backup)"), warn);
    }
  } catch (const ResourceError& error) {
    cannot("save", path, error);
  }
}

std::string Editor::base_image_for(const std::string& path) const {
  if (!current_image_.empty()) {
    return current_image_;
  }
  std::string destination = file_kind(path) == FileKind::kFile ? read_file(path) : "";
  return is_pe(destination) ? std::move(destination) : minimal_pe(extension_of(path) == "exe");
}

void Editor::save_binary(const std::string& path, bool with_backup, const Warn& warn) {
  const bool is_image = format_of(path) == Format::kPe;
  WrittenPe written =
      is_image ? write_pe(base_image_for(path), entries_) : WrittenPe{write_res(entries_)};
  if (written.lost_signature) {
    warn(fmt::format("the edit makes the signature invalid, so it is removed from '{}'", path));
  }
  if (with_backup && file_kind(path) == FileKind::kFile) {
    back_up(path);
  }
  replace_file(path, written.file);
  current_image_ = is_image ? std::move(written.file) : "";
}

void Editor::save_script(const std::string& path, std::string_view options) const {
  if (entries_.empty()) {
    throw ResourceError("there are no resources to write to a script");
  }
  const ScriptOptions chosen = script_options(options);
  WrittenScript written = write_script(entries_, header_, chosen);
  const std::string folder = folder_of(path);
  if (!folder.empty() && file_kind(folder) != FileKind::kFolder) {
    throw ResourceError("its folder does not exist");
  }
  if (chosen.no_res_folder && written.has_side_files && !is_empty_folder(folder)) {
    throw ResourceError("with (no-res-folder), the folder must be empty");
  }
  if (has(options, "(backup)")) {
    for (const std::string_view name : {file_name_of(path), {"resource.h"}, {"res"}, {"lang"}}) {
      back_up(join_path(folder, name));
    }
  }
  written.companions.push_back({std::string(file_name_of(path)), std::move(written.script)});
  write_files(folder, written.companions);
}

std::string Editor::extract(const Entry& entry, std::string path) const {
  path = path.empty() ? extracted_name(entry.first) : path;
  try {
    replace_file(path, extracted_data(entries_, entry));
  } catch (const ResourceError& error) {
    throw ResourceError(fmt::format("cannot extract {}: {}", entry.first.describe(), error.what()));
  }
  return path;
}

std::string Editor::text_of(const Entry& entry) {
  return is_text_type(entry.first.type) ? entry.second : entry_text(entry);
}

void Editor::set_text(const Key& key, std::string text) {
  if (text.empty()) {
    throw ResourceError("the text is empty");
  }
  if (is_text_type(key.type)) {
    entries_[key] = std::move(text);
    return;
  }
  const std::string macros = header_.is_self_contained ? header_.file : "";
  const ResourceSet compiled =
      compile_script({.name = "text", .bytes = std::move(text), .implied_header = &macros});
  const std::vector<const Entry*> matches = search(compiled, {key.type});
  if (matches.size() != 1) {
    throw ResourceError(fmt::format("the text must define one resource of type {}, but defines {}",
                                    key.type.to_string(), matches.size()));
  }
  import_entry(entries_, key, compiled, *matches.front());
}

std::optional<uint32_t> Editor::constant(std::string_view name) const {
  if (const std::optional<uint32_t> value = windows_constant(name)) {
    return value;
  }
  const auto macro = header_.macros.find(name);
  return macro != header_.macros.end() ? macro->second.value : std::nullopt;
}

}  // namespace polyscript::resources
