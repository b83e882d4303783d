// resource.h, where a Windows project names its resource numbers.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace polyscript::resources {

struct Macro {
  std::optional<uint32_t> value;  // If its text is a C integer.
  // Defined once and outside any condition, so that a compiler is sure to agree on the value.
  bool is_certain = false;
};

// Conditions are not evaluated: every #define counts, and the last one wins.
struct ResourceHeader {
  static ResourceHeader parse(std::string file);
  // Looks beside `path`, in the three folders above, then in `src` under each of those three.
  // The result is empty if there is none.
  static ResourceHeader find_for(const std::string& path);

  std::string file;  // As it was read, so that saving it loses nothing.
  std::map<std::string, Macro, std::less<>> macros;
  // It only defines macros, so any script can include it.
  bool is_self_contained = true;
};

}  // namespace polyscript::resources
