#include "builtins/ega/resources/clone.h"

#include <algorithm>
#include <set>

#include "builtins/ega/resources/images.h"

namespace polyscript::resources {
namespace {

// The source of each destination.
using Plan = std::map<Key, const Entry*>;

uint16_t highest_number(const ResourceSet& set, uint16_t type, uint16_t language) {
  uint16_t highest = 0;
  for (const Entry* image : search(set, {type, std::nullopt, language})) {
    highest = std::max(highest, image->first.name.number);
  }
  return highest;
}

// Copies are collected apart, so that every source is read as it was before the call.
void carry_out(ResourceSet& set, const ResourceSet& source, const Plan& plan) {
  ResourceSet copies;
  for (const auto& [destination, entry] : plan) {
    std::string data = entry->second;
    if (is_group(destination)) {
      // The plan's own images sort before the groups, so they are among the copies by now.
      const uint16_t type = image_type_of(destination);
      uint16_t number = std::max(highest_number(set, type, destination.language),
                                 highest_number(copies, type, destination.language));
      for (const GroupMember& member : members_of(source, *entry)) {
        if (member.image == nullptr) {
          continue;
        }
        if (number == UINT16_MAX) {
          throw ResourceError("no image number is left above 65535");
        }
        copies[{type, ++number, destination.language}] = member.image->second;
        set_u16(data, member.number_offset, number);
      }
    }
    copies[destination] = std::move(data);
  }
  for (auto& [key, data] : copies) {
    set[key] = std::move(data);
  }
}

template <typename Redirect>
bool clone(ResourceSet& set, const Pattern& pattern, Redirect redirect) {
  const std::vector<const Entry*> matches = search(set, pattern);
  std::set<const Entry*> grouped_images;
  for (const Entry* match : matches) {
    for (const GroupMember& member : members_of(set, *match)) {
      grouped_images.insert(member.image);
    }
  }
  Plan plan;
  for (const Entry* match : matches) {
    if (!grouped_images.contains(match)) {
      Key destination = match->first;
      redirect(destination);
      plan[destination] = match;
    }
  }
  std::erase_if(plan, [](const auto& step) { return step.first == step.second->first; });
  carry_out(set, set, plan);
  return !matches.empty();
}

}  // namespace

bool clone_to_name(ResourceSet& set, const Pattern& pattern, const Id& name) {
  return clone(set, pattern, [&](Key& key) { key.name = name; });
}

bool clone_to_language(ResourceSet& set, const Pattern& pattern, uint16_t language) {
  return clone(set, pattern, [&](Key& key) { key.language = language; });
}

void import_entry(ResourceSet& set, const Key& destination, const ResourceSet& source,
                  const Entry& entry) {
  carry_out(set, source, {{destination, &entry}});
}

}  // namespace polyscript::resources
