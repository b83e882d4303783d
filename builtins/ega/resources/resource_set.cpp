#include "builtins/ega/resources/resource_set.h"

#include <fmt/core.h>

#include "core/source/text.h"

namespace polyscript::resources {
namespace {

// Walks only the range that a given type and name allow, until `visit` gives false.
template <typename Visit>
void visit_matches(const ResourceSet& set, const Pattern& pattern, Visit visit) {
  const auto& [type, name, language] = pattern;
  auto entry = type ? set.lower_bound({*type, name.value_or(Id()), 0}) : set.begin();
  for (; entry != set.end(); ++entry) {
    const Key& key = entry->first;
    const bool name_matches = !name || key.name == *name;
    if (type && (key.type != *type || !name_matches)) {
      return;
    }
    if (name_matches && (!language || key.language == *language) && !visit(*entry)) {
      return;
    }
  }
}

std::string described(const Id& id) {
  return id.is_text ? '"' + id.to_string() + '"' : id.to_string();
}

}  // namespace

Id Id::read(Reader& reader) {
  if (Reader(reader).u16() != 0xFFFF) {
    return reader.terminated_units();
  }
  reader.u16();
  return reader.u16();
}

std::string Id::to_string() const { return is_text ? utf16_to_utf8(text) : std::to_string(number); }

std::string Key::describe() const {
  return fmt::format("resource {}, {}, {}", described(type), described(name), language);
}

std::vector<const Entry*> search(const ResourceSet& set, const Pattern& pattern) {
  std::vector<const Entry*> matches;
  visit_matches(set, pattern, [&](const Entry& entry) {
    matches.push_back(&entry);
    return true;
  });
  return matches;
}

const Entry* first_match(const ResourceSet& set, const Pattern& pattern) {
  const Entry* match = nullptr;
  visit_matches(set, pattern, [&](const Entry& entry) {
    match = &entry;
    return false;
  });
  return match;
}

bool remove_matches(ResourceSet& set, const Pattern& pattern) {
  const std::vector<const Entry*> matches = search(set, pattern);
  for (const Entry* match : matches) {
    set.erase(set.find(match->first));
  }
  return !matches.empty();
}

bool is_compiled(const Key& key) { return key.type.text != u"TEXTINCLUDE"; }

}  // namespace polyscript::resources
