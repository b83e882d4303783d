#include "frontends/edify/impostors.h"

#include <algorithm>
#include <array>

#include "core/source/text.h"

namespace polyscript::edify {
namespace {

// What begins a line of a shell script and never one of edify.
bool is_shell_line(std::string_view line) {
  constexpr std::array<std::string_view, 12> kStarts = {
      "if [", "echo ",  "export ", "ui_print \"", "ui_print '", "mkdir ",
      "rm -", "unzip ", "chmod ",  "exit ",       "case ",      "cp "};
  const size_t name_end = line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_");
  const bool assigns = name_end != 0 && name_end != std::string_view::npos &&
                       line[name_end] == '=' && !line.substr(name_end).starts_with("==");
  return assigns || line == "fi" || line.ends_with("() {") ||
         std::any_of(kStarts.begin(), kStarts.end(),
                     [&](std::string_view start) { return line.starts_with(start); });
}

}  // namespace

std::string_view why_not_edify(std::string_view script) {
  const bool names_interpreter = script.starts_with("#!");
  size_t code_lines = 0;
  size_t shell_lines = 0;
  size_t edify_lines = 0;
  while (!script.empty()) {
    const std::string_view whole_line = script.substr(0, script.find_first_of("\r\n"));
    script.remove_prefix(std::min(whole_line.size() + 1, script.size()));
    const std::string_view line = trim(whole_line);
    if (!line.empty() && !line.starts_with('#')) {
      ++code_lines;
      shell_lines += is_shell_line(line) ? 1 : 0;
      edify_lines += line.ends_with(");") ? 1 : 0;
    }
  }
  if (code_lines == 0) {
    return "the script is empty or only a placeholder: it holds nothing but comments";
  }
  // One such line may be an edify call that lacks its parentheses.
  const bool is_shell = names_interpreter ? shell_lines >= edify_lines
                                          : shell_lines > std::max<size_t>(edify_lines, 1);
  return is_shell ? "this is a shell script, not edify" : "";
}

}  // namespace polyscript::edify
