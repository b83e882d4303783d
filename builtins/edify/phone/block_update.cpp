#include "builtins/edify/phone/block_update.h"

#include <fmt/core.h>

#include "builtins/edify/phone/compression.h"
#include "builtins/edify/phone/digest.h"
#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/hash_tree.h"
#include "builtins/edify/phone/image_calls.h"
#include "builtins/edify/phone/patch.h"
#include "builtins/edify/phone/transfer_list.h"
#include "builtins/edify/phone/words.h"
#include "core/source/text.h"

namespace polyscript::phone {
namespace {

// Lists use their patches in the order stored, so the entry is streamed. One that turns back has
// the entry loaded whole instead.
class PatchEntry {
 public:
  PatchEntry(const Package& package, std::string_view name)
      : package_(package), name_(name), info_(package.require(name)) {}

  bool is_compressed() const { return info_.compressed; }
  bool was_read() const { return stream_ != nullptr; }

  std::string read(uint64_t offset, uint64_t count) {
    if (offset > info_.size || count > info_.size - offset) {
      throw Failure(fmt::format("the patch of {} bytes at offset {} lies outside {}, which has {}",
                                count, offset, in_quotes(name_), count_of(info_.size, "byte")));
    }
    if (offset < position_ && whole_.empty()) {
      whole_ = package_.read_entry(name_);
    }
    if (!whole_.empty()) {
      return whole_.substr(std::min(offset, whole_.size()), count);
    }
    if (stream_ == nullptr) {
      stream_ = package_.open_entry(name_);
    }
    stream_->skip(offset - position_);
    position_ = offset + count;
    return stream_->take(count);
  }

 private:
  const Package& package_;
  std::string_view name_;
  EntryInfo info_;
  std::unique_ptr<Reader> stream_;
  uint64_t position_ = 0;
  std::string whole_;
};

void scatter(std::string_view blocks, const RangeSet& places, std::string& buffer) {
  for (const Range& range : places.ranges) {
    blocks.remove_prefix(blocks.copy(buffer.data() + range.offset(), range.bytes()));
  }
}

class Updater {
 public:
  Updater(Phone& phone, const BlockUpdate& update, const Place& device)
      : phone_(phone),
        update_(update),
        device_(update.verify_only ? device.open_to_read() : device.open_to_update()),
        new_entry_(phone.package->open_entry(update.new_entry)),
        patches_(*phone.package, update.patch_entry),
        list_(update.list) {}

  void run() {
    try {
      while (const std::optional<Transfer> command = list_.next()) {
        phone_.keep_going();
        perform(*command);
      }
    } catch (const std::runtime_error& error) {
      if (written_ > 0) {
        record(false);
      }
      throw Failure(fmt::format("{}, line {} of the transfer list ({}): {}",
                                printable(update_.device), list_.line(),
                                printable(list_.command_name()), error.what()));
    }
    record(true);
    if (new_bytes_ > 0) {
      // Only at its end can the entry be compared with the zip's checksum.
      WatchedReader(phone_, *new_entry_).skip();
    }
  }

 private:
  void perform(const Transfer& command) {
    const bool writing = !update_.verify_only;
    if (command.kind == Transfer::Kind::kAbort) {
      throw Failure("the list asks to stop here");
    }
    if (command.kind == Transfer::Kind::kStash) {
      stash(command);
    } else if (command.kind == Transfer::Kind::kFree) {
      drop_stash(command.stash_id);
    } else if (command.kind == Transfer::Kind::kMove || command.kind == Transfer::Kind::kDiff) {
      transfer(command);
    } else if (writing && command.kind == Transfer::Kind::kNew) {
      write_new(command.target);
    } else if (writing && command.kind == Transfer::Kind::kZero) {
      write_zeros(command.target);
    } else if (writing && command.kind == Transfer::Kind::kHashTree) {
      write_hash_tree(command);
    }
  }

  Reader& new_data() {
    if (unpacked_ == nullptr && update_.new_entry.ends_with(".br")) {
      unpacked_ = read_brotli(*new_entry_);
    }
    return unpacked_ != nullptr ? *unpacked_ : *new_entry_;
  }

  void write_new(const RangeSet& target) {
    for (const Range& range : target.ranges) {
      uint64_t offset = range.offset();
      const auto write_piece = [&](std::string_view piece) {
        phone_.keep_going();
        device_.write(offset, piece);
        offset += piece.size();
        new_bytes_ += piece.size();
        count_written(piece.size());
      };
      if (new_data().pour(write_piece, range.bytes()) != range.bytes()) {
        throw Failure(fmt::format("the new data in {} runs out after {}",
                                  in_quotes(update_.new_entry), count_of(new_bytes_, "byte")));
      }
    }
  }

  void write_zeros(const RangeSet& target) {
    for (const Range& range : target.ranges) {
      device_.write_zeros(range.offset(), range.bytes());
    }
    // A list's total leaves erased blocks out.
    if (list_.command_name() != "erase") {
      count_written(target.bytes());
    }
  }

  void write_blocks(const RangeSet& target, std::string_view blocks) {
    for (const Range& range : target.ranges) {
      const std::string_view part = blocks.substr(0, range.bytes());
      device_.write(range.offset(), part);
      blocks.remove_prefix(part.size());
      count_written(part.size());
    }
  }

  std::string read_blocks(const RangeSet& set) {
    std::string blocks;
    blocks.reserve(set.bytes());
    pour_ranges(phone_, device_, set, [&](std::string_view piece) { blocks += piece; });
    return blocks;
  }

