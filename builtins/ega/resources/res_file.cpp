#include "builtins/ega/resources/res_file.h"

namespace polyscript::resources {
namespace {

constexpr size_t kSizeFields = 8;
constexpr uint16_t kMoveablePureDiscardable = 0x1030;
// No data, a header of 32 bytes, type 0 and name 0: what tells this format from the 16-bit one.
constexpr std::string_view kSignature("\0\0\0\0\x20\0\0\0\xFF\xFF\0\0\xFF\xFF\0\0", 16);

void put_id(std::string& file, const Id& id, const Key& key) {
  if (!id.is_text) {
    put_u16(file, 0xFFFF);
    put_u16(file, id.number);
    return;
  }
  if (id.text.starts_with(u'\xFFFF') || id.text.find(u'\0') != std::u16string::npos) {
    throw ResourceError("a .res file cannot hold the type or name of " + key.describe());
  }
  put_terminated_units(file, id.text);
}

void put_record(std::string& file, const Key& key, std::string_view data, uint16_t flags) {
  const size_t start = file.size();
  put_u32(file, data.size());
  put_u32(file, 0);
  put_id(file, key.type, key);
  put_id(file, key.name, key);
  pad(file, 4);
  put_u32(file, 0);  // Data version.
  put_u16(file, flags);
  put_u16(file, key.language);
  put_u32(file, 0);  // Version.
  put_u32(file, 0);  // Characteristics.
  set_u32(file, start + 4, file.size() - start);
  file += data;
  pad(file, 4);
}

Key read_key(Reader header) {
  Key key;
  key.type = Id::read(header);
  key.name = Id::read(header);
  header.align();
  header.bytes(6);
  key.language = header.u16();
  header.bytes(8);
  return key;
}

}  // namespace

ResourceSet read_res(std::string_view file) {
  if (!file.starts_with(kSignature)) {
    throw ResourceError("it is not a 32-bit .res file");
  }
  ResourceSet set;
  Reader reader(file, "the file");
  while (reader.remaining() > 0) {
    const uint32_t data_size = reader.u32();
    const uint32_t header_size = reader.u32();
    if (header_size < kSizeFields) {
      throw ResourceError("a resource header is too small");
    }
    Key key = read_key(Reader(reader.bytes(header_size - kSizeFields), "a resource header"));
    const std::string_view data = reader.bytes(data_size);
    if (!data.empty()) {
      set[std::move(key)] = data;
    }
    reader.align();
  }
  return set;
}

std::string write_res(const ResourceSet& set) {
  std::string file;
  put_record(file, Key(), "", 0);
  for (const auto& [key, data] : set) {
    if (is_compiled(key)) {
      put_record(file, key, data, kMoveablePureDiscardable);
    }
  }
  return file;
}

}  // namespace polyscript::resources
