#include "builtins/edify/phone/patch_calls.h"

#include <fmt/core.h>

#include <algorithm>

#include "builtins/edify/phone/digest.h"
#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/patch.h"
#include "builtins/edify/phone/sizes.h"
#include "builtins/edify/phone/words.h"
#include "core/source/text.h"

namespace polyscript::phone {
namespace {

struct Image {
  struct Version {
    uint64_t bytes;
    std::string_view sha1;
  };

  std::string_view device;
  std::vector<Version> versions;  // By rising size.
};

bool names_image(std::string_view name) {
  return name.starts_with("EMMC:") || name.starts_with("MTD:");
}

Image parse_image(std::string_view name) {
  const std::vector<std::string_view> fields = split(name, ':');
  if (fields.size() % 2 != 0) {
    throw Failure(in_quotes(name) + " has a size without a digest");
  }
  Image image{fields[1]};
  for (size_t index = 2; index < fields.size(); index += 2) {
    image.versions.push_back({count_from(fields[index], "the image's size"), fields[index + 1]});
  }
  std::stable_sort(image.versions.begin(), image.versions.end(),
                   [](const auto& a, const auto& b) { return a.bytes < b.bytes; });
  return image;
}

Image::Version only_version(std::string_view name) {
  if (name.starts_with("EMMC:") && split(name, ':').size() == 4) {
    const Image::Version version = or_abort([&] { return parse_image(name).versions.front(); });
    if (version.sha1.size() == 40 && from_hex(version.sha1)) {
      return version;
    }
  }
  throw Abort(in_quotes(name) + " is not of the form EMMC:device:size:sha1");
}

// The beginning of a file, known by its digest.
struct Contents {
  SparseFile file;
  uint64_t bytes;
  std::string sha1;
};

std::string sha1_of_start(Phone& phone, const SparseFile& file, uint64_t bytes) {
  Digest digest;
  file.pour(0, bytes, [&](std::string_view piece) {
    phone.keep_going();
    digest.add(piece);
  });
  return to_hex(digest.finish());
}

Contents identify(Phone& phone, std::string_view name) {
  if (!names_image(name)) {
    SparseFile file = phone.storage.open_file(name);
    const uint64_t bytes = file.size();
    std::string sha1 = sha1_of_start(phone, file, bytes);
    return {std::move(file), bytes, std::move(sha1)};
  }
  const Image image = parse_image(name);
  SparseFile file = phone.storage.device(image.device).open_to_read();
  for (const Image::Version& version : image.versions) {
    check_size(version.bytes, std::max(kMaxBufferBytes, file.size()), "the image");
    if (equal_ignoring_case(sha1_of_start(phone, file, version.bytes), version.sha1)) {
      return {std::move(file), version.bytes, ascii_lower(version.sha1)};
    }
  }
  throw Failure(in_quotes(device_path(image.device)) + " holds none of the images expected");
}

bool is_already(Phone& phone, std::string_view target, std::string_view sha1, uint64_t bytes) {
  if (names_image(target)) {
    const std::string_view device = parse_image(target).device;
    if (source_mismatch(phone, fmt::format("EMMC:{}:{}:{}", device, bytes, sha1), {}).empty()) {
      return true;
    }
  }
  return source_mismatch(phone, target, {sha1}).empty();
}

}  // namespace

std::string source_mismatch(Phone& phone, std::string_view source,
                            const std::vector<std::string_view>& digests) {
  try {
    const std::string sha1 = identify(phone, source).sha1;
    const auto matches = [&](std::string_view digest) { return equal_ignoring_case(digest, sha1); };
    if (digests.empty() || std::any_of(digests.begin(), digests.end(), matches)) {
      return "";
    }
    return fmt::format("{} has the SHA-1 {}, which is none of those expected", in_quotes(source),
                       sha1);
  } catch (const std::runtime_error& error) {
    return error.what();
  }
}

void apply_patch(Phone& phone, std::string_view source, std::string_view target,
                 std::string_view target_sha1, uint64_t target_bytes,
                 const std::vector<PatchChoice>& patches) {
  target = target == "-" ? source : target;
  const std::string path =
      names_image(target) ? device_path(parse_image(target).device) : std::string(target);
  if (is_already(phone, target, target_sha1, target_bytes)) {
    phone.record({ActionKind::kVerify, path, "(already patched)"});
    return;
  }
  const Contents old = identify(phone, source);
  const auto choice = std::find_if(patches.begin(), patches.end(), [&](const PatchChoice& patch) {
    return equal_ignoring_case(patch.source_sha1, old.sha1);
  });
  if (choice == patches.end()) {
    throw Failure(
        fmt::format("no patch is for {}, whose SHA-1 is {}", in_quotes(source), old.sha1));
  }
  check_size(old.bytes, kMaxBufferBytes, "the source of the patch");
  std::string old_bytes(old.bytes, '\0');
  old.file.read(0, old_bytes.data(), old_bytes.size());
  const std::string result = patched(old_bytes, choice->load(), target_bytes);
  if (const std::string sha1 = sha1_of(result); !equal_ignoring_case(sha1, target_sha1)) {
    throw Failure(fmt::format("patching {} gives the SHA-1 {}, not {}", in_quotes(path), sha1,
                              printable(target_sha1)));
  }
  if (names_image(target)) {
    phone.storage.device(path).open_to_update().write(0, result);
  } else {
    MemoryReader contents(result);
    phone.storage.write_file(path, contents);
  }
  phone.record({ActionKind::kPatch,
                path,
                "(" + in_units(target_bytes) + ")",
                {{"bytes", target_bytes},
                 {"source", std::string(source)},
                 {"sha1", ascii_lower(target_sha1)}}});
}

std::string partition_mismatch(Phone& phone, std::string_view target, std::string_view source) {
  only_version(target);
  only_version(source);
  return source_mismatch(phone, target, {}).empty() ? "" : source_mismatch(phone, source, {});
}

void patch_partition(Phone& phone, std::string_view target, std::string_view source,
                     std::string_view patch) {
  const Image::Version wanted = only_version(target);
  apply_patch(phone, source, target, wanted.sha1, wanted.bytes,
              {{only_version(source).sha1, [&] { return std::string(patch); }}});
}

}  // namespace polyscript::phone
