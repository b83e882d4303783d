#include "builtins/edify/phone/image_calls.h"

#include "builtins/edify/phone/digest.h"
#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/words.h"

namespace polyscript::phone {
namespace {

constexpr uint64_t kStageOffset = 832;
constexpr size_t kStageBytes = 32;

}  // namespace

void write_image(Phone& phone, Reader& image, std::string_view device) {
  SparseFile file = phone.storage.device(device).open_to_update();
  WatchedReader watched(phone, image);
  const uint64_t bytes = copy_into(file, watched);
  phone.record(
      {ActionKind::kWrite, device_path(device), "(" + in_units(bytes) + ")", {{"bytes", bytes}}});
}

void wipe_device(Phone& phone, std::string_view device, uint64_t bytes) {
  check_size(bytes, kMaxPartitionBytes, "the length");
  phone.storage.device(device).open_to_update().write_zeros(0, bytes);
  phone.record({ActionKind::kWrite,
                device_path(device),
                "(" + in_units(bytes) + " wiped)",
                {{"bytes", bytes}}});
}

void set_stage(Phone& phone, std::string_view device, std::string_view stage) {
  const std::string kept(stage.substr(0, kStageBytes - 1));
  phone.storage.device(device).open_to_update().write(
      kStageOffset, kept + std::string(kStageBytes - kept.size(), '\0'));
  phone.record({ActionKind::kWrite,
                device_path(device),
                "(stage '" + kept + "')",
                {{"bytes", uint64_t{kStageBytes}}, {"stage", kept}}});
}

std::string get_stage(Phone& phone, std::string_view device) {
  std::string stage(kStageBytes, '\0');
  phone.storage.device(device).open_to_read().read(kStageOffset, stage.data(), stage.size());
  return stage.substr(0, stage.find('\0'));
}

void pour_ranges(Phone& phone, const SparseFile& device, const RangeSet& set, const Sink& sink) {
  for (const Range& range : set.ranges) {
    device.pour(range.offset(), range.bytes(), [&](std::string_view piece) {
      phone.keep_going();
      sink(piece);
    });
  }
}

std::string sha1_of_ranges(Phone& phone, const SparseFile& device, const RangeSet& set) {
  Digest digest;
  pour_ranges(phone, device, set, [&](std::string_view piece) { digest.add(piece); });
  return to_hex(digest.finish());
}

std::string range_sha1(Phone& phone, std::string_view device, std::string_view ranges) {
  const RangeSet set = or_abort([&] { return RangeSet::parse(ranges); });
  return sha1_of_ranges(phone, phone.storage.device(device).open_to_read(), set);
}

}  // namespace polyscript::phone
