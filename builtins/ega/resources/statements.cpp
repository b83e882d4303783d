#include "builtins/ega/resources/statements.h"

#include <fmt/core.h>

#include <algorithm>

#include "builtins/ega/resources/string_table.h"
#include "core/source/text.h"

namespace polyscript::resources {
namespace {

Statement string_block_statement(const Entry& entry, const ScriptStyle& style) {
  require_expressible(!is_all_zero(entry.second));
  Reader reader(entry.second, "the block");
  std::string text = fmt::format("STRINGTABLE\n{}\n", style.open());
  size_t id = (entry.first.name.number - 1) * kSlotsInBlock;
  for (const std::u16string& string : read_string_block(reader)) {
    if (!string.empty()) {
      add_line(text, 1, style.number(id, "IDS_") + ", " + string_literal(string));
    }
    ++id;
  }
  add_line(text, 0, style.close());
  return {text, ends_here(reader)};
}

std::string accelerator_key(uint16_t key, bool is_virtual, ScriptStyle& style) {
  const char c = key < 0x7F ? static_cast<char>(key) : ' ';
  if (is_digit(c) || (is_ascii_letter(c) && (!is_virtual || c == ascii_upper(c)))) {
    return fmt::format("\"{}\"", c);
  }
  return is_virtual ? style.constant("VK_", key) : std::to_string(key);
}

// Rows of four words: flags, key, command and padding.
Statement accelerators_statement(std::string_view data, ScriptStyle& style) {
  constexpr uint16_t kVirtualKey = 0x01;
  constexpr uint16_t kLastRow = 0x80;
  constexpr std::pair<uint16_t, std::string_view> kModifiers[] = {
      {0x08, ", CONTROL"}, {0x04, ", SHIFT"}, {0x10, ", ALT"}, {0x02, ", NOINVERT"}};
  Statement statement{fmt::format("ACCELERATORS\n{}\n", style.open())};
  Reader reader(data, "the table");
  for (uint16_t flags = 0; (flags & kLastRow) == 0;) {
    flags = reader.u16();
    require_expressible((flags & ~(kLastRow | 0x1F)) == 0);
    const bool is_virtual = (flags & kVirtualKey) != 0;
    std::string line = accelerator_key(reader.u16(), is_virtual, style);
    line += ", " + style.number(reader.u16(), kCommandPrefixes);
    line += is_virtual ? ", VIRTKEY" : ", ASCII";
    for (const auto& [bit, word] : kModifiers) {
      line += (flags & bit) != 0 ? word : "";
    }
    add_line(statement.text, 1, line);
    statement.is_exact &= reader.u16() == 0;
  }
  add_line(statement.text, 0, style.close());
  statement.is_exact &= ends_here(reader);
  return statement;
}

std::optional<Statement> text_after_name(const Entry& entry, ScriptStyle& style) {
  switch (entry.first.type.number) {
    case kMenu:
      return menu_statement(entry.second, style);
    case kDialog:
      return dialog_statement(entry.second, style);
    case kAccelerators:
      return accelerators_statement(entry.second, style);
    case kVersion:
      return version_statement(entry.second, style);
    default:
      return std::nullopt;
  }
}

bool is_plain_text(char c) { return (c >= ' ' && c <= '~') || c == '\t' || c == '\n' || c == '\r'; }

std::string data_row(std::string_view bytes, bool as_text) {
  if (as_text) {
    return string_literal(utf8_to_utf16(bytes));
  }
  Reader reader(bytes, "the data");
  std::string row;
  while (reader.remaining() > 0) {
    row += row.empty() ? "" : ", ";
    row += reader.remaining() == 1 ? fmt::format("\"\\{:03o}\"", reader.u8())
                                   : fmt::format("0x{:04X}", reader.u16());
  }
  return row;
}

}  // namespace

void require_expressible(bool condition) {
  if (!condition) {
    throw ResourceError("no statement expresses this data");
  }
}

bool ends_here(Reader& reader) {
  const std::string_view rest = reader.bytes(reader.remaining());
  require_expressible(is_all_zero(rest));
  return rest.empty();
}

std::string data_block(std::string_view data, int level, const ScriptStyle& style) {
  const bool as_text = std::all_of(data.begin(), data.end(), is_plain_text);
  std::string text;
  add_line(text, level, style.open());
  while (!data.empty()) {
    std::string_view bytes = data.substr(0, as_text ? 80 : 16);
    if (const size_t line_end = bytes.find('\n'); as_text && line_end != std::string_view::npos) {
      bytes = bytes.substr(0, line_end + 1);
    }
    data.remove_prefix(bytes.size());
    add_line(text, level + 1, data_row(bytes, as_text) + (data.empty() ? "" : ","));
  }
  add_line(text, level, style.close());
  return text;
}

std::string entry_name(const Key& key, ScriptStyle& style) {
  constexpr std::pair<uint16_t, std::string_view> kPrefixes[] = {
      {kBitmap, "IDB_ IDR_"}, {kMenu, "IDR_ IDM_"},
      {kDialog, "IDD_"},      {kAccelerators, "IDA_ IDR_"},
      {kCursorGroup, "IDC_"}, {kIconGroup, "IDI_ IDR_"},
      {kStringBlock, ""},     {kIconImage, ""},
      {kCursorImage, ""},     {kVersion, ""},
      {kManifest, ""}};
  for (const auto& [type, prefixes] : kPrefixes) {
    if (key.type == type) {
      return style.key_part(key.name, prefixes);
    }
  }
  return style.key_part(key.name, "IDR_");
}

std::string raw_type(const Id& type, ScriptStyle& style) {
  return type == kRawData ? "RCDATA" : type == kHtml ? "HTML" : style.key_part(type);
}

std::optional<Statement> statement_for(const Entry& entry, ScriptStyle& style) {
  try {
    if (is_string_block(entry.first)) {
      return string_block_statement(entry, style);
    }
    std::optional<Statement> statement = text_after_name(entry, style);
    if (statement) {
      statement->text = entry_name(entry.first, style) + " " + statement->text;
    }
    return statement;
  } catch (const ResourceError&) {
    return std::nullopt;
  }
}

std::string inline_data_statement(const Entry& entry, ScriptStyle& style) {
  const Id& type = entry.first.type;
  // windres interprets, and damages, inline data of these types. It does not recognise them with
  // a high bit set, which the 16-bit field then drops.
  const bool needs_disguise =
      type == kCursorImage || type == kFontDirectory || type == kCursorGroup || type == kIconGroup;
  const std::string type_text =
      needs_disguise ? fmt::format("(0x10000 + {})", type.number) : raw_type(type, style);
  return fmt::format("{} {}\n{}", entry_name(entry.first, style), type_text,
                     data_block(entry.second, 0, style));
}

}  // namespace polyscript::resources
