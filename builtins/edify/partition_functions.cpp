// Updater functions on partitions: mounting, images, patches and block updates.
#include "builtins/edify/phone/block_update.h"
#include "builtins/edify/phone/dynamic_partitions.h"
#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/image_calls.h"
#include "builtins/edify/phone/mounts.h"
#include "builtins/edify/phone/patch_calls.h"
#include "builtins/edify/phone/words.h"
#include "builtins/edify/updater_call.h"

namespace polyscript::edify {
namespace {

// From Android 2.3 the location follows two types, the file system's and the partition's. Every
// argument must be a string, even one that the simulator has no use for.
size_t location_position(const UpdaterCall& call, bool has_two_types) {
  call.texts();
  call.filled_text(0, "the type");
  if (has_two_types) {
    call.filled_text(1, "the partition type");
  }
  const size_t position = has_two_types ? 2 : 1;
  call.filled_text(position, "the location");
  return position;
}

Value mount(const UpdaterCall& call) {
  const size_t location = location_position(call, call.count() > 3);
  phone::mount(call.phone, call.text(0), call.text(location),
               call.filled_text(location + 1, "the mount point"));
  return call[location + 1];
}

Value is_mounted(const UpdaterCall& call) {
  const bool mounted = phone::is_mounted(call.phone, call.filled_text(0, "the mount point"));
  return mounted ? call[0] : Value::string("");
}

Value unmount(const UpdaterCall& call) {
  phone::unmount(call.phone, call.filled_text(0, "the mount point"));
  return call[0];
}

Value format(const UpdaterCall& call) {
  const size_t location = location_position(call, call.count() > 2);
  phone::format(call.phone, call.text(0), call.text(location),
                call.count() == 5 ? call.filled_text(4, "the mount point") : "");
  return call[location];
}

Value write_raw_image(const UpdaterCall& call) {
  const std::string_view partition = call.text(1);
  if (call.is_blob(0)) {
    phone::MemoryReader image(call.data(0));
    phone::write_image(call.phone, image, partition);
  } else {
    phone::FileReader image(call.phone.storage.open_file(call.text(0)));
    phone::write_image(call.phone, image, partition);
  }
  return call[1];
}

Value wipe_block_device(const UpdaterCall& call) {
  phone::wipe_device(call.phone, call.text(0), call.byte_count(1));
  return success();
}

Value add_slot_suffix(const UpdaterCall& call) {
  const std::string_view text = call.text(0);
  return String::join(text, call.phone.property("ro.boot.slot_suffix"));
}

Value set_stage(const UpdaterCall& call) {
  phone::set_stage(call.phone, call.text(0), call.text(1));
  return call[0];
}

Value get_stage(const UpdaterCall& call) {
  return Value::string(phone::get_stage(call.phone, call.text(0)));
}

Value verified(const UpdaterCall& call, std::string_view subject, const std::string& mismatch) {
  if (!mismatch.empty()) {
    throw phone::Failure(mismatch);
  }
  call.phone.record({phone::ActionKind::kVerify, std::string(subject)});
  return success();
}

Value apply_patch_check(const UpdaterCall& call) {
  return verified(call, call.text(0),
                  phone::source_mismatch(call.phone, call.text(0), call.texts(1)));
}

Value apply_patch_space(const UpdaterCall& call) {
  call.byte_count(0);
  return success();
}

// Android 2.1 has one string "sha1:path" where later versions have a digest and a blob.
std::vector<phone::PatchChoice> patch_choices(const UpdaterCall& call) {
  std::vector<phone::PatchChoice> choices;
  for (size_t position = 4; position < call.count(); ++position) {
    std::string_view text = call.text(position);
    const bool has_blob = position + 1 < call.count() && call.is_blob(position + 1);
    if (has_blob) {
      choices.push_back({text, [patch = call.data(++position)] { return std::string(patch); }});
    } else if (text.find(':') != std::string_view::npos) {
      const std::string_view sha1 = phone::take_until(text, ':');
      choices.push_back({sha1, [&call, text] { return call.phone.storage.read_file(text); }});
    } else {
      throw phone::Abort(
          fmt::format("the digest {} must be followed by a blob from package_extract_file",
                      phone::in_quotes(text)));
    }
  }
  return choices;
}

Value apply_patch(const UpdaterCall& call) {
  phone::apply_patch(call.phone, call.text(0), call.text(1), call.text(2), call.byte_count(3),
                     patch_choices(call));
  return success();
}

Value patch_partition_check(const UpdaterCall& call) {
  return verified(call, call.text(1),
                  phone::partition_mismatch(call.phone, call.text(0), call.text(1)));
}

Value patch_partition(const UpdaterCall& call) {
  phone::patch_partition(call.phone, call.text(0), call.text(1),
                         phone::or_abort([&] { return call.blob(2, "the patch"); }));
  return success();
}

template <bool kVerifyOnly>
Value block_image(const UpdaterCall& call) {
  phone::BlockUpdate update{.device = call.text(0),
                            .new_entry = call.text(2),
                            .patch_entry = call.text(3),
                            .verify_only = kVerifyOnly};
  update.list = call.blob(1, "the transfer list");
  phone::run_block_update(call.phone, update);
  return success();
}

Value range_sha1(const UpdaterCall& call) {
  return Value::string(phone::range_sha1(call.phone, call.text(0), call.text(1)));
}

Value check_first_block(const UpdaterCall& call) {
  call.phone.storage.device(call.text(0));
  return success();
}

Value block_image_recover(const UpdaterCall& call) {
  throw phone::Failure(fmt::format("error correction is not simulated, so {} stays as it is",
                                   phone::in_quotes(call.texts().front())));
}

Value map_partition(const UpdaterCall& call) {
  return Value::string(phone::map_partition(call.phone, call.text(0)));
}

Value unmap_partition(const UpdaterCall& call) {
  call.text(0);
  return success();
}

Value update_dynamic_partitions(const UpdaterCall& call) {
  if (call.count() == 2) {
    call.blob(1, "the empty table");
  }
  phone::update_dynamic_partitions(call.phone, call.blob(0, "the operation list"));
  return success();
}

constexpr Builtin kPartitionEntries[] = {
    {.name = "mount",
     .arity = {3, 5},
     .usage = "mount([fs, ]kind, location, point[, options])",
     .help = "Notes a block device as mounted, and gives the point.",
     .run = on_phone<mount>,
     .needs = Access::kFiles},
    {.name = "is_mounted",
     .arity = {1, 1},
     .usage = "is_mounted(point)",
     .help = "The point if something is mounted there.",
     .run = on_phone<is_mounted>,
     .needs = Access::kFiles},
    {.name = "unmount",
     .arity = {1, 1},
     .usage = "unmount(point)",
     .help = "Ends a mount, and gives the point.",
     .run = on_phone<unmount>,
     .needs = Access::kFiles},
    {.name = "format",
     .arity = {2, 5},
     .usage = "format([fs, ]kind, location[, size[, point]])",
     .help = "Empties the directory where a block device is mounted.",
     .run = on_phone<format>,
     .needs = Access::kFiles},
    {.name = "write_raw_image",
     .arity = {2, 2},
     .usage = "write_raw_image(file_or_blob, partition)",
     .help = "Writes an image to the start of a partition.",
     .run = on_phone<write_raw_image>,
     .needs = Access::kFiles},
    {.name = "wipe_block_device",
     .arity = {2, 2},
     .usage = "wipe_block_device(device, length)",
     .help = "Fills the start of a block device with zeros.",
     .run = on_phone<wipe_block_device>,
     .needs = Access::kFiles},
    {.name = "add_slot_suffix",
     .arity = {1, 1},
     .usage = "add_slot_suffix(text)",
     .help = "Appends the property ro.boot.slot_suffix.",
     .run = on_phone<add_slot_suffix>},
    {.name = "set_stage",
     .arity = {2, 2},
     .usage = "set_stage(device, text)",
     .help = "Stores the stage of a two-step update.",
     .run = on_phone<set_stage>,
     .needs = Access::kFiles},
    {.name = "get_stage",
     .arity = {1, 1},
     .usage = "get_stage(device)",
     .help = "The stage that set_stage stored.",
     .run = on_phone<get_stage>,
     .needs = Access::kFiles},
    {.name = "apply_patch_check",
     .arity = {1, Arity::kAny},
     .usage = "apply_patch_check(source[, sha1, ...])",
     .help = "Whether a file or image is readable and has one of the digests.",
     .run = on_phone<apply_patch_check>,
     .needs = Access::kFiles},
    {.name = "apply_patch_space",
     .arity = {1, 1},
     .usage = "apply_patch_space(bytes)",
     .help = "Whether /cache has room, which it always does.",
     .run = on_phone<apply_patch_space>},
    {.name = "apply_patch",
     .arity = {5, Arity::kAny},
     .usage = "apply_patch(source, target, sha1, size, old_sha1, patch, ...)",
     .help = "Patches a file or image with the patch that fits its digest.",
     .run = on_phone<apply_patch>,
     .needs = Access::kFiles},
    {.name = "patch_partition_check",
     .arity = {2, 2},
     .usage = "patch_partition_check(target, source)",
     .help = "Whether a partition holds the new image or the old one.",
     .run = on_phone<patch_partition_check>,
     .needs = Access::kFiles},
    {.name = "patch_partition",
     .arity = {3, 3},
     .usage = "patch_partition(target, source, patch)",
     .help = "Patches the image in a partition.",
     .run = on_phone<patch_partition>,
     .needs = Access::kFiles},
    {.name = "block_image_update",
     .arity = {4, 4},
     .usage = "block_image_update(device, list, new_entry, patch_entry)",
     .help = "Runs a transfer list on a block device.",
     .run = on_phone<block_image<false>>,
     .needs = Access::kFiles},
    {.name = "block_image_verify",
     .arity = {4, 4},
     .usage = "block_image_verify(device, list, new_entry, patch_entry)",
     .help = "Checks the sources of a transfer list, writing nothing.",
     .run = on_phone<block_image<true>>,
     .needs = Access::kFiles},
    {.name = "range_sha1",
     .arity = {2, 2},
     .usage = "range_sha1(device, ranges)",
     .help = "The SHA-1 of some blocks of a device.",
     .run = on_phone<range_sha1>,
     .needs = Access::kFiles},
    {.name = "check_first_block",
     .arity = {1, 1},
     .usage = "check_first_block(device)",
     .help = "Whether the block device exists.",
     .run = on_phone<check_first_block>,
     .needs = Access::kFiles},
    {.name = "block_image_recover",
     .arity = {2, 2},
     .usage = "block_image_recover(device, ranges)",
     .help = "Always fails: error correction is not simulated.",
     .run = on_phone<block_image_recover>},
    {.name = "map_partition",
     .arity = {1, 1},
     .usage = "map_partition(name)",
     .help = "The block device of a logical partition.",
     .run = on_phone<map_partition>,
     .needs = Access::kFiles},
    {.name = "unmap_partition",
     .arity = {1, 1},
     .usage = "unmap_partition(name)",
     .help = "Succeeds and changes nothing.",
     .run = on_phone<unmap_partition>},
    {.name = "update_dynamic_partitions",
     .arity = {1, 2},
     .usage = "update_dynamic_partitions(operations[, empty_table])",
     .help = "Adds, resizes and removes logical partitions: all of the list or nothing.",
     .run = on_phone<update_dynamic_partitions>,
     .needs = Access::kFiles},
};

}  // namespace

constinit const BuiltinTable kPartitionFunctions{kPartitionEntries};

}  // namespace polyscript::edify
