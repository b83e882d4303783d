#include "builtins/ega/resources/script_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "builtins/ega/resources/extract.h"
#include "builtins/ega/resources/images.h"
#include "builtins/ega/resources/statements.h"
#include "builtins/ega/resources/string_table.h"
#include "builtins/ega/resources/windows_text.h"
#include "core/source/text.h"

namespace polyscript::resources {
namespace {

// Whether windres, given the .ico or .cur file, writes this row of the group as it is.
bool survives_as_file(const Key& group, const GroupMember& member) {
  Reader format(member.format, "the group");
  const uint16_t first = format.u16();
  const uint16_t second = format.u16();
  const uint16_t planes = format.u16();
  const uint16_t depth = format.u16();
  const size_t size = member.image->second.size();
  if (member.claimed_size != size) {
    return false;
  }
  if (group.type == kIconGroup) {
    // `second` is the colour count and a reserved byte.
    return second < 256 && planes != 0 && (depth != 0 || second <= 1);
  }
  return first < 256 && second < 512 && second % 2 == 0 && planes == 1 && depth == 1 && size > 4;
}

std::string heading_of(const Id& type) {
  for (const Constant& constant : windows_constants("RT_")) {
    if (type == constant.value) {
      return std::string(constant.name);
    }
  }
  return type.is_text ? "Type " + string_literal(type.text) : "Type " + type.to_string();
}

class ScriptWriter {
 public:
  ScriptWriter(const ResourceSet& set, const ResourceHeader& header, const ScriptOptions& options)
      : set_(set),
        header_(header),
        options_(options),
        style_({.begin_end = options.begin_end, .idc_static = options.idc_static}, header) {}

  WrittenScript write() {
    std::map<uint16_t, std::vector<const Entry*>> languages;
    for (const Entry& entry : set_) {
      languages[entry.first.language].push_back(&entry);
    }
    std::string body;
    std::vector<NamedFile> language_files;
    for (auto& [language, entries] : languages) {
      const std::string text = language_text(language, std::move(entries));
      if (options_.separate_languages && language != 0) {
        language_files.push_back({"lang/" + locale_name(language) + ".rc", encoded(text)});
        body += include_of(language_files.back().path, language);
      } else {
        body += "\n" + text;
      }
    }
    written_.script = encoded(preamble() + body);
    written_.has_side_files = !written_.companions.empty();
    for (NamedFile& file : language_files) {
      written_.companions.push_back(std::move(file));
    }
    if (!header_.macros.empty()) {
      written_.companions.push_back({"resource.h", header_.file});
    }
    return std::move(written_);
  }

 private:
  std::string comment(std::string_view text) const {
    return options_.less_comments ? "" : fmt::format("// {}\n", text);
  }

  std::string encoded(const std::string& text) const {
    std::string bytes = options_.byte_order_mark ? "\xEF\xBB\xBF" : "";
    bytes += with_windows_line_ends("#pragma code_page(65001)\n" + text);
    if (!options_.utf16) {
      return bytes;
    }
    std::string wide;
    put_units(wide, utf8_to_utf16(bytes));
    return wide;
  }

  std::string preamble() const {
    std::string text = style_.includes_header() ? "#include \"resource.h\"\n" : "";
    text += "\n" + comment("With these, the script needs no Windows header.");
    text += style_.definitions();
    if (!language_macros_.empty()) {
      std::string condition;
      std::string definitions;
      for (const std::string& macro : language_macros_) {
        condition += fmt::format("{}!defined({})", condition.empty() ? "" : " && \\\n    ", macro);
        definitions += fmt::format("#define {}\n", macro);
      }
      text += "\n" + comment("All languages, unless the compiler is given some of these macros.");
      text += fmt::format("#if {}\n{}#endif\n", condition, definitions);
    }
    return text;
  }

  std::string include_of(const std::string& path, uint16_t language) {
    const std::string line = fmt::format("#include \"{}\"\n", path);
    if (!options_.language_macros) {
      return "\n" + line;
    }
    language_macros_.push_back("LANGUAGE_" + ascii_upper(locale_name(language)));
    return fmt::format("\n#ifdef {}\n{}#endif\n", language_macros_.back(), line);
  }

  // ICON and CURSOR statements number their images 1, 2, 3... through the whole script. The groups
  // that fit this sequence take the place of their images, in the order that the numbers demand.
  void fold_images_into_groups(std::vector<const Entry*>& entries) {
    const auto place = [&](const Entry* entry) {
      const std::vector<GroupMember> members = members_of(set_, *entry);
      return std::pair(entry->first.type, members.empty() ? 0 : members.front().number);
    };
    const auto first_group = std::find_if(entries.begin(), entries.end(),
                                          [](const Entry* e) { return is_group(e->first); });
    std::stable_sort(first_group, entries.end(),
                     [&](const Entry* a, const Entry* b) { return place(a) < place(b); });
    std::set<const Entry*> folded;
    for (const Entry* entry : entries) {
      const std::vector<GroupMember> members = members_of(set_, *entry);
      if (!members.empty() && continues_sequence(*entry, members)) {
        whole_groups_.insert(entry);
        images_so_far_[entry->first.type] += members.size();
        for (const GroupMember& member : members) {
          folded.insert(member.image);
        }
      }
    }
    std::erase_if(entries, [&](const Entry* entry) { return folded.contains(entry); });
  }

