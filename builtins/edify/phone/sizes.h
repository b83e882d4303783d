// Sizes beyond which a claim in a package is taken for damage.
#pragma once

#include <cstdint>

namespace polyscript::phone {

constexpr uint64_t kBlockBytes = 4096;

// Several times the largest partition that an update writes.
constexpr uint64_t kMaxPartitionBytes = uint64_t{64} << 30;
constexpr uint64_t kMaxPartitionBlocks = kMaxPartitionBytes / kBlockBytes;

// Anything held in memory whole: a blob, a patch, its source or result, all stashes together.
constexpr uint64_t kMaxBufferBytes = uint64_t{1} << 30;

// Images pass through memory in pieces of this size, which stay in the processor's cache.
constexpr uint64_t kPieceBytes = 64 * kBlockBytes;

// No deflate stream unpacks to more than this many times its size.
constexpr uint64_t kBestDeflateRatio = 1032;

// Throws Failure unless `bytes` is at most `limit`. `what` is as in "the patch's result".
void check_size(uint64_t bytes, uint64_t limit, const char* what);

}  // namespace polyscript::phone
