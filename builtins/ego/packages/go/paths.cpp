#include "builtins/ego/packages/go/paths.h"

#include <algorithm>
#include <span>
#include <vector>

#include "core/host/files.h"

namespace polyscript::ego::go {
namespace {

// No "." remains, and ".." only at the start of a relative path.
std::vector<std::string_view> clean_elements(std::string_view path) {
  const bool rooted = path.starts_with('/');
  std::vector<std::string_view> elements;
  while (!path.empty()) {
    const std::string_view element = path.substr(0, path.find('/'));
    path.remove_prefix(std::min(element.size() + 1, path.size()));
    if (element == ".." && !elements.empty() && elements.back() != "..") {
      elements.pop_back();
    } else if (!element.empty() && element != "." && (element != ".." || !rooted)) {
      elements.push_back(element);
    }
  }
  return elements;
}

std::string joined(std::string path, std::span<const std::string_view> elements) {
  for (const std::string_view element : elements) {
    path.append(path.empty() || path.back() == '/' ? "" : "/").append(element);
  }
  return path.empty() ? "." : path;
}

}  // namespace

std::string clean_path(std::string_view path) {
  return joined(path.starts_with('/') ? "/" : "", clean_elements(path));
}

std::string_view base_of(std::string_view path) {
  const std::string_view name = file_name_of(path.substr(0, path.find_last_not_of('/') + 1));
  if (name.empty()) {
    return path.empty() ? "." : "/";
  }
  return name;
}

std::string directory_of(std::string_view path) {
  return clean_path(path.substr(0, path.rfind('/') + 1));
}

std::string_view suffix_of(std::string_view path) {
  const std::string_view name = file_name_of(path);
  return name.substr(std::min(name.rfind('.'), name.size()));
}

std::optional<std::string> relative_path(std::string_view base, std::string_view target) {
  const std::vector<std::string_view> from = clean_elements(base);
  const std::vector<std::string_view> to = clean_elements(target);
  const auto [up, down] = std::mismatch(from.begin(), from.end(), to.begin(), to.end());
  if (base.starts_with('/') != target.starts_with('/') || (up != from.end() && *up == "..")) {
    return std::nullopt;
  }
  std::vector<std::string_view> way(from.end() - up, "..");
  way.insert(way.end(), down, to.end());
  return joined("", way);
}

}  // namespace polyscript::ego::go
