// The Windows constants that resources use, with the values of the Windows headers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace polyscript::resources {

struct Constant {
  std::string_view name;
  uint32_t value;
};

std::optional<uint32_t> windows_constant(std::string_view name);
// Those that begin with `prefix`. Of several names for one value, the usual one comes first.
std::vector<Constant> windows_constants(std::string_view prefix);

// "en_US" for 1033; "lang_7F01" for a language without a name.
std::string locale_name(uint16_t language);

}  // namespace polyscript::resources
