#include "builtins/edify/phone/file_calls.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/words.h"
#include "core/source/text.h"

namespace polyscript::phone {
namespace {

constexpr Walk kNotThroughLink{.follow_last_link = false};
constexpr Walk kToNewName{.follow_last_link = false, .make_parents = true};

constexpr std::array kMetadataKeys = {"uid",   "gid",     "mode",        "dmode",
                                      "fmode", "selabel", "capabilities"};

uint64_t copy_entry(Phone& phone, std::string_view entry, std::string_view path, Walk walk) {
  const std::unique_ptr<Reader> contents = phone.package->open_entry(entry);
  WatchedReader watched(phone, *contents);
  return phone.storage.write_file(path, watched, walk);
}

// Decimal, octal with a leading 0, or hexadecimal with 0x.
bool is_c_number(std::string_view text) {
  const std::string terminated(text);
  char* end = nullptr;
  errno = 0;
  std::strtoull(terminated.c_str(), &end, 0);
  return !text.empty() && errno == 0 && end == terminated.c_str() + terminated.size();
}

std::string not_a_number(std::string_view key, std::string_view value) {
  return fmt::format("the {} {} is not a number", key, in_quotes(value));
}

bool exists(Phone& phone, std::string_view path, Walk walk) {
  return phone.storage.would_appear(path) ||
         or_abort([&] { return phone.storage.root().find(path, walk).has_value(); });
}

void complain_of_missing(Phone& phone, std::string_view path) {
  const std::string message = in_quotes(path) + " does not exist";
  if (!phone.has_run_program) {
    throw Abort(message);
  }
  phone.warn(message + ", unless a program that was not run here makes it");
}

// Keys outside kMetadataKeys are left out.
void record_metadata(Phone& phone, std::string_view path, const Metadata& values, bool recursive) {
  Action action{ActionKind::kPermissions, std::string(path), "", {{"recursive", recursive}}};
  for (const char* key : kMetadataKeys) {
    const auto last = std::find_if(values.rbegin(), values.rend(),
                                   [&](const auto& value) { return value.first == key; });
    if (last != values.rend()) {
      action.details.emplace_back(key, std::string(last->second));
      action.brief += fmt::format("{}{}={}", action.brief.empty() ? "" : " ", key, last->second);
    }
  }
  action.brief = fmt::format("({}{})", recursive ? "recursively " : "", action.brief);
  phone.record(std::move(action));
}

}  // namespace

void extract_file(Phone& phone, std::string_view entry, std::string_view destination) {
  const uint64_t bytes = copy_entry(phone, entry, destination, {});
  phone.record({ActionKind::kWrite,
                std::string(destination),
                "(" + in_units(bytes) + ")",
                {{"bytes", bytes}, {"entry", std::string(entry)}}});
}

void extract_folder(Phone& phone, std::string_view folder, std::string_view destination) {
  if (folder.starts_with('/')) {
    throw Failure(
        fmt::format("the package's directory {} must not begin with /", in_quotes(folder)));
  }
  if (!destination.starts_with('/')) {
    throw Failure(fmt::format("the destination {} must begin with /", in_quotes(destination)));
  }
  const std::string prefix = folder.empty() ? "" : std::string(trim(folder, "/")) + "/";
  const std::vector<std::string> entries = phone.package->names_starting_with(prefix);
  if (entries.empty()) {
    phone.warn("the package has no files under " + in_quotes(prefix));
  }
  std::vector<std::string> files;
  uint64_t bytes = 0;
  const auto record_files = [&] {
    if (!files.empty()) {
      phone.record({ActionKind::kWrite,
                    std::string(destination),
                    fmt::format("({}, {})", count_of(files.size(), "file"), in_units(bytes)),
                    {{"bytes", bytes}, {"entry", prefix}, {"files", files}}});
    }
  };
  try {
    for (const std::string& entry : entries) {
      const std::string_view below = std::string_view(entry).substr(prefix.size());
      const std::string path = join_path(destination, trim_start(below, "/"));
      bytes += copy_entry(phone, entry, path, {.make_parents = true});
      files.push_back(path);
    }
  } catch (...) {
    record_files();
    throw;
  }
  record_files();
}

void write_value(Phone& phone, std::string_view text, std::string_view path) {
  MemoryReader contents(text);
  const uint64_t bytes = phone.storage.write_file(path, contents);
  phone.record(
      {ActionKind::kWrite, std::string(path), "(" + in_units(bytes) + ")", {{"bytes", bytes}}});
}

bool delete_path(Phone& phone, std::string_view path, bool recursive) {
  try {
    const std::optional<Place> place = phone.storage.root().find(path, kNotThroughLink);
    const bool removable = place && (recursive || place->kind() != Place::Kind::kFolder);
    if (removable) {
      place->remove();
    }
    phone.record({ActionKind::kDelete,
                  std::string(path),
                  removable ? "" : (place ? "(a directory, so left)" : "(was not there)"),
                  {{"recursive", recursive}, {"removed", removable}}});
    return removable;
  } catch (const std::runtime_error& error) {
    phone.warn(error.what());
    return false;
  }
}

void rename_path(Phone& phone, std::string_view from, std::string_view to) {
  or_abort([&] {
    const Root& root = phone.storage.root();
    if (const std::optional<Place> source = root.find(from, kNotThroughLink)) {
      source->move_to(root.resolve(to, kToNewName));
      phone.record({ActionKind::kRename,
                    std::string(from),
                    "to " + std::string(to),
                    {{"to", std::string(to)}}});
    } else if (!root.find(to, kNotThroughLink)) {
      throw Failure(fmt::format("neither {} nor {} exists", in_quotes(from), in_quotes(to)));
    }
  });
}

void make_link(Phone& phone, std::string_view target, std::string_view link) {
  or_abort([&] { phone.storage.root().resolve(link, kToNewName).make_link(target); });
  phone.record({ActionKind::kLink,
                std::string(link),
                "-> " + std::string(target),
                {{"target", std::string(target)}}});
}

std::string file_property(Phone& phone, std::string_view path, std::string_view key) {
  const Properties properties =
      parse_properties(or_abort([&] { return phone.storage.read_file(path); }));
  const auto found = properties.find(key);
  return found == properties.end() ? "" : found->second;
}

void set_permissions(Phone& phone, std::string_view path, const Metadata& values, bool recursive) {
  for (const auto& [key, value] : values) {
    if (!is_c_number(value)) {
      throw Abort(not_a_number(key, value));
    }
  }
  if (exists(phone, path, {.follow_last_link = !recursive})) {
    record_metadata(phone, path, values, recursive);
  } else if (!recursive) {
    complain_of_missing(phone, path);
  }
}

void set_metadata(Phone& phone, std::string_view path, const Metadata& values, bool recursive) {
  if (!exists(phone, path, kNotThroughLink)) {
    complain_of_missing(phone, path);
    return;
  }
  Metadata accepted;
  for (const auto& [key, value] : values) {
    if (std::find(kMetadataKeys.begin(), kMetadataKeys.end(), key) == kMetadataKeys.end()) {
      phone.warn("ignoring the unknown key " + in_quotes(key));
    } else if (key == "selabel" ? value.empty() : !is_c_number(value)) {
      phone.warn(key == "selabel" ? "the selabel is empty" : not_a_number(key, value));
    } else {
      accepted.emplace_back(key, value);
    }
  }
  record_metadata(phone, path, accepted, recursive);
}

}  // namespace polyscript::phone
