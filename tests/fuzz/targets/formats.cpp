#include <bzlib.h>

#include <optional>

#include "builtins/edify/phone/block_update.h"
#include "builtins/edify/phone/compression.h"
#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/patch.h"
#include "builtins/edify/phone/transfer_list.h"
#include "builtins/ega/resources/clone.h"
#include "builtins/ega/resources/extract.h"
#include "builtins/ega/resources/pe_file.h"
#include "builtins/ega/resources/res_file.h"
#include "builtins/ega/resources/script_writer.h"
#include "builtins/ega/resources/string_table.h"
#include "tests/fuzz/targets/targets.h"

namespace polyscript::fuzz {
namespace {

using resources::ResourceError;
using resources::ResourceSet;

// Says whether `step` got through. Only a `Refusal` is a proper way not to.
template <typename Refusal, typename Step>
bool accepts(const Step& step) {
  try {
    step();
    return true;
  } catch (const Refusal&) {
    return false;
  }
}

// Each kind of resource has a reader of its own, which runs only when the entry is looked into.
void look_into(const ResourceSet& set) {
  for (const resources::Entry& entry : set) {
    resources::extracted_name(entry.first);
    accepts<ResourceError>([&] { resources::entry_text(entry); });
    accepts<ResourceError>([&] { resources::extracted_data(set, entry); });
  }
  accepts<ResourceError>([&] { resources::get_strings(set, std::nullopt); });
  accepts<ResourceError>([&] { resources::write_script(set, {}, {}); });
  ResourceSet copy = set;
  accepts<ResourceError>([&] { resources::clone_to_language(copy, {}, 7); });
}

void require_same(ResourceSet written, const ResourceSet& read_back) {
  std::erase_if(written, [](const auto& entry) { return !resources::is_compiled(entry.first); });
  if (read_back != written) {
    throw Finding("a saved file gives other resources than were saved");
  }
}

constexpr uint64_t kDeviceBlocks = 8;
// Larger commands are only read, as running them would take the fuzzer's time.
constexpr uint64_t kMostBlocks = 64;

class FilledPackage final : public phone::Package {
 public:
  std::optional<phone::EntryInfo> find(std::string_view /*name*/) const override {
    return phone::EntryInfo{bytes_.size()};
  }

 private:
  std::unique_ptr<phone::Reader> open_existing(std::string_view /*name*/) const override {
    return std::make_unique<phone::MemoryReader>(bytes_);
  }

  std::string bytes_ = std::string(kDeviceBlocks * phone::kBlockBytes, 'n');
};

std::string little_endian(uint64_t number) {
  std::string bytes;
  resources::put_u32(bytes, number);
  resources::put_u32(bytes, number >> 32);
  return bytes;
}

std::string bzip2(std::string_view plain) {
  std::string input(plain);
  std::string packed(2 * plain.size() + 600, '\0');
  auto size = static_cast<unsigned>(packed.size());
  BZ2_bzBuffToBuffCompress(packed.data(), &size, input.data(), input.size(), 1, 0, 0);
  packed.resize(size);
  return packed;
}

}  // namespace

void try_res(std::string_view file) {
  ResourceSet set;
  if (accepts<ResourceError>([&] { set = resources::read_res(file); })) {
    look_into(set);
    std::string saved;
    if (accepts<ResourceError>([&] { saved = resources::write_res(set); })) {
      require_same(set, resources::read_res(saved));
    }
  }
}

void try_pe(std::string_view file) {
  ResourceSet set;
  if (!accepts<ResourceError>([&] { set = resources::read_pe(file); })) {
    return;
  }
  // Once in the room that the old resources had, and once outgrowing it.
  for (const size_t added : {1, 5000}) {
    set[{resources::kRawData, 1}] = std::string(added, 'x');
    std::string saved;
    if (accepts<ResourceError>([&] { saved = resources::write_pe(file, set).file; })) {
      require_same(set, resources::read_pe(saved));
    }
  }
}

void try_transfer_list(std::string_view text) {
  uint64_t largest = 0;
  accepts<phone::Failure>([&] {
    phone::TransferList list(text);
    while (const std::optional<phone::Transfer> command = list.next()) {
      largest =
          std::max({largest, command->target.blocks, command->source.blocks, command->read.blocks});
    }
  });
  if (largest == 0 || largest > kMostBlocks) {
    return;
  }
  phone::Observer observer;
  phone::Phone phone(observer, std::nullopt);
  phone.package = std::make_unique<FilledPackage>();
  phone.storage.write_file(phone::device_path("system"), *phone.package->open_entry("old"));
  for (const bool verify_only : {true, false}) {
    accepts<phone::Failure>([&] {
      phone::run_block_update(phone, {"system", text, "new", "patch", verify_only});
    });
  }
}

// Hardly any change to a bzip2 stream passes its checksum, so the input holds the streams unpacked:
// five 16-bit numbers (the size of the result, the size that the BSDIFF40 patch claims, and the
// lengths of the next three parts), the bytes before that patch, and its three streams.
void try_patch(std::string_view input) {
  resources::Reader fields(input, "the input");
  uint16_t result_bytes = 0;
  std::string patch;
  accepts<ResourceError>([&] {
    result_bytes = fields.u16();
    const uint16_t claimed = fields.u16();
    const std::array lengths = {fields.u16(), fields.u16(), fields.u16()};
    patch = fields.bytes(lengths[0]);
    const std::string control = bzip2(fields.bytes(lengths[1]));
    const std::string difference = bzip2(fields.bytes(lengths[2]));
    patch += "BSDIFF40" + little_endian(control.size()) + little_endian(difference.size()) +
             little_endian(claimed) + control + difference +
             bzip2(fields.bytes(fields.remaining()));
  });
  static const std::string source = phone::deflated("one two, one two, one two", {}) + "and more";
  accepts<phone::Failure>([&] {
    if (phone::patched(source, patch, result_bytes).size() != result_bytes) {
      throw Finding("the result has the wrong size");
    }
  });
}

}  // namespace polyscript::fuzz
