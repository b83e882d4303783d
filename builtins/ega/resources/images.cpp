#include "builtins/ega/resources/images.h"

#include <algorithm>

#include "core/host/files.h"

namespace polyscript::resources {
namespace {

constexpr size_t kDirectoryHeaderSize = 6;
constexpr size_t kGroupRowSize = 14;
constexpr size_t kFileRowSize = 16;
constexpr size_t kHotSpotSize = 4;

struct Picture {
  uint32_t width = 0;
  uint32_t height = 0;
  uint16_t depth = 0;
  size_t header_size = 0;  // Of a bitmap, with its masks and palette.
};

Picture measure_bitmap(std::string_view data) {
  constexpr uint32_t kCoreHeaderSize = 12;
  constexpr uint32_t kInfoHeaderSize = 40;
  constexpr uint32_t kThreeMasks = 3;
  constexpr uint32_t kFourMasks = 6;
  Reader reader(data, "the image");
  const uint32_t header_size = reader.u32();
  const bool is_core = header_size == kCoreHeaderSize;
  Picture picture;
  picture.width = is_core ? reader.u16() : reader.u32();
  picture.height = is_core ? reader.u16() : reader.u32();
  reader.u16();
  picture.depth = reader.u16();
  size_t colours = picture.depth >= 1 && picture.depth <= 8 ? size_t{1} << picture.depth : 0;
  size_t masks = 0;
  if (header_size >= kInfoHeaderSize) {
    const uint32_t compression = reader.u32();
    reader.bytes(12);
    const uint32_t colours_used = reader.u32();
    colours = colours_used != 0 ? colours_used : colours;
    if (header_size == kInfoHeaderSize) {
      masks = compression == kThreeMasks ? 3 : compression == kFourMasks ? 4 : 0;
    }
  }
  picture.header_size = header_size + 4 * masks + colours * (is_core ? 3 : 4);
  return picture;
}

Picture measure_icon_image(std::string_view data) {
  if (data.starts_with("\x89PNG")) {
    Reader reader(data, "the image", 16);
    const uint32_t width = __builtin_bswap32(reader.u32());
    return {.width = width, .height = __builtin_bswap32(reader.u32()), .depth = 32};
  }
  Picture picture = measure_bitmap(data);
  picture.height /= 2;  // The mask counts as more rows.
  return picture;
}

// Width, height, colour count and a reserved byte. 0 stands for 256 and more.
std::string size_fields(const Picture& picture) {
  const auto field = [](uint32_t value) { return static_cast<char>(value < 256 ? value : 0); };
  const bool has_few_colours = picture.depth >= 1 && picture.depth < 8;
  return {field(picture.width), field(picture.height),
          field(has_few_colours ? 1U << picture.depth : 0), 0};
}

struct FileImage {
  std::string format;
  std::string_view data;
};

// A cursor resource begins with its hot spot, which a .cur file keeps in its directory.
FileImage cursor_image(std::string_view data, std::string_view group_format) {
  const std::string_view hot_spot = Reader(data, "the image").bytes(kHotSpotSize);
  data.remove_prefix(kHotSpotSize);
  Picture picture;
  if (group_format.empty()) {
    picture = measure_icon_image(data);
  } else {
    Reader reader(group_format, "the group");
    picture.width = reader.u16();
    picture.height = reader.u16() / 2;
  }
  return {size_fields(picture).append(hot_spot), data};
}

// `group_format` is empty for an image taken on its own.
FileImage file_image(const Entry& image, std::string_view group_format) {
  if (image.first.type == kCursorImage) {
    return cursor_image(image.second, group_format);
  }
  std::string format(group_format);
  if (format.empty()) {
    const Picture picture = measure_icon_image(image.second);
    format = size_fields(picture);
    put_u16(format, 1);
    put_u16(format, picture.depth);
  }
  return {format, image.second};
}

std::vector<FileImage> file_images(const ResourceSet& set, const Entry& entry) {
  if (!is_group(entry.first)) {
    return {file_image(entry, "")};
  }
  std::vector<FileImage> images;
  for (const GroupMember& member : members_of(set, entry)) {
    if (member.image == nullptr) {
      throw ResourceError("the group's image " + std::to_string(member.number) + " is missing");
    }
    images.push_back(file_image(*member.image, member.format));
  }
  if (images.empty()) {
    throw ResourceError("the group is empty or malformed");
  }
  return images;
}

}  // namespace

bool is_group(const Key& key) { return key.type == kIconGroup || key.type == kCursorGroup; }

uint16_t image_type_of(const Key& group) {
  return group.type == kIconGroup ? kIconImage : kCursorImage;
}

std::vector<GroupMember> members_of(const ResourceSet& set, const Entry& group) {
  const auto& [key, data] = group;
  if (!is_group(key) || data.size() < kDirectoryHeaderSize) {
    return {};
  }
  Reader reader(data, "the group", kDirectoryHeaderSize - 2);
  const size_t count = reader.u16();
  if (count * kGroupRowSize > reader.remaining()) {
    return {};
  }
  std::vector<GroupMember> members(count);
  for (GroupMember& member : members) {
    member.format = reader.bytes(8);
    member.claimed_size = reader.u32();
    member.number_offset = reader.offset();
    member.number = reader.u16();
    member.image = first_match(set, {image_type_of(key), member.number, key.language});
    if (member.image == nullptr) {
      member.image = first_match(set, {image_type_of(key), member.number});
    }
  }
  return members;
}

std::string icon_file(const ResourceSet& set, const Entry& entry) {
  const std::vector<FileImage> images = file_images(set, entry);
  const Id& type = entry.first.type;
  std::string file;
  put_u16(file, 0);
  put_u16(file, type == kIconGroup || type == kIconImage ? 1 : 2);
  put_u16(file, images.size());
  size_t offset = kDirectoryHeaderSize + images.size() * kFileRowSize;
  for (const FileImage& image : images) {
    file += image.format;
    put_u32(file, image.data.size());
    put_u32(file, offset);
    offset += image.data.size();
  }
  if (offset > kMaxFileBytes) {
    throw ResourceError("the group's images are too large for one file");
  }
  for (const FileImage& image : images) {
    file += image.data;
  }
  return file;
}

std::string bitmap_file(std::string_view bitmap) {
  constexpr size_t kFileHeaderSize = 14;
  constexpr size_t kLongestFieldsRead = 36;
  // A damaged bitmap is still worth having, so missing fields count as zero.
  std::string fields(bitmap.substr(0, kLongestFieldsRead));
  fields.resize(kLongestFieldsRead);
  std::string file = "BM";
  put_u32(file, kFileHeaderSize + bitmap.size());
  put_u32(file, 0);
  put_u32(file, kFileHeaderSize + std::min(measure_bitmap(fields).header_size, bitmap.size()));
  return file.append(bitmap);
}

}  // namespace polyscript::resources
