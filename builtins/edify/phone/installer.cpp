#include "builtins/edify/phone/installer.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "builtins/edify/phone/words.h"
#include "core/host/files.h"
#include "core/source/text.h"

namespace polyscript::phone {
namespace {

constexpr uint64_t kMaxUpdaterBytes = uint64_t{32} << 20;

// The binary only informs hints, so one that cannot be read counts as absent.
std::string start_of_binary(const Package& package, uint64_t bytes) {
  try {
    return package.find(kBinaryEntry) ? package.open_entry(kBinaryEntry)->take(bytes) : "";
  } catch (const std::runtime_error&) {
    return "";
  }
}

}  // namespace

std::string why_no_script(const Package& package) {
  if (package.find("payload.bin")) {
    return "this is an A/B package: update_engine installs its payload.bin, and it has no edify "
           "script to run";
  }
  const std::string missing = fmt::format("the package has no {}", kScriptEntry);
  for (const std::string& name : package.names_starting_with("")) {
    std::string plain = ascii_lower(name);
    std::replace(plain.begin(), plain.end(), '\\', '/');
    if (name.ends_with(kScriptEntry)) {
      return fmt::format("{}, but it has {}: zip the folder's contents, not the folder", missing,
                         in_quotes(name));
    }
    if (file_name_of(plain).starts_with("updater-script")) {
      return fmt::format("{}, but it has {}: the name must match exactly", missing,
                         in_quotes(name));
    }
    if (file_name_of(plain) == "update-script") {
      return fmt::format("{}; its {} is in amend, the language that edify replaced", missing,
                         in_quotes(name));
    }
  }
  return has_shell_installer(package)
             ? missing + "; its update-binary is a shell script, which is never run here"
             : missing;
}

bool has_shell_installer(const Package& package) { return start_of_binary(package, 2) == "#!"; }

std::string bundled_updater(const Package& package) {
  const std::string binary = start_of_binary(package, kMaxUpdaterBytes);
  return binary.starts_with("\177ELF") && binary.size() < kMaxUpdaterBytes ? binary : "";
}

}  // namespace polyscript::phone
