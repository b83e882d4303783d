#include "builtins/edify/phone/transfer_list.h"

#include <fmt/core.h>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/words.h"
#include "core/source/text.h"

namespace polyscript::phone {
namespace {

class CommandParser {
 public:
  CommandParser(std::string_view arguments, uint64_t version)
      : rest_(arguments), version_(version) {}

  Transfer parse(std::string_view name) && {
    if (name == "new" || name == "zero" || name == "erase") {
      command_.kind = name == "new" ? Transfer::Kind::kNew : Transfer::Kind::kZero;
      command_.target = ranges("the target");
    } else if (name == "stash") {
      stash();
    } else if (name == "free") {
      command_.kind = Transfer::Kind::kFree;
      command_.stash_id = word("the stash's name");
    } else if (name == "move") {
      move();
    } else if (name == "bsdiff" || name == "imgdiff") {
      diff();
    } else if (name == "compute_hash_tree") {
      hash_tree();
    } else if (name != "abort") {
      throw Failure("there is no such command");
    }
    if (!rest_.empty()) {
      throw Failure("the command is followed by " + in_quotes(rest_));
    }
    return std::move(command_);
  }

 private:
  std::string_view word(const char* what) {
    const std::string_view taken = take_until(rest_, ' ');
    if (taken.empty()) {
      throw Failure(fmt::format("{} is missing", what));
    }
    return taken;
  }

  uint64_t number(const char* what) { return count_from(word(what), what); }
  RangeSet ranges(const char* what) { return RangeSet::parse(word(what)); }

  void stash() {
    if (version_ < 2) {
      throw Failure("a list of version 1 has no stashes");
    }
    command_.kind = Transfer::Kind::kStash;
    command_.stash_id = word("the stash's name");
    command_.read = ranges("the source");
    if (version_ >= 3) {
      command_.source_sha1 = command_.stash_id;
    }
  }

  void move() {
    command_.kind = Transfer::Kind::kMove;
    if (version_ >= 3) {
      command_.source_sha1 = command_.target_sha1 = word("the digest");
    }
    source_and_target();
    if (command_.source.blocks != command_.target.blocks) {
      throw Failure(fmt::format("the source has {} and the target {}",
                                count_of(command_.source.blocks, "block"), command_.target.blocks));
    }
  }

  void diff() {
    command_.kind = Transfer::Kind::kDiff;
    command_.patch_offset = number("the patch's offset");
    command_.patch_bytes = number("the patch's length");
    check_size(command_.patch_bytes, kMaxBufferBytes, "the patch");
    if (version_ >= 3) {
      command_.source_sha1 = word("the source's digest");
      command_.target_sha1 = word("the target's digest");
    }
    source_and_target();
    check_size(command_.target.bytes(), kMaxBufferBytes, "the target");
  }

  void hash_tree() {
    command_.kind = Transfer::Kind::kHashTree;
    command_.target = ranges("the tree's place");
    command_.read = ranges("the source");
    command_.algorithm = word("the algorithm");
    command_.salt = word("the salt");
    command_.root_hash = word("the root hash");
  }

  void source_and_target() {
    TransferSource& source = command_.source;
    if (version_ == 1) {
      source.from_device = ranges("the source");
      source.blocks = source.from_device.blocks;
      source.places = whole_buffer();
      command_.target = ranges("the target");
    } else {
      command_.target = ranges("the target");
      source.blocks = number("the source's block count");
      source_parts();
    }
    if (source.blocks > kMaxBufferBytes / kBlockBytes) {
      throw Failure(fmt::format("the source is too large: {} blocks, where the limit is {}",
                                source.blocks, in_units(kMaxBufferBytes)));
    }
    if (source.places.blocks != source.from_device.blocks) {
      throw Failure(fmt::format("the source reads {} to fill {}",
                                count_of(source.from_device.blocks, "block"),
                                source.places.blocks));
    }
  }

  void source_parts() {
    TransferSource& source = command_.source;
    if (const std::string_view first = word("the source"); first != "-") {
      source.from_device = RangeSet::parse(first);
      source.places = rest_.empty() ? whole_buffer() : places(word("the places"));
    } else if (rest_.empty()) {
      throw Failure("the source names neither blocks nor stashes");
    }
    while (!rest_.empty()) {
      std::string_view stash = word("a stash");
      const std::string_view id = take_until(stash, ':');
      source.stashes.push_back({id, places(stash)});
    }
  }

  RangeSet whole_buffer() const { return {{{0, command_.source.blocks}}, command_.source.blocks}; }

  RangeSet places(std::string_view text) const {
    RangeSet set = RangeSet::parse(text);
    for (const Range& range : set.ranges) {
      if (range.end > command_.source.blocks || set.blocks > command_.source.blocks) {
        throw Failure(fmt::format("the places {} do not fit a source of {}", in_quotes(text),
                                  count_of(command_.source.blocks, "block")));
      }
    }
    return set;
  }

  std::string_view rest_;
  uint64_t version_;
  Transfer command_;
};

}  // namespace

TransferList::TransferList(std::string_view text) : rest_(text) {
  version_ = header_number("the transfer list's version");
  if (version_ < 1 || version_ > 4) {
    throw Failure(fmt::format("the transfer list has version {}; only 1 to 4 exist", version_));
  }
  blocks_to_write_ = header_number("the transfer list's block count (line 2)");
  if (blocks_to_write_ == 0) {
    rest_ = {};
  } else if (version_ >= 2) {
    header_number("the transfer list's stash count (line 3)");
    header_number("the transfer list's count of stashed blocks (line 4)");
  }
}

uint64_t TransferList::header_number(const char* what) {
  ++line_;
  return count_from(take_until(rest_, '\n'), what);
}

std::optional<Transfer> TransferList::next() {
  while (!rest_.empty()) {
    ++line_;
    if (std::string_view text = take_until(rest_, '\n'); !text.empty()) {
      command_name_ = take_until(text, ' ');
      return CommandParser(text, version_).parse(command_name_);
    }
  }
  return std::nullopt;
}

}  // namespace polyscript::phone
