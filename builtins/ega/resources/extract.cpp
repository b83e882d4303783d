#include "builtins/ega/resources/extract.h"

#include <fmt/core.h>

#include <algorithm>

#include "builtins/ega/resources/images.h"
#include "core/source/text.h"

namespace polyscript::resources {
namespace {

struct FileType {
  uint16_t number;
  std::u16string_view text;
  std::string_view kind;
  std::string_view extension;
};

constexpr FileType kFileTypes[] = {
    {kBitmap, u"", "Bitmap", "bmp"},
    {kMenu, u"", "Menu", "bin"},
    {kDialog, u"", "Dialog", "bin"},
    {kAccelerators, u"", "Accel", "bin"},
    {kRawData, u"", "RCData", "bin"},
    {kCursorGroup, u"", "Cursor", "cur"},
    {kIconGroup, u"", "Icon", "ico"},
    {kVersion, u"", "Version", "bin"},
    {kAnimatedCursor, u"", "AniCursor", "ani"},
    {kAnimatedIcon, u"", "AniIcon", "ani"},
    {kHtml, u"", "Html", "html"},
    {kManifest, u"", "Manifest", "manifest"},
    {0, u"PNG", "Png", "png"},
    {0, u"GIF", "Gif", "gif"},
    {0, u"JPEG", "Jpeg", "jpg"},
    {0, u"TIFF", "Tiff", "tif"},
};

// Keys come from files of any origin. The result suits both Linux and Windows, and two of them
// fit in one file name.
std::string name_part(const Id& id) {
  constexpr size_t kMaxBytes = 100;
  std::string part = id.to_string();
  size_t length = std::min(part.size(), kMaxBytes);
  while (length < part.size() && is_continuation_byte(part[length])) {
    --length;
  }
  part.resize(length);
  const auto is_unfit = [](char c) {
    return (c >= 0 && c < ' ') || std::string_view("\"*/:<>?\\|\x7F").find(c) != std::string::npos;
  };
  std::replace_if(part.begin(), part.end(), is_unfit, '_');
  return part;
}

}  // namespace

std::string extracted_name(const Key& key) {
  const std::string prefix = key.language == 0 ? "" : std::to_string(key.language) + "_";
  for (const FileType& type : kFileTypes) {
    if (type.number == key.type.number && type.text == key.type.text) {
      return fmt::format("{}{}_{}.{}", prefix, type.kind, name_part(key.name), type.extension);
    }
  }
  return fmt::format("{}{}_{}.bin", prefix, name_part(key.type), name_part(key.name));
}

std::string extracted_data(const ResourceSet& set, const Entry& entry) {
  const auto& [key, data] = entry;
  if (is_group(key) || key.type == kIconImage || key.type == kCursorImage) {
    return icon_file(set, entry);
  }
  return key.type == kBitmap ? bitmap_file(data) : data;
}

}  // namespace polyscript::resources
