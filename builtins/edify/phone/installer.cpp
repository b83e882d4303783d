#include "builtins/edify/phone/installer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "builtins/edify/phone/words.h"
#include "core/host/files.h"
#include "core/source/text.h"

namespace polyscript::phone {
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

std::string why_no_script(const Package& package) {
  if (package.find("payload.bin")) {
    return "this is an A/B package: update_engine installs its payload.bin, and it has no edify "
           "script to run";
  }
  const std::string missing = fmt::format("the package has no {}", kScriptEntry);
  for (const std::string& name : package.names_starting_with("")) {
    std::string plain = ascii_lower(name);
    std::replace(plain.begin(), plain.end(), '\\', '/');
    if (name.ends_with(kScriptEntry)) {
      return fmt::format("{}, but it has {}: zip the folder's contents, not the folder", missing,
                         quoted(name));
    }
    if (file_name_of(plain).starts_with("updater-script")) {
      return fmt::format("{}, but it has {}: the name must match exactly", missing, quoted(name));
    }
    if (file_name_of(plain) == "update-script") {
      return fmt::format("{}; its {} is in amend, the language that edify replaced", missing,
                         quoted(name));
    }
  }
  return has_shell_installer(package)
             ? missing + "; its update-binary is a shell script, which is never run here"
             : missing;
}

std::string why_not_edify(std::string_view script) {
  if (script.starts_with("\xEF\xBB\xBF")) {
    script.remove_prefix(3);
  }
  const bool names_interpreter = script.starts_with("#!");
  size_t code_lines = 0;
  size_t shell_lines = 0;
  size_t edify_lines = 0;
  while (!script.empty()) {
    const std::string_view line = trim(take_until(script, '\n'));
    if (!line.empty() && !line.starts_with('#')) {
      ++code_lines;
      shell_lines += is_shell_line(line) ? 1 : 0;
      edify_lines += line.ends_with(");") ? 1 : 0;
    }
  }
  if (code_lines == 0) {
    return "this script is only a placeholder: it holds nothing but comments and white space";
  }
  // One such line may be an edify call that lacks its parentheses.
  const bool is_shell = names_interpreter ? shell_lines >= edify_lines
                                          : shell_lines > std::max<size_t>(edify_lines, 1);
  return is_shell ? "this is a shell script, not edify" : "";
}

bool has_shell_installer(const Package& package) {
  try {
    return package.find(kBinaryEntry) && package.open_entry(kBinaryEntry)->take(2) == "#!";
  } catch (const std::runtime_error&) {
    return false;
  }
}

}  // namespace polyscript::phone
