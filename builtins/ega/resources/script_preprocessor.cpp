#include "builtins/ega/resources/script_preprocessor.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <cerrno>
#include <map>

#include "builtins/ega/resources/bytes.h"
#include "builtins/ega/resources/constants.h"
#include "builtins/ega/resources/script_style.h"
#include "builtins/ega/resources/windows_text.h"
#include "core/host/files.h"
#include "core/source/text.h"

namespace polyscript::resources {
namespace {

constexpr double kToolSeconds = 120;
constexpr std::string_view kUtf8Pragma = "#pragma code_page(65001)\n";

// Our table of constants stands in for all of these.
constexpr std::string_view kWindowsHeaders =
    " afxres.h commctrl.h commctrl.rh dlgs.h richedit.h sdkddkver.h verrsrc.h windef.h windows.h"
    " winnt.h winnt.rh winres.h winresrc.h winsdkver.h winuser.h winuser.rh winver.h ";

std::string windows_header() {
  std::string text = "#pragma once\n#ifndef IDC_STATIC\n#define IDC_STATIC (-1)\n#endif\n";
  for (const Constant& constant : windows_constants("")) {
    text += fmt::format("#define {} 0x{:X}\n", constant.name, constant.value);
  }
  return text;
}

// Makes messages name the original. The name is for show, and windres reads no escapes in it.
std::string line_directive(std::string name) {
  for (char& c : name) {
    c = c == '"' || c == '\\' || (c >= 0 && c < ' ') ? '?' : c;
  }
  return fmt::format("#line 1 \"{}\"\n", name);
}

// The adapted copies, in a temporary folder under names of our own.
class Stage {
 public:
  explicit Stage(std::string script_folder) : script_folder_(std::move(script_folder)) {}

  const std::string& path() const { return folder_.path(); }

  std::string add_text(std::string_view text) {
    std::string copy = std::to_string(++count_);
    write(copy, text);
    return copy;
  }

  const std::string& add_windows_header() {
    if (windows_header_.empty()) {
      windows_header_ = add_text(line_directive("windows.h") + windows_header());
    }
    return windows_header_;
  }

  std::string adapted(const std::string& name, const std::string& folder, std::string_view bytes) {
    const bool was_utf16 = is_utf16(bytes);
    const std::string text = decode_text(bytes);
    std::string result = std::string(was_utf16 && !name.ends_with(".h") ? kUtf8Pragma : "");
    // windres skips the C declarations of a file whose name ends in a lower-case ".h".
    result += line_directive(name.ends_with(".H") ? name + ".h" : name);
    for (std::string_view rest = text; !rest.empty();) {
      const std::string_view line = take_line(rest);
      std::string_view operand = line;
      const std::string_view directive = take_directive(operand);
      if (directive == "include") {
        result += include_line(line, operand, folder);
      } else if (!(was_utf16 && directive == "pragma" && operand.starts_with("code_page"))) {
        result += line;
      }
      result += '\n';
    }
    return result;
  }

  // Copies the files that were found to be included, and those that they include.
  void add_included_files() {
    while (!pending_.empty()) {
      const auto [original, copy] = std::move(pending_.back());
      pending_.pop_back();
      write(copy, adapted(original, folder_of(original), read_file(original)));
    }
  }

 private:
  void write(const std::string& copy, std::string_view text) const {
    const std::string path = join_path(folder_.path(), copy);
    const Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
    if (!file) {
      throw SystemError("cannot write '" + path + "'", errno);
    }
    write_all(file.get(), text, path);
  }

  // An include that leads nowhere stays as it is: cpp knows whether it is reached.
  std::string include_line(std::string_view line, std::string_view operand,
                           const std::string& folder) {
    const size_t end = operand.find_first_of("\">", 1);
    if (end == std::string_view::npos || (operand.front() != '"' && operand.front() != '<')) {
      return std::string(line);
    }
    const std::string copy = copy_of(std::string(operand.substr(1, end - 1)), folder);
    return copy.empty() ? std::string(line)
                        : fmt::format("#include \"{}\"{}", copy, operand.substr(end + 1));
  }

  std::string copy_of(const std::string& name, const std::string& folder) {
    for (const std::string& place : {folder, script_folder_}) {
      if (const std::string found = find_as_windows_would(place, name); !found.empty()) {
        const std::string original = join_path(place, found);
        const auto [copy, is_new] = copies_.try_emplace(real_path(original));
        if (is_new) {
          copy->second = std::to_string(++count_);
          pending_.emplace_back(original, copy->second);
        }
        return copy->second;
      }
    }
    const bool is_windows_header =
        kWindowsHeaders.find(" " + ascii_lower(name) + " ") != std::string_view::npos;
    return is_windows_header ? add_windows_header() : "";
  }

  TemporaryFolder folder_;
  std::string script_folder_;
  size_t count_ = 0;
  std::string windows_header_;
  std::map<std::string, std::string> copies_;  // By the original's real path.
  std::vector<std::pair<std::string, std::string>> pending_;
};

// The line that says what went wrong, without the tool's name.
std::string complaint_of(const std::string& program, const ProcessResult& result) {
  if (result.timed_out) {
    return program + " did not finish";
  }
  std::string_view chosen;
  for (std::string_view rest = result.errors; !rest.empty();) {
    std::string_view line = trim(take_line(rest));
    line.remove_prefix(line.starts_with(program + ": ") ? program.size() + 2 : 0);
    chosen = line.empty() ? chosen : line;
    if (line.find("error") != std::string_view::npos) {
      break;
    }
  }
  return chosen.empty() ? fmt::format("{} ended with status {}", program, result.status)
                        : std::string(chosen);
}

}  // namespace

std::string run_tool(const std::vector<std::string>& programs, ProcessRequest request,
                     const char* if_missing) {
  request.command.emplace(request.command.begin());
  request.environment.emplace_back("LC_ALL", "C");
  request.time_limit_seconds = kToolSeconds;
  for (const std::string& program : programs) {
    request.command.front() = program;
    try {
      ProcessResult result = run_process(request);
      if (result.status != 0 || result.timed_out) {
        throw ResourceError(complaint_of(program, result));
      }
      return std::move(result.output);
    } catch (const SystemError& error) {
      if (error.code() != ENOENT) {
        throw;
      }
    }
  }
  throw ResourceError(if_missing);
}

std::string preprocess(const ScriptSource& source) {
  Stage stage(source.folder);
  std::string text;
  if (source.implied_header != nullptr) {
    const std::string header = stage.adapted("resource.h", source.folder, *source.implied_header);
    text = fmt::format("#include \"{}\"\n#include \"{}\"\n", stage.add_windows_header(),
                       stage.add_text(header));
  }
  text += stage.adapted(source.name, source.folder, source.bytes);
  const std::string script = stage.add_text(text);
  stage.add_included_files();
  return run_tool(
      {"cpp", "x86_64-w64-mingw32-cpp", "clang-cpp"},
      {.command = {"-xc", "-w", "-undef", "-nostdinc", "-DRC_INVOKED", "-D_WIN32",
                   fmt::format("-D{}(name)={} name", kExactCaseMacro, kExactCaseMark), "-I",
                   real_path(source.folder.empty() ? "." : source.folder), script},
       .folder = stage.path()},
      "resource scripts need the C preprocessor cpp, which is not installed (Debian package cpp)");
}

}  // namespace polyscript::resources
