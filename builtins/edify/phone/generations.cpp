#include "builtins/edify/phone/generations.h"

#include <fmt/core.h>

#include <algorithm>

#include "builtins/edify/phone/journal.h"
#include "builtins/edify/phone/words.h"
#include "core/source/text.h"

namespace polyscript::phone {
namespace {

// Functions that came and went together.
struct Family {
  std::string_view functions;  // Separated by spaces.
  std::string_view updaters;
};

constexpr Family kFamilies[] = {
    {"write_firmware_image", "Android 2.1 only"},
    {"set_perm set_perm_recursive", "Android 2.1 to 4.4"},
    {"write_raw_image", "Android 2.1 to 7"},
    {"package_extract_dir delete delete_recursive symlink", "Android 2.1 to 7, and LineageOS"},
    {"apply_patch apply_patch_check", "Android 2.1 to 9"},
    {"sha1_check", "Android 2.2 to 9"},
    {"read_file", "Android 2.2 and later"},
    {"retouch_binaries undo_retouch_binaries", "Android 4.0 only"},
    {"wipe_cache", "Android 4.1 and later"},
    {"rename", "Android 4.4 and later"},
    {"set_metadata set_metadata_recursive", "Android 4.4 to 7, and LineageOS"},
    {"collect_backup_data", "CyanogenMod for Android 4.4 and 5"},
    {"block_image_update block_image_verify range_sha1 wipe_block_device tune2fs enable_reboot "
     "set_stage get_stage reboot_now",
     "Android 5 and later"},
    {"check_first_block block_image_recover write_value", "Android 7 and later"},
    {"patch_partition patch_partition_check map_partition unmap_partition "
     "update_dynamic_partitions",
     "Android 10 and later"},
    {"add_slot_suffix", "Android 11 and later"},
};

// A compiler may build a shorter name from instructions, leaving no trace of it as text.
constexpr size_t kShortestSureName = 15;

bool includes(const Family& family, std::string_view function) {
  const std::vector<std::string_view> names = split(family.functions, ' ');
  return std::find(names.begin(), names.end(), function) != names.end();
}

bool has_text(std::string_view binary, std::string_view text) {
  return find_text(binary, text) != std::string_view::npos;
}

}  // namespace

std::string lack_in_updater(std::string_view binary, std::string_view function) {
  const auto* family = std::find_if(std::begin(kFamilies), std::end(kFamilies),
                                    [&](const Family& known) { return includes(known, function); });
  const bool is_known = family != std::end(kFamilies);
  // Every updater has package_extract_file, so without it the binary is packed, or is no updater.
  if ((!is_known && function.find('.') == std::string_view::npos) ||
      !has_text(binary, "package_extract_file")) {
    return "";
  }
  // The longest name of a family stands for those too short to look for.
  std::string_view witness = function;
  if (is_known && function.size() < kShortestSureName) {
    for (const std::string_view name : split(family->functions, ' ')) {
      witness = name.size() > witness.size() ? name : witness;
    }
  }
  if (witness.size() < kShortestSureName || has_text(binary, witness) ||
      has_text(binary, std::string(function) + '\0')) {
    return "";
  }
  return fmt::format(
      "the package's update-binary seems to lack this function, so a phone would stop with status "
      "6; it is in the updaters of {}",
      is_known ? family->updaters : "one vendor only");
}

std::string summary_of_generations(const std::vector<std::string>& functions) {
  std::string summary;
  for (const Family& family : kFamilies) {
    std::string used;
    for (const std::string& function : functions) {
      if (includes(family, function)) {
        used += (used.empty() ? "" : ", ") + function;
      }
    }
    if (!used.empty()) {
      summary += summary_line(summary.empty() ? "not in every updater" : "",
                              fmt::format("{}: {}", used, family.updaters));
    }
  }
  return summary;
}

}  // namespace polyscript::phone
