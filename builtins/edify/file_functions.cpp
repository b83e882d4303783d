// Updater functions on files and properties.
#include <algorithm>
#include "builtins/edify/blob.h"
#include "builtins/edify/phone/digest.h"
#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/file_calls.h"
#include "builtins/edify/phone/sizes.h"
#include "builtins/edify/phone/words.h"
#include "builtins/edify/updater_call.h"
#include "core/source/text.h"

namespace polyscript::edify {
namespace {

Value entry_as_blob(const phone::Package& package, std::string_view name) {
  const std::unique_ptr<phone::Reader> reader = package.open_entry(name);
  const uint64_t size = package.require(name).size;
  phone::check_size(size, phone::kMaxBufferBytes, ("the entry " + phone::in_quotes(name)).c_str());
  Value bytes = String::uninitialised(size);
  if (reader->read(bytes.as_string().bytes(), size) != size) {
    throw phone::Failure(phone::in_quotes(name) + " changed while it was read");
  }
  return make_native<Blob>(std::move(bytes));
}

Value package_extract_file(const UpdaterCall& call) {
  if (call.count() == 1) {
    return phone::or_abort([&] { return entry_as_blob(*call.phone.package, call.text(0)); });
  }
  phone::extract_file(call.phone, call.text(0), call.text(1));
  return success();
}

Value package_extract_dir(const UpdaterCall& call) {
  phone::extract_folder(call.phone, call.text(0), call.text(1));
  return success();
}

template <bool kRecursive>
Value delete_paths(const UpdaterCall& call) {
  int64_t removed = 0;
  for (const std::string_view path : call.texts()) {
    removed += phone::delete_path(call.phone, path, kRecursive) ? 1 : 0;
  }
  return String::decimal(removed);
}

Value rename(const UpdaterCall& call) {
  phone::rename_path(call.phone, call.filled_text(0, "the old name"),
                     call.filled_text(1, "the new name"));
  return call[1];
}

Value symlink(const UpdaterCall& call) {
  const std::string_view target = call.text(0);
  for (const std::string_view link : call.texts(1)) {
    phone::make_link(call.phone, target, link);
  }
  return success();
}

Value set_permissions(const UpdaterCall& call, std::initializer_list<const char*> keys,
                      bool recursive) {
  phone::Metadata values;
  for (const char* key : keys) {
    values.emplace_back(key, call.text(values.size()));
  }
  for (const std::string_view path : call.texts(values.size())) {
    phone::set_permissions(call.phone, path, values, recursive);
  }
  return Value::string("");
}

Value set_perm(const UpdaterCall& call) {
  return set_permissions(call, {"uid", "gid", "mode"}, false);
}

Value set_perm_recursive(const UpdaterCall& call) {
  return set_permissions(call, {"uid", "gid", "dmode", "fmode"}, true);
}

template <bool kRecursive>
Value set_metadata(const UpdaterCall& call) {
  if (call.count() % 2 == 0) {
    throw phone::Abort(
        fmt::format("the key {} has no value", phone::in_quotes(call.text(call.count() - 1))));
  }
  phone::Metadata values;
  for (size_t position = 1; position < call.count(); position += 2) {
    values.emplace_back(call.text(position), call.text(position + 1));
  }
  phone::set_metadata(call.phone, call.text(0), values, kRecursive);
  return Value::string("");
}

Value read_file(const UpdaterCall& call) {
  return Value::string(call.phone.storage.read_file(call.text(0)));
}

Value write_value(const UpdaterCall& call) {
  phone::write_value(call.phone, call.text(0), call.text(1));
  return success();
}

Value sha1_check(const UpdaterCall& call) {
  const std::string sha1 = phone::sha1_of(call.data(0));
  const std::vector<std::string_view> digests = call.texts(1);
  const auto match = std::find_if(digests.begin(), digests.end(), [&](std::string_view digest) {
    return equal_ignoring_case(digest, sha1);
  });
  if (digests.empty()) {
    return Value::string(sha1);
  }
  return Value::string(match == digests.end() ? "" : *match);
}

Value getprop(const UpdaterCall& call) { return Value::string(call.phone.property(call.text(0))); }

Value file_getprop(const UpdaterCall& call) {
  return Value::string(phone::file_property(call.phone, call.text(0), call.text(1)));
}

constexpr Builtin kFileEntries[] = {
    {.name = "package_extract_file",
     .arity = {1, 2},
     .usage = "package_extract_file(entry[, destination])",
     .help = "Writes an entry of the package to a file or block device, or gives it as a blob.",
     .run = on_phone<package_extract_file>,
     .needs = Access::kFiles},
    {.name = "package_extract_dir",
     .arity = {2, 2},
     .usage = "package_extract_dir(directory, destination)",
     .help = "Copies the files below a directory of the package.",
     .run = on_phone<package_extract_dir>,
     .needs = Access::kFiles},
    {.name = "delete",
     .arity = {0, Arity::kAny},
     .usage = "delete(path, ...)",
     .help = "Removes files and links, and gives their number.",
     .run = on_phone<delete_paths<false>>,
     .needs = Access::kFiles},
    {.name = "delete_recursive",
     .arity = {0, Arity::kAny},
     .usage = "delete_recursive(path, ...)",
     .help = "Removes directories with their contents, and gives their number.",
     .run = on_phone<delete_paths<true>>,
     .needs = Access::kFiles},
    {.name = "rename",
     .arity = {2, 2},
     .usage = "rename(from, to)",
     .help = "Moves a file or directory.",
     .run = on_phone<rename>,
     .needs = Access::kFiles},
    {.name = "symlink",
     .arity = {1, Arity::kAny},
     .usage = "symlink(target, link, ...)",
     .help = "Makes links to the target.",
     .run = on_phone<symlink>,
     .needs = Access::kFiles},
    {.name = "set_perm",
     .arity = {4, Arity::kAny},
     .usage = "set_perm(uid, gid, mode, path, ...)",
     .help = "Records owners and a mode for paths that must exist.",
     .run = on_phone<set_perm>,
     .needs = Access::kFiles},
    {.name = "set_perm_recursive",
     .arity = {5, Arity::kAny},
     .usage = "set_perm_recursive(uid, gid, dirmode, filemode, path, ...)",
     .help = "Records owners and modes for whole trees.",
     .run = on_phone<set_perm_recursive>,
     .needs = Access::kFiles},
    {.name = "set_metadata",
     .arity = {1, Arity::kAny},
     .usage = "set_metadata(path, key, value, ...)",
     .help = "Records owners, mode, label and capabilities for a path that must exist.",
     .run = on_phone<set_metadata<false>>,
     .needs = Access::kFiles},
    {.name = "set_metadata_recursive",
     .arity = {1, Arity::kAny},
     .usage = "set_metadata_recursive(path, key, value, ...)",
     .help = "Records owners, modes, label and capabilities for a whole tree.",
     .run = on_phone<set_metadata<true>>,
     .needs = Access::kFiles},
    {.name = "read_file",
     .arity = {1, 1},
     .usage = "read_file(path)",
     .help = "The contents of a file or block device.",
     .run = on_phone<read_file>,
     .needs = Access::kFiles},
    {.name = "write_value",
     .arity = {2, 2},
     .usage = "write_value(text, path)",
     .help = "Replaces the contents of a file.",
     .run = on_phone<write_value>,
     .needs = Access::kFiles},
    {.name = "sha1_check",
     .arity = {1, Arity::kAny},
     .usage = "sha1_check(data[, digest, ...])",
     .help = "The SHA-1 of a string or blob, or the first of the digests that matches it.",
     .run = on_phone<sha1_check>},
    {.name = "getprop",
     .arity = {1, 1},
     .usage = "getprop(key)",
     .help = "A system property, as given by --prop or --props.",
     .run = on_phone<getprop>},
    {.name = "file_getprop",
     .arity = {2, 2},
     .usage = "file_getprop(path, key)",
     .help = "A value from a file of KEY=VALUE lines.",
     .run = on_phone<file_getprop>,
     .needs = Access::kFiles},
};

}  // namespace

constinit const BuiltinTable kFileFunctions{kFileEntries};

}  // namespace polyscript::edify
