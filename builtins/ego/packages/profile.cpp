// The file is {"version": 1, "settings": {"key": "value", ...}}. It is read anew for each call,
// since other programs may be changing it. Members that this version does not know are kept.
#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <cerrno>

#include "builtins/ego/packages/files.h"
#include "builtins/ego/packages/json.h"
#include "builtins/ego/packages/member.h"
#include "core/source/text.h"

namespace polyscript::ego {
namespace {

constexpr std::string_view kFileName = "profile.json";
constexpr int64_t kVersion = 1;

// Nil if it is absent.
Value member_of(const Value& object, std::string_view name) {
  const Value* found = object.is(Tag::kMap) ? object.as_map().find(Value::string(name)) : nullptr;
  return found == nullptr ? Value::nil() : *found;
}

Map& settings_of(const Value& profile) { return member_of(profile, "settings").as_map(); }

void check_form(const Value& profile) {
  const Value version = member_of(profile, "version");
  if (version.is_int() && version.as_int() > kVersion) {
    fail("it is of version {}, which needs a newer polyscript", version.as_int());
  }
  if (!version.identical(Value::integer(kVersion)) ||
      !member_of(profile, "settings").is(Tag::kMap) ||
      !std::all_of(settings_of(profile).begin(), settings_of(profile).end(),
                   [](const Map::Entry& entry) { return entry.value.is_string(); })) {
    fail("it must have a \"version\" of {}, and strings as its \"settings\"", kVersion);
  }
}

Value load(const Call& call, const std::string& path) {
  Value profile = make_string_map(call.engine());
  try {
    profile = read_json(call.engine(), read_file(path));
    check_form(profile);
  } catch (const SystemError& error) {
    if (error.code() != ENOENT) {
      throw;
    }
    profile.as_map().slot(Value::string("version")) = Value::integer(kVersion);
    profile.as_map().slot(Value::string("settings")) = make_string_map(call.engine());
  } catch (ScriptError& error) {
    if (error.kind == ErrorKind::kRuntime) {
      error.message = fmt::format("cannot use the profile '{}': {}", path, error.message);
    }
    throw;
  }
  return profile;
}

// Held while one program reads, changes and replaces the file. The folder is locked, because the
// file is another after each change.
Descriptor lock_folder(const Call& call, const std::string& path) {
  constexpr double kRetrySeconds = 0.002;
  Descriptor folder = open_file(folder_of(path), O_RDONLY | O_DIRECTORY);
  while (::flock(folder.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    call.host().watchdog().wait(-1, kRetrySeconds);
  }
  return folder;
}

// An empty value removes the setting.
Value change(const Call& call, const Value& key, const Value& value) {
  return error_from(call, [&] {
    if (!is_valid_utf8(key.text()) || !is_valid_utf8(value.text())) {
      fail("a profile can only keep UTF-8 text");
    }
    const std::string path = call.host().storage_path(kFileName, true);
    const Descriptor lock = lock_folder(call, path);
    const Value profile = load(call, path);
    if (!value.text().empty()) {
      settings_of(profile).slot(key) = value;
    } else if (!settings_of(profile).erase(key)) {
      return;
    }
    replace_file(path, write_json(call.engine(), profile, JsonLayout{"", "  "}) + "\n");
  });
}

Value set(Call& call) { return change(call, Text(call, 0).value(), to_string(call[1])); }

Value remove(Call& call) { return change(call, Text(call, 0).value(), Value::string("")); }

Value get(Call& call) {
  const Value profile = load(call, call.host().storage_path(kFileName, false));
  const Value* value = settings_of(profile).find(Text(call, 0).value());
  return value == nullptr ? Value::string("") : *value;
}

Value keys(Call& call) {
  const Value profile = load(call, call.host().storage_path(kFileName, false));
  Value result = make_array(call.engine(), Tag::kString);
  for (const Map::Entry* entry : sorted_entries(settings_of(profile))) {
    result.as_array().push(entry->key);
  }
  return result;
}

constexpr Builtin kProfileMembers[] = {
    member("profile.Set(key, value)", set, kMaybeError, "Keeps a setting, as text, between runs.",
           Access::kStorage),
    member("profile.Get(key)", get, Tag::kString, "A setting, or \"\".", Access::kStorage),
    member("profile.Delete(key)", remove, kMaybeError, "Removes a setting if there is one.",
           Access::kStorage),
    member("profile.Keys()", keys, Tag::kArray, "The names of all settings, sorted.",
           Access::kStorage),
};

}  // namespace

constinit const BuiltinTable kProfilePackage = {kProfileMembers, "profile"};

}  // namespace polyscript::ego
