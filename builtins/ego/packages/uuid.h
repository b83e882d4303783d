#pragma once

#include <array>
#include <string_view>

#include "builtins/ego/types.h"

namespace polyscript::ego {

struct Uuid final : LibraryObject {
  std::optional<std::string> text() const override;
  bool equals(const LibraryObject& other) const override {
    return bytes == static_cast<const Uuid&>(other).bytes;
  }

  std::array<uint8_t, 16> bytes{};
};

// With or without hyphens, between braces, or after "urn:uuid:". Throws a ScriptError.
Value parse_uuid(Engine& engine, std::string_view text);

}  // namespace polyscript::ego
