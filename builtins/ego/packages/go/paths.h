// Paths as text, by the rules of Go's path/filepath. Nothing here looks at the disk.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace polyscript::ego::go {

// The shortest path that means the same; "." for an empty one.
std::string clean_path(std::string_view path);
std::string_view base_of(std::string_view path);
std::string directory_of(std::string_view path);
// With its dot; "" if the last element has none.
std::string_view suffix_of(std::string_view path);
// The way from `base` to `target`; nothing if that depends on the working directory.
std::optional<std::string> relative_path(std::string_view base, std::string_view target);

}  // namespace polyscript::ego::go