  bool continues_sequence(const Entry& group, const std::vector<GroupMember>& members) {
    const auto& [key, data] = group;
    size_t number = images_so_far_[key.type];
    for (const GroupMember& member : members) {
      if (member.number != ++number || member.image == nullptr ||
          member.image->first.language != key.language || !survives_as_file(key, member)) {
        return false;
      }
    }
    const uint32_t signature = key.type == kIconGroup ? 0x10000 : 0x20000;
    return Reader(data, "the group").u32() == signature &&
           data.size() == members.back().number_offset + 2;
  }

  std::string language_text(uint16_t language, std::vector<const Entry*> entries) {
    fold_images_into_groups(entries);
    std::string text = comment(std::string(77, '-'));
    text += style_.language_statement(language);
    const Id* type = nullptr;
    for (const Entry* entry : entries) {
      if (type == nullptr || *type != entry->first.type) {
        type = &entry->first.type;
        text += options_.less_comments ? "" : "\n" + comment(heading_of(*type));
      }
      add_statement(text, *entry);
    }
    return text;
  }

  void add_statement(std::string& text, const Entry& entry) {
    const std::optional<Statement> statement = statement_for(entry, style_);
    const bool is_exact = statement && statement->is_exact;
    const bool is_table = is_exact && is_string_block(entry.first);
    if (is_table && last_table_language_ == entry.first.language) {
      // Blocks are how strings are stored, not how anyone writes them: continue the table.
      std::string_view rows = statement->text;
      take_line(rows);
      take_line(rows);
      text.resize(text.size() - style_.close().size() - 1);
      text += rows;
    } else if (is_exact) {
      text += "\n" + statement->text;
    } else {
      text += "\n" + (statement ? as_comment(statement->text) : "") + file_statement(entry);
    }
    last_table_language_ = is_table ? entry.first.language : -1;
  }

  std::string as_comment(std::string_view statement) const {
    std::string text = comment("Kept as data, because windres would not make the same bytes of:");
    while (!statement.empty()) {
      text += comment(take_line(statement));
    }
    return text;
  }

  std::string file_statement(const Entry& entry) {
    const auto& [key, data] = entry;
    std::string type = key.type == kMessageTable ? "MESSAGETABLE" : raw_type(key.type, style_);
    std::string name = extracted_name(key);
    const bool is_converted = key.type == kBitmap || whole_groups_.contains(&entry);
    if (is_converted) {
      type = key.type == kBitmap ? "BITMAP" : key.type == kIconGroup ? "ICON" : "CURSOR";
    } else if (is_group(key)) {
      name.replace(name.rfind('.'), std::string::npos, ".bin");
    } else if (type.find('"') != std::string::npos) {
      type += " DISCARDABLE";  // Or windres would join the quoted type and the file name.
    }
    const std::string path = unused_path(name);
    written_.companions.push_back({path, is_converted ? extracted_data(set_, entry) : data});
    const std::string line = fmt::format("{} {} \"{}\"\n", entry_name(key, style_), type, path);
    const bool is_wrapped = key.type == kManifest && options_.wrap_manifest;
    return is_wrapped ? "#ifndef MSVC\n" + line + "#endif\n" : line;
  }

  // Different keys can lead to one name, above all where letter case does not count.
  std::string unused_path(std::string name) {
    const std::string wanted = name;
    for (size_t copy = 2; !side_file_names_.insert(ascii_lower(name)).second; ++copy) {
      name = std::string(wanted).insert(wanted.rfind('.'), "_" + std::to_string(copy));
    }
    return options_.no_res_folder ? name : "res/" + name;
  }

  const ResourceSet& set_;
  const ResourceHeader& header_;
  const ScriptOptions& options_;
  ScriptStyle style_;
  WrittenScript written_;
  std::map<Id, size_t> images_so_far_;  // By the type of group.
  std::set<const Entry*> whole_groups_;
  std::set<std::string> side_file_names_;
  std::vector<std::string> language_macros_;
  int last_table_language_ = -1;  // If the last statement was a STRINGTABLE.
};

}  // namespace

WrittenScript write_script(const ResourceSet& set, const ResourceHeader& header,
                           const ScriptOptions& options) {
  return ScriptWriter(set, header, options).write();
}

std::string entry_text(const Entry& entry) {
  ScriptStyle style;
  const std::optional<Statement> statement = statement_for(entry, style);
  return with_windows_line_ends(
      style.language_statement(entry.first.language) + "\n" +
      (statement ? statement->text : inline_data_statement(entry, style)));
}

}  // namespace polyscript::resources
