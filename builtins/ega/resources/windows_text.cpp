#include "builtins/ega/resources/windows_text.h"

#include <dirent.h>

#include <algorithm>
#include <memory>

#include "builtins/ega/resources/bytes.h"
#include "core/host/files.h"
#include "core/source/text.h"

namespace polyscript::resources {
namespace {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// Of several spellings, the first in byte order, so that the choice does not vary.
std::string spelling_in(const std::string& folder, const std::string& name) {
  if (file_kind(join_path(folder, name)) != FileKind::kMissing) {
    return name;
  }
  const auto close = [](DIR* listing) { ::closedir(listing); };
  const std::unique_ptr<DIR, decltype(close)> listing(
      ::opendir(folder.empty() ? "." : folder.c_str()), close);
  std::string found;
  while (const dirent* entry = listing ? ::readdir(listing.get()) : nullptr) {
    if (equal_ignoring_case(entry->d_name, name) && (found.empty() || entry->d_name < found)) {
      found = entry->d_name;
    }
  }
  return found;
}

}  // namespace

bool is_utf16(std::string_view file) {
  return file.starts_with("\xFF\xFE") || (file.size() >= 2 && file[0] != 0 && file[1] == 0);
}

std::string decode_text(std::string_view file) {
  std::string text = is_utf16(file) ? utf16_to_utf8(Reader(file, "the text").units(file.size() / 2))
                                    : std::string(file);
  return text.starts_with(kUtf8Mark) ? text.substr(kUtf8Mark.size()) : text;
}

std::string with_windows_line_ends(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    result.append(take_line(text)).append("\r\n");
  }
  return result;
}

std::string find_as_windows_would(const std::string& folder, std::string name) {
  if (file_kind(join_path(folder, name)) == FileKind::kFile) {
    return name;
  }
  std::replace(name.begin(), name.end(), '\\', '/');
  std::string path = name.starts_with('/') ? "/" : "";
  for (size_t start = 0; (start = name.find_first_not_of('/', start)) != std::string::npos;) {
    const std::string part = name.substr(start, name.find('/', start) - start);
    const std::string spelling = spelling_in(join_path(folder, path), part);
    if (spelling.empty()) {
      return "";
    }
    path = join_path(path, spelling);
    start += part.size();
  }
  return file_kind(join_path(folder, path)) == FileKind::kFile ? path : "";
}

bool is_word_character(char c) { return is_ascii_letter(c) || is_digit(c) || c == '_'; }

std::string_view take_word(std::string_view& text) {
  const auto end = std::find_if_not(text.begin(), text.end(), is_word_character);
  const std::string_view word = text.substr(0, end - text.begin());
  text.remove_prefix(word.size());
  return word;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string_view take_directive(std::string_view& line) {
  if (!trim_start(line).starts_with('#')) {
    return "";
  }
  line = trim_start(trim_start(line).substr(1));
  const std::string_view directive = take_word(line);
  line = trim(line);
  return directive;
}

}  // namespace polyscript::resources
