#include "builtins/ega/resources/string_table.h"

namespace polyscript::resources {
namespace {

constexpr size_t kBlocks = 0x10000 / kSlotsInBlock;
constexpr const char* kSubject = "a block of the string table";

Key key_of(uint16_t id, uint16_t language) {
  return {kStringBlock, static_cast<uint16_t>(id / kSlotsInBlock + 1), language};
}

StringBlock decode(std::string_view data) {
  Reader reader(data, kSubject);
  return read_string_block(reader);
}

void check(std::string_view data) {
  Reader reader(data, kSubject);
  for (size_t slot = 0; slot < kSlotsInBlock; ++slot) {
    reader.bytes(size_t{2} * reader.u16());
  }
}

void store(ResourceSet& set, const Key& key, const StringBlock& block) {
  std::string data;
  for (const std::u16string& text : block) {
    if (text.size() > UINT16_MAX) {
      throw ResourceError("a string may have 65535 UTF-16 units at most");
    }
    put_u16(data, text.size());
    put_units(data, text);
  }
  if (is_all_zero(data)) {
    set.erase(key);
  } else {
    set[key] = std::move(data);
  }
}

}  // namespace

bool is_string_block(const Key& key) {
  return key.type == kStringBlock && key.name.number >= 1 && key.name.number <= kBlocks;
}

StringBlock read_string_block(Reader& reader) {
  StringBlock block;
  for (std::u16string& text : block) {
    text = reader.units(reader.u16());
  }
  return block;
}

std::optional<StringTable> get_strings(const ResourceSet& set, std::optional<uint16_t> language) {
  std::map<uint16_t, std::string_view> blocks;
  for (const Entry* entry : search(set, {kStringBlock, std::nullopt, language})) {
    if (is_string_block(entry->first)) {
      blocks[entry->first.name.number] = entry->second;
    }
  }
  if (blocks.empty()) {
    return std::nullopt;
  }
  StringTable strings;
  for (const auto& [number, data] : blocks) {
    size_t id = (number - 1) * kSlotsInBlock;
    for (std::u16string& text : decode(data)) {
      if (!text.empty()) {
        strings[id] = std::move(text);
      }
      ++id;
    }
  }
  return strings;
}

std::u16string get_string(const ResourceSet& set, std::optional<uint16_t> language, uint16_t id) {
  const auto blocks = search(set, {kStringBlock, key_of(id, 0).name, language});
  return blocks.empty() ? u"" : decode(blocks.back()->second)[id % kSlotsInBlock];
}

void check_strings(const ResourceSet& set, uint16_t language) {
  for (const Entry* entry : search(set, {kStringBlock, std::nullopt, language})) {
    if (is_string_block(entry->first)) {
      check(entry->second);
    }
  }
}

void set_string(ResourceSet& set, uint16_t language, uint16_t id, std::u16string text) {
  const Key key = key_of(id, language);
  const auto old = set.find(key);
  StringBlock block = old == set.end() ? StringBlock() : decode(old->second);
  block[id % kSlotsInBlock] = std::move(text);
  store(set, key, block);
}

void replace_strings(ResourceSet& set, uint16_t language, const StringTable& strings) {
  std::map<Key, StringBlock> blocks;
  for (const auto& [id, text] : strings) {
    blocks[key_of(id, language)][id % kSlotsInBlock] = text;
  }
  ResourceSet table;
  for (const auto& [key, block] : blocks) {
    store(table, key, block);
  }
  remove_matches(set, {kStringBlock, std::nullopt, language});
  set.merge(table);
}

}  // namespace polyscript::resources