  // A mismatch is no failure yet: after an interrupted run the stash may not be needed any more.
  void stash(const Transfer& command) {
    check_size(stashed_bytes_ + command.read.bytes(), kMaxBufferBytes, "the total of the stashes");
    std::string blocks = read_blocks(command.read);
    if (command.source_sha1.empty() || equal_ignoring_case(sha1_of(blocks), command.source_sha1)) {
      drop_stash(command.stash_id);
      stashed_bytes_ += blocks.size();
      stashes_[command.stash_id] = std::move(blocks);
    }
  }

  void drop_stash(std::string_view id) {
    if (const auto dropped = stashes_.extract(id)) {
      stashed_bytes_ -= dropped.mapped().size();
    }
  }

  std::string load(const TransferSource& source) {
    std::string buffer = read_blocks(source.from_device);
    const bool is_in_place = source.places.ranges.size() == 1 && source.places.ranges[0].start == 0;
    const std::string from_device = is_in_place ? "" : std::exchange(buffer, {});
    buffer.resize(source.blocks * kBlockBytes);
    scatter(from_device, source.places, buffer);
    for (const TransferSource::Stash& wanted : source.stashes) {
      const auto kept = stashes_.find(wanted.id);
      if (kept == stashes_.end()) {
        throw Failure(
            fmt::format("there is no stash {}: it was never made, or the blocks it was "
                        "to keep are not those of the build that this update is for",
                        in_quotes(wanted.id)));
      }
      if (kept->second.size() < wanted.places.bytes()) {
        throw Failure(
            fmt::format("the stash {} is too small for its places", in_quotes(wanted.id)));
      }
      scatter(kept->second, wanted.places, buffer);
    }
    return buffer;
  }

  void transfer(const Transfer& command) {
    const bool has_digests = !command.target_sha1.empty();
    if (has_digests &&
        equal_ignoring_case(sha1_of_ranges(phone_, device_, command.target), command.target_sha1)) {
      advance(command.target.bytes());
      return;
    }
    std::string blocks = load(command.source);
    if (has_digests) {
      require_sha1(blocks, command.source_sha1, "the source blocks",
                   "the partition does not hold the build that this update is for");
    }
    if (update_.verify_only) {
      return;
    }
    if (command.kind == Transfer::Kind::kDiff) {
      blocks = patched(blocks, read_patch(command), command.target.bytes());
      if (has_digests) {
        require_sha1(blocks, command.target_sha1, "the patched blocks", "the patch is wrong");
      }
    }
    write_blocks(command.target, blocks);
  }

  static void require_sha1(std::string_view blocks, std::string_view expected, const char* what,
                           const char* meaning) {
    if (const std::string sha1 = sha1_of(blocks); !equal_ignoring_case(sha1, expected)) {
      throw Failure(fmt::format("{} have the SHA-1 {}, not {}: {}", what, sha1, printable(expected),
                                meaning));
    }
  }

  std::string read_patch(const Transfer& command) {
    if (patches_.is_compressed() && !patches_.was_read()) {
      phone_.warn(in_quotes(update_.patch_entry) +
                  " is compressed in the zip, but a phone reads patches in place; store it with "
                  "'zip -n .patch.dat'");
    }
    return patches_.read(command.patch_offset, command.patch_bytes);
  }

  void write_hash_tree(const Transfer& command) {
    std::optional<std::string> salt = from_hex(command.salt);
    if (!salt) {
      throw Failure("the salt is not hexadecimal: " + in_quotes(command.salt));
    }
    HashTreeBuilder builder(command.algorithm, std::move(*salt));
    pour_ranges(phone_, device_, command.read, [&](std::string_view piece) { builder.add(piece); });
    const HashTreeBuilder::Tree tree = std::move(builder).finish();
    // A root hash may be written with the zeros that pad it in the tree.
    const std::string root = to_hex(tree.root);
    if (!equal_ignoring_case(command.root_hash.substr(0, root.size()), root) ||
        !trim(command.root_hash.substr(root.size()), "0").empty()) {
      throw Failure(fmt::format("the root hash is {}, not {}", root, printable(command.root_hash)));
    }
    if (tree.levels.size() > command.target.bytes()) {
      throw Failure(fmt::format("the tree needs {} and has room for {}",
                                count_of(tree.levels.size() / kBlockBytes, "block"),
                                command.target.blocks));
    }
    write_blocks(command.target, tree.levels);
  }

  void count_written(uint64_t bytes) {
    written_ += bytes;
    advance(bytes);
  }

  void advance(uint64_t bytes) {
    done_ += bytes;
    if (!update_.verify_only) {
      phone_.set_stage_progress(static_cast<double>(done_) / kBlockBytes /
                                static_cast<double>(list_.blocks_to_write()));
    }
  }

  void record(bool complete) {
    Action action{ActionKind::kVerify, device_path(update_.device)};
    if (!update_.verify_only) {
      action.kind = ActionKind::kWrite;
      action.brief = fmt::format("({}, {}{})", count_of(written_ / kBlockBytes, "block"),
                                 in_units(written_), complete ? "" : ", then failed");
      action.details = {
          {"bytes", written_}, {"entry", std::string(update_.new_entry)}, {"complete", complete}};
    }
    action.details.emplace_back("list_version", list_.version());
    phone_.record(std::move(action));
  }

  Phone& phone_;
  const BlockUpdate& update_;
  SparseFile device_;
  std::unique_ptr<Reader> new_entry_;
  std::unique_ptr<Reader> unpacked_;
  PatchEntry patches_;
  TransferList list_;
  std::map<std::string_view, std::string> stashes_;
  uint64_t stashed_bytes_ = 0;
  uint64_t new_bytes_ = 0;
  uint64_t written_ = 0;
  uint64_t done_ = 0;  // Written, or found to be right already.
};

}  // namespace

void run_block_update(Phone& phone, const BlockUpdate& update) {
  Updater(phone, update, phone.storage.device(update.device)).run();
}

}  // namespace polyscript::phone
