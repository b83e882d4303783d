#include "builtins/ega/resources/script_style.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "builtins/ega/resources/windows_text.h"
#include "core/source/text.h"

namespace polyscript::resources {
namespace {

// Keywords of windres, and macros that we or a compiler may define.
constexpr std::string_view kReservedWords =
    " ACCELERATORS ALT ANICURSOR ANIICON ASCII AUTO3STATE AUTOCHECKBOX AUTORADIOBUTTON BEDIT BEGIN"
    " BITMAP BLOCK BUTTON CAPTION CHARACTERISTICS CHECKBOX CHECKED CLASS COMBOBOX CONTROL CTEXT"
    " CURSOR DEFPUSHBUTTON DIALOG DIALOGEX DISCARDABLE DLGINCLUDE DLGINIT EDITTEXT END EXSTYLE"
    " FILEFLAGS FILEFLAGSMASK FILEOS FILESUBTYPE FILETYPE FILEVERSION FIXED FONT FONTDIR GRAYED"
    " GROUP_CURSOR GROUP_ICON GROUPBOX HEDIT HELP HTML ICON IEDIT IMPURE INACTIVE LANGUAGE LISTBOX"
    " LOADONCALL LTEXT MANIFEST MENU MENUBARBREAK MENUBREAK MENUEX MENUITEM MESSAGETABLE MOVEABLE"
    " NOINVERT NOT OWNERDRAW PLUGPLAY POPUP PRELOAD PRODUCTVERSION PURE PUSHBOX PUSHBUTTON"
    " RADIOBUTTON RCDATA RTEXT SCROLLBAR SEPARATOR SHIFT STATE3 STRINGTABLE STYLE TOOLBAR"
    " USERBUTTON VALUE VERSION VERSIONINFO VIRTKEY VXD EXACT_CASE MSVC RC_INVOKED WIN32 WIN64"
    " WINNT ";

bool is_reserved(std::string_view word) {
  return find_text(kReservedWords, fmt::format(" {} ", word)) != std::string_view::npos ||
         word.starts_with("LANGUAGE_") || windows_constant(word).has_value();
}

std::string_view next_prefix(std::string_view& prefixes) {
  prefixes = trim_start(prefixes);
  return take_word(prefixes);
}

// The escape that narrow and wide literals share, if the character has one.
std::string_view escape_of(char32_t character) {
  switch (character) {
    case '"':
      return "\"\"";
    case '\\':
      return "\\\\";
    case '\t':
      return "\\t";
    case '\n':
      return "\\n";
    case '\r':
      return "\\r";
    default:
      return "";
  }
}

}  // namespace

bool has_lower_case(const Id& id) {
  return std::any_of(id.text.begin(), id.text.end(),
                     [](char16_t unit) { return unit >= 'a' && unit <= 'z'; });
}

std::string string_literal(std::u16string_view text) {
  const std::string utf8 = utf16_to_utf8(text);
  if (text.find(u'\0') != std::u16string_view::npos || utf8_to_utf16(utf8) != text) {
    return wide_quoted(text);
  }
  std::string literal = "\"";
  for (const char c : utf8) {
    const auto byte = static_cast<uint8_t>(c);
    if (!escape_of(byte).empty()) {
      literal += escape_of(byte);
    } else if (byte < ' ' || byte == 0x7F) {
      literal += fmt::format("\\{:03o}", byte);
    } else {
      literal += c;
    }
  }
  return literal + '"';
}

std::string wide_quoted(std::u16string_view text) {
  std::string literal = "L\"";
  for (const char16_t unit : text) {
    if (!escape_of(unit).empty()) {
      literal += escape_of(unit);
    } else if (unit < ' ' || unit > '~') {
      literal += fmt::format("\\x{:04X}", uint16_t{unit});
    } else {
      literal += static_cast<char>(unit);
    }
  }
  return literal + '"';
}

std::u16string wide_unquoted(std::string_view body) {
  std::u16string text;
  for (size_t at = 0; at < body.size();) {
    char16_t unit = static_cast<uint8_t>(body[at++]);
    if ((unit == '\\' || unit == '"') && at < body.size()) {
      const char kind = body[at++];
      unit = kind == 't' ? '\t' : kind == 'n' ? '\n' : kind == 'r' ? '\r' : kind == 'x' ? 0 : kind;
      const size_t end = std::min(at + (kind == 'x' ? 4 : 0), body.size());
      for (; at < end && hex_digit_value(body[at]) >= 0; ++at) {
        unit = unit * 16 + hex_digit_value(body[at]);
      }
    }
    text += unit;
  }
  return text;
}

void add_line(std::string& text, int level, std::string_view line) {
  text.append(4 * level, ' ').append(line).append("\n");
}

ScriptStyle::ScriptStyle(Options options, const ResourceHeader& header) : options_(options) {
  const auto changes_a_word = [](const auto& macro) { return is_reserved(macro.first); };
  // Other compilers' preprocessors cannot read a UTF-16 header.
  if (header.macros.empty() || !header.is_self_contained || is_utf16(header.file) ||
      std::any_of(header.macros.begin(), header.macros.end(), changes_a_word)) {
    return;
  }
  header_ = &header;
  for (const auto& [name, macro] : header.macros) {
    if (macro.is_certain && macro.value && *macro.value <= UINT16_MAX && name != "IDC_STATIC") {
      macros_by_value_.emplace(*macro.value, name);
    }
  }
}

std::string ScriptStyle::number(uint32_t value, std::string_view prefixes) const {
  const auto [first, last] = macros_by_value_.equal_range(value);
  while (!prefixes.empty()) {
    const std::string_view prefix = next_prefix(prefixes);
    for (auto macro = first; macro != last; ++macro) {
      if (macro->second.starts_with(prefix)) {
        return std::string(macro->second);
      }
    }
  }
  return std::to_string(static_cast<int32_t>(value));
}

std::string ScriptStyle::control_id(uint32_t value) {
  if (value == UINT32_MAX && options_.idc_static) {
    return "IDC_STATIC";
  }
  return header_ != nullptr && (value == 1 || value == 2) ? constant("ID", value)
                                                          : number(value, "IDC_");
}

std::string ScriptStyle::id(const Id& id, std::string_view prefixes) const {
  if (!id.is_text) {
    return number(id.number, prefixes);
  }
  // Microsoft's compiler makes quotes part of a name, so a bare word is the more portable.
  std::string word = id.to_string();
  const bool is_bare = !word.empty() && is_ascii_letter(word.front()) && !has_lower_case(id) &&
                       std::all_of(word.begin(), word.end(), is_word_character) &&
                       !is_reserved(word) && word != "IDC_STATIC" &&
                       (header_ == nullptr || !header_->macros.contains(word));
  return is_bare ? word : wide_quoted(id.text);
}

std::string ScriptStyle::key_part(const Id& id, std::string_view prefixes) {
  if (!has_lower_case(id) && id.text.find_first_of(u"\0\xFFFF", 0, 2) == std::u16string::npos) {
    return this->id(id, prefixes);
  }
  uses_exact_case_ = true;
  return fmt::format("{}({})", kExactCaseMacro, wide_quoted(id.text));
}

std::string ScriptStyle::language_statement(uint16_t language) {
  constexpr int kPrimaryBits = 10;
  const std::string primary = constant("LANG_", language & ((1 << kPrimaryBits) - 1));
  const uint32_t variant = language >> kPrimaryBits;
  // SUBLANG_GERMAN stands beside SUBLANG_GERMAN_SWISS.
  std::string family = primary == "LANG_NEUTRAL" ? "SUBLANG" : "SUB" + primary;
  family += windows_constant(family) == variant ? "" : "_";
  return fmt::format("LANGUAGE {}, {}\n", primary, constant(family, variant));
}

std::string ScriptStyle::constant(std::string_view family, uint32_t value) {
  for (const Constant& constant : this->family(family)) {
    if (constant.value == value) {
      return use(constant);
    }
  }
  return std::to_string(value);
}

std::vector<std::string> ScriptStyle::flags(std::string_view families, uint32_t value) {
  std::vector<std::string> names;
  while (!families.empty()) {
    const std::string_view prefix = next_prefix(families);
    // The widest match first, so that BS_CENTER is not spelled BS_LEFT | BS_RIGHT.
    for (int width = std::popcount(value); width > 0; --width) {
      for (const Constant& constant : family(prefix)) {
        const bool is_foreign = constant.name.ends_with("MASK") ||
                                (prefix == "WS_" && constant.name.starts_with("WS_EX_"));
        if (std::popcount(constant.value) == width && (constant.value & ~value) == 0 &&
            !is_foreign) {
          names.push_back(use(constant));
          value &= ~constant.value;
        }
      }
    }
  }
  if (value != 0) {
    names.push_back(fmt::format("0x{:X}", value));
  }
  return names;
}

std::string ScriptStyle::joined(const std::vector<std::string>& flags) {
  std::string text;
  for (const std::string& flag : flags) {
    text.append(text.empty() ? "" : " | ").append(flag);
  }
  return text.empty() ? "0" : text;
}

std::string ScriptStyle::definitions() const {
  std::string text;
  for (const auto& [name, value] : used_constants_) {
    text += fmt::format("#define {} 0x{:X}\n", name, value);
  }
  if (!text.empty()) {
    text = "#ifndef WS_VISIBLE\n" + text + "#endif\n";
  }
  if (options_.idc_static) {
    text += "#undef IDC_STATIC\n#define IDC_STATIC (-1)\n";
  }
  if (uses_exact_case_) {
    text += fmt::format("#ifndef {0}\n#define {0}(name) name\n#endif\n", kExactCaseMacro);
  }
  return text;
}

const std::vector<Constant>& ScriptStyle::family(std::string_view prefix) {
  auto found = families_.find(prefix);
  if (found == families_.end()) {
    found = families_.emplace(prefix, windows_constants(prefix)).first;
  }
  return found->second;
}

std::string ScriptStyle::use(const Constant& constant) {
  used_constants_[constant.name] = constant.value;
  return std::string(constant.name);
}

}  // namespace polyscript::resources
