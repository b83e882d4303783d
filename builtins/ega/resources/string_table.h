// String tables, as a view of the blocks in a set. String N is slot N % 16 of block N / 16 + 1.
// Malformed blocks and texts too long for a slot throw ResourceError, and nothing changes.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>

#include "builtins/ega/resources/resource_set.h"

namespace polyscript::resources {

constexpr size_t kSlotsInBlock = 16;

// An empty text is an absent string.
using StringBlock = std::array<std::u16string, kSlotsInBlock>;
using StringTable = std::map<uint16_t, std::u16string>;

// Whether some string ID leads to this entry.
bool is_string_block(const Key& key);
StringBlock read_string_block(Reader& reader);

// Without a language, each block comes from the highest language that has it.
// Gives nothing if there is no block.
std::optional<StringTable> get_strings(const ResourceSet& set, std::optional<uint16_t> language);
std::u16string get_string(const ResourceSet& set, std::optional<uint16_t> language, uint16_t id);

// Looks at every block of the language, where set_string() looks only at the one it changes.
void check_strings(const ResourceSet& set, uint16_t language);
void set_string(ResourceSet& set, uint16_t language, uint16_t id, std::u16string text);
void replace_strings(ResourceSet& set, uint16_t language, const StringTable& strings);

}  // namespace polyscript::resources
