#include "builtins/ega/resources/script_compiler.h"

#include <fmt/core.h>

#include <algorithm>

#include "builtins/ega/resources/res_file.h"
#include "builtins/ega/resources/script_style.h"
#include "builtins/ega/resources/windows_text.h"
#include "core/host/files.h"
#include "core/source/text.h"

namespace polyscript::resources {
namespace {

// The length of the string literal at the front of `text`, with its quotes; 0 if it is not closed.
size_t literal_length(std::string_view text) {
  for (size_t at = 1; at < text.size(); ++at) {
    if (text[at] == '\\' || text.substr(at, 2) == "\"\"") {
      ++at;
    } else if (text[at] == '"') {
      return at + 1;
    }
  }
  return 0;
}

// windres widens each byte of L"...", whatever the code page.
std::string with_escaped_characters(std::string_view literal) {
  std::string result;
  for (size_t at = 0; at < literal.size();) {
    const size_t start = at;
    const char32_t character = decode_utf8(literal, at);
    if (character < 0x80 || character == kInvalidCharacter) {
      result += literal[start];
      continue;
    }
    for (const char16_t unit : utf8_to_utf16(literal.substr(start, at - start))) {
      result += fmt::format("\\x{:04X}", uint16_t{unit});
    }
  }
  return result;
}

// Rewrites what windres would misread in a preprocessed script. Lines stay where they are.
class Adapter {
 public:
  Adapter(std::string folder, bool is_utf8) : folder_(std::move(folder)), is_utf8_(is_utf8) {}

  std::string adapt(std::string_view script) {
    while (!script.empty()) {
      const std::string_view line = take_line(script);
      if (line.starts_with('#')) {
        note_directive(line);
        result_ += line;
      } else if (!is_in_header_) {
        adapt_line(line);
      }
      result_ += '\n';
    }
    return std::move(result_);
  }

  // Gives the names under kExactCaseMacro their spelling back.
  ResourceSet restore(ResourceSet compiled) const {
    ResourceSet set;
    while (!compiled.empty()) {
      auto entry = compiled.extract(compiled.begin());
      for (Id* id : {&entry.key().type, &entry.key().name}) {
        if (const auto found = exact_names_.find(id->text); found != exact_names_.end()) {
          id->text = found->second;
        }
      }
      set.insert(std::move(entry));
    }
    return set;
  }

 private:
  void note_directive(std::string_view line) {
    const std::string_view directive = take_directive(line);
    if (directive == "pragma" && line.starts_with("code_page")) {
      is_utf8_ = line.find("65001") != std::string_view::npos;
    } else if (!directive.empty() && is_digit(directive.front())) {
      is_in_header_ = line.find(".h\"") != std::string_view::npos;
    }
  }

  void adapt_line(std::string_view line) {
    while (!line.empty()) {
      const bool is_wide = line.starts_with("L\"");
      const size_t quote = is_wide ? 1 : 0;
      if (const size_t length = line[quote] == '"' ? literal_length(line.substr(quote)) : 0) {
        const std::string_view literal = line.substr(0, quote + length);
        line.remove_prefix(literal.size());
        result_ += is_wide ? wide_literal(literal) : narrow_literal(literal, trim(line).empty());
        previous_ = literal;
      } else if (kWhiteSpace.find(line.front()) != std::string_view::npos) {
        result_ += line.front();
        line.remove_prefix(1);
      } else {
        previous_ = take_word(line);
        if (previous_.empty()) {
          previous_ = line.substr(0, 1);
          line.remove_prefix(1);
        }
        depth_ += previous_ == "{" || previous_ == "BEGIN" ? 1 : 0;
        depth_ -= previous_ == "}" || previous_ == "END" ? 1 : 0;
        result_ += previous_ == kExactCaseMark ? "" : previous_;
      }
    }
  }

  std::string wide_literal(std::string_view literal) {
    std::string ascii = is_utf8_ ? with_escaped_characters(literal) : std::string(literal);
    if (previous_ != kExactCaseMark) {
      return ascii;
    }
    // U+FDD0 is set aside for a program's own use, so no real name begins with it.
    std::u16string stand_in = u"\xFDD0" + utf8_to_utf16(std::to_string(exact_names_.size()));
    exact_names_[stand_in] = wide_unquoted(std::string_view(ascii).substr(2, ascii.size() - 3));
    return wide_quoted(stand_in);
  }

  // Outside braces, a string that ends its line is a file name, unless it is an option of a dialog.
  std::string narrow_literal(std::string_view literal, bool ends_line) const {
    if (depth_ != 0 || !ends_line || previous_ == "CAPTION" || previous_ == "CLASS" ||
        previous_ == "MENU" || previous_ == ",") {
      return std::string(literal);
    }
    const std::string path =
        find_as_windows_would(folder_, std::string(literal.substr(1, literal.size() - 2)));
    return path.empty() ? std::string(literal) : '"' + path + '"';
  }

  std::string folder_;
  bool is_utf8_;
  bool is_in_header_ = false;
  int depth_ = 0;
  std::string_view previous_;  // The last token.
  std::string result_;
  std::map<std::u16string, std::u16string> exact_names_;  // By the name that windres sees.
};

}  // namespace

ResourceSet compile_script(const ScriptSource& source) {
  const std::vector<std::string> programs = {"x86_64-w64-mingw32-windres",
                                             "i686-w64-mingw32-windres", "windres"};
  const char* if_missing =
      "resource scripts need windres, which is not installed "
      "(Debian package binutils-mingw-w64-x86-64)";
  std::string script;
  try {
    script = preprocess(source);
  } catch (const ResourceError&) {
    run_tool(programs, {.command = {"--version"}}, if_missing);  // The more basic lack comes first.
    throw;
  }
  const bool is_utf8 = is_valid_utf8(script);
  Adapter adapter(source.folder, is_utf8);
  const TemporaryFolder folder;
  const std::string output = join_path(folder.path(), "script.res");
  // The script goes in through standard input, so the command that windres hands to a shell is
  // always the same: `cat -`. One more entry keeps it from refusing a script that has none.
  run_tool(programs,
           {.command = {"--preprocessor=cat", "--codepage", is_utf8 ? "65001" : "1252",
                        "--input-format=rc", "--output-format=res", "--output", output},
            .folder = source.folder,
            .input = "L\"\\xFDD0\" RCDATA {}\n" + adapter.adapt(script)},
           if_missing);
  return adapter.restore(read_res(read_file(output)));
}

}  // namespace polyscript::resources
