// Resources as every file format shares them: data under a key of type, name and language.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "builtins/ega/resources/bytes.h"

namespace polyscript::resources {

enum StandardType : uint16_t {
  kCursorImage = 1,
  kBitmap = 2,
  kIconImage = 3,
  kMenu = 4,
  kDialog = 5,
  kStringBlock = 6,
  kFontDirectory = 7,
  kAccelerators = 9,
  kRawData = 10,
  kMessageTable = 11,
  kCursorGroup = 12,
  kIconGroup = 14,
  kVersion = 16,
  kAnimatedCursor = 21,
  kAnimatedIcon = 22,
  kHtml = 23,
  kManifest = 24,
};

// A type or a name. Numbers sort before texts, and texts by UTF-16 unit.
struct Id {
  Id(uint16_t value = 0) : number(value) {}
  Id(std::u16string value) : is_text(true), text(std::move(value)) {}

  // The form that .res files and dialogs use: 0xFFFF and a number, or a text that ends in NUL.
  static Id read(Reader& reader);

  // The decimal number, or the text in UTF-8.
  std::string to_string() const;
  bool operator==(const Id&) const = default;
  bool operator<(const Id& other) const {
    return is_text != other.is_text ? other.is_text
           : is_text                ? text < other.text
                                    : number < other.number;
  }

  bool is_text = false;
  uint16_t number = 0;
  std::u16string text;
};

struct Key {
  // For messages: `resource 10, "WELCOME", 1033`.
  std::string describe() const;
  bool operator==(const Key&) const = default;
  bool operator<(const Key& other) const {
    return type != other.type   ? type < other.type
           : name != other.name ? name < other.name
                                : language < other.language;
  }

  Id type;
  Id name;
  uint16_t language = 0;
};

// A part that is left out matches anything.
struct Pattern {
  std::optional<Id> type;
  std::optional<Id> name;
  std::optional<uint16_t> language;
};

// The data of an entry is never empty.
using ResourceSet = std::map<Key, std::string>;
using Entry = ResourceSet::value_type;

// In the set's order.
std::vector<const Entry*> search(const ResourceSet& set, const Pattern& pattern);
// Null if nothing matches.
const Entry* first_match(const ResourceSet& set, const Pattern& pattern);
// Tells whether anything matched.
bool remove_matches(ResourceSet& set, const Pattern& pattern);

// Whether the entry belongs in compiled files. Visual Studio's TEXTINCLUDE is for scripts only.
bool is_compiled(const Key& key);

}  // namespace polyscript::resources
