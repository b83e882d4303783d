#include "builtins/ega/resources/resource_header.h"

#include <algorithm>
#include <charconv>
#include <vector>

#include "builtins/ega/resources/windows_text.h"
#include "core/host/files.h"
#include "core/source/text.h"

namespace polyscript::resources {
namespace {

// Also joins continued lines, and empties strings.
std::string without_comments(std::string_view text) {
  std::string code;
  const auto skip_to = [&](size_t end) { text.remove_prefix(std::min(end, text.size())); };
  while (!text.empty()) {
    if (text.starts_with("//")) {
      skip_to(text.find('\n'));
    } else if (text.starts_with("/*")) {
      skip_to(text.find("*/", 2));
      skip_to(2);
      code += ' ';
    } else if (text.starts_with("\\\n") || text.starts_with("\\\r\n")) {
      take_line(text);
    } else if (text.starts_with('"')) {
      skip_to(text.find_first_of("\"\n", 1));
      skip_to(text.starts_with('"') ? 1 : 0);
      code += "\"\"";
    } else {
      code += text.front();
      skip_to(1);
    }
  }
  return code;
}

std::optional<uint32_t> parse_integer(std::string_view text) {
  while (text.starts_with('(') && text.ends_with(')')) {
    text = trim(text.substr(1, text.size() - 2));
  }
  const bool is_negative = text.starts_with('-');
  text = trim_start(text.substr(is_negative || text.starts_with('+') ? 1 : 0));
  const bool is_hex = text.starts_with("0x") || text.starts_with("0X");
  text.remove_prefix(is_hex ? 2 : 0);
  const int base = is_hex ? 16 : text.starts_with('0') ? 8 : 10;
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  if (error != std::errc() || !trim(text.substr(end - text.data()), "uUlL").empty()) {
    return std::nullopt;
  }
  return is_negative ? -value : value;
}

}  // namespace

ResourceHeader ResourceHeader::parse(std::string file) {
  ResourceHeader header;
  const std::string code = without_comments(decode_text(file));
  header.file = std::move(file);
  std::vector<bool> is_guard;  // For each open condition.
  bool is_first = true;
  for (std::string_view rest = code; !rest.empty();) {
    std::string_view line = take_line(rest);
    const std::string_view directive = take_directive(line);
    if (directive == "define") {
      const auto [macro, is_new] = header.macros.try_emplace(std::string(take_word(line)));
      const bool is_plain = is_guard.empty() || (is_guard.size() == 1 && is_guard.front());
      // windres reads no `u` suffix, and a bracket right after the name starts parameters.
      const bool has_suffix = line.find_first_of("uU+") != std::string_view::npos;
      macro->second = {line.starts_with('(') ? std::nullopt : parse_integer(trim(line)),
                       is_new && is_plain && !has_suffix};
    } else if (directive.starts_with("if")) {
      is_guard.push_back(is_first && directive == "ifndef" && line != "RC_INVOKED");
    } else if (directive.starts_with("el") && !is_guard.empty()) {
      is_guard.back() = false;
    } else if (directive == "endif" && !is_guard.empty()) {
      is_guard.pop_back();
    } else if (!directive.empty() && !(directive == "pragma" && line == "once")) {
      header.is_self_contained = false;
    }
    is_first = is_first && (directive.empty() || directive == "pragma");
  }
  header.is_self_contained = header.is_self_contained && is_guard.empty();
  return header;
}

ResourceHeader ResourceHeader::find_for(const std::string& path) {
  for (const char* place : {"", "..", "../..", "../../..", "../src", "../../src", "../../../src"}) {
    const std::string folder = join_path(folder_of(path), place);
    if (const std::string name = find_as_windows_would(folder, "resource.h"); !name.empty()) {
      return parse(read_file(join_path(folder, name)));
    }
  }
  return {};
}

}  // namespace polyscript::resources
