#include "builtins/edify/phone/hash_tree.h"

#include <bit>
#include <utility>

#include "builtins/edify/phone/sizes.h"

namespace polyscript::phone {

std::string HashTreeBuilder::hash(std::string_view block) {
  digest_.add(salt_);
  digest_.add(block);
  return digest_.finish();
}

void HashTreeBuilder::add(std::string_view blocks) {
  for (; !blocks.empty(); blocks.remove_prefix(kBlockBytes)) {
    const std::string entry = hash(blocks.substr(0, kBlockBytes));
    level_.append(entry).append(std::bit_ceil(entry.size()) - entry.size(), '\0');
  }
}

HashTreeBuilder::Tree HashTreeBuilder::finish() && {
  Tree tree;
  while (true) {
    std::string level = std::exchange(level_, {});
    level.resize((level.size() + kBlockBytes - 1) / kBlockBytes * kBlockBytes);
    tree.levels.insert(0, level);
    if (level.size() <= kBlockBytes) {
      tree.root = hash(level);
      return tree;
    }
    add(level);
  }
}

}  // namespace polyscript::phone
