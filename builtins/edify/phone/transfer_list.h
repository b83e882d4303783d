// The commands of a block-based update, in list versions 1 to 4.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "builtins/edify/phone/range_set.h"

namespace polyscript::phone {

// The buffer that a move or a diff starts from. It is no larger than kMaxBufferBytes, all places
// lie within it, and `places` has as many blocks as `from_device`.
struct TransferSource {
  struct Stash {
    std::string_view id;
    RangeSet places;
  };

  uint64_t blocks = 0;
  RangeSet from_device;
  RangeSet places;
  std::vector<Stash> stashes;
};

// Views point into the list's text. A command leaves the fields it has no use for empty.
struct Transfer {
  enum class Kind : uint8_t { kNew, kZero, kStash, kFree, kMove, kDiff, kHashTree, kAbort };

  Kind kind = Kind::kAbort;
  RangeSet target;
  TransferSource source;
  RangeSet read;  // What a stash keeps, or a hash tree covers.
  std::string_view stash_id;
  std::string_view source_sha1;  // Both digests are empty before version 3.
  std::string_view target_sha1;
  uint64_t patch_offset = 0;
  uint64_t patch_bytes = 0;
  std::string_view algorithm;
  std::string_view salt;
  std::string_view root_hash;
};

// Commands are read one at a time, since those before a bad line take effect. Errors are Failures.
class TransferList {
 public:
  // Reads the header. `text` must outlive the list and its commands.
  explicit TransferList(std::string_view text);

  uint64_t version() const { return version_; }
  uint64_t blocks_to_write() const { return blocks_to_write_; }
  // The number and the first word of the line read last.
  size_t line() const { return line_; }
  std::string_view command_name() const { return command_name_; }

  std::optional<Transfer> next();

 private:
  uint64_t header_number(const char* what);

  std::string_view rest_;
  std::string_view command_name_;
  size_t line_ = 0;
  uint64_t version_ = 0;
  uint64_t blocks_to_write_ = 0;
};

}  // namespace polyscript::phone
