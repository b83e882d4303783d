// The dm-verity hash tree of a partition, which updates compute instead of carrying it.
#pragma once

#include <string>
#include <string_view>

#include "builtins/edify/phone/digest.h"

namespace polyscript::phone {

// A level holds the salted hash of each block of the level below. Hashes are padded with zeros to
// a power of two, and levels to whole blocks.
class HashTreeBuilder {
 public:
  struct Tree {
    std::string levels;  // As stored: the top level, of one block, comes first.
    std::string root;    // The unpadded hash of that block.
  };

  HashTreeBuilder(std::string_view algorithm, std::string salt)
      : digest_(algorithm), salt_(std::move(salt)) {}

  // Whole blocks only.
  void add(std::string_view blocks);
  Tree finish() &&;

 private:
  std::string hash(std::string_view block);

  Digest digest_;
  std::string salt_;
  std::string level_;
};

}  // namespace polyscript::phone
