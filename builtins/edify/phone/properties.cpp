#include "builtins/edify/phone/properties.h"

#include "builtins/edify/phone/words.h"
#include "core/source/text.h"

namespace polyscript::phone {

Properties parse_properties(std::string_view text) {
  Properties properties;
  while (!text.empty()) {
    std::string_view line = trim(take_until(text, '\n'));
    if (!line.starts_with('#') && line.find('=') != std::string_view::npos) {
      const std::string_view key = trim(take_until(line, '='));
      properties.emplace(key, trim(line));
    }
  }
  return properties;
}

}  // namespace polyscript::phone
