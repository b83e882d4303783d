// Blocks of a partition, written as "count,start,end,start,end...".
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "builtins/edify/phone/sizes.h"

namespace polyscript::phone {

struct Range {
  uint64_t start = 0;
  uint64_t end = 0;  // Exclusive, and above `start`.

  uint64_t offset() const { return start * kBlockBytes; }
  uint64_t bytes() const { return (end - start) * kBlockBytes; }
};

// Neither a block's number nor the number of blocks exceeds kMaxPartitionBlocks.
struct RangeSet {
  std::vector<Range> ranges;  // In the order written, which is the order of use.
  uint64_t blocks = 0;

  // Throws Failure.
  static RangeSet parse(std::string_view text);

  uint64_t bytes() const { return blocks * kBlockBytes; }
};

}  // namespace polyscript::phone
