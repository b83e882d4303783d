// Little-endian fields, as every Windows format has them. All reads are checked.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace polyscript::resources {

// Data is malformed, or an edit cannot be made. The message is fit to show.
class ResourceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

constexpr size_t align_up(size_t value, size_t alignment) {
  return (value + alignment - 1) / alignment * alignment;
}

// A cursor whose reads throw ResourceError, naming `subject`, where they would pass the end.
class Reader {
 public:
  Reader(std::string_view data, const char* subject, size_t offset = 0)
      : data_(data), subject_(subject), offset_(offset) {}

  size_t offset() const { return offset_; }
  size_t remaining() const { return offset_ < data_.size() ? data_.size() - offset_ : 0; }

  std::string_view bytes(size_t count);
  uint8_t u8() { return bytes(1)[0]; }
  uint16_t u16();
  uint32_t u32();
  std::u16string units(size_t count);
  std::u16string terminated_units();
  // Moves to a multiple of four bytes, or to the end. Tells whether it passed only zeros.
  bool align();

 private:
  std::string_view data_;
  const char* subject_;
  size_t offset_;
};

void put_u16(std::string& data, uint16_t value);
void put_u32(std::string& data, uint32_t value);
void put_units(std::string& data, std::u16string_view units);
void put_terminated_units(std::string& data, std::u16string_view units);
void pad(std::string& data, size_t alignment);

// These overwrite bytes that are already there.
void set_u16(std::string& data, size_t offset, uint16_t value);
void set_u32(std::string& data, size_t offset, uint32_t value);

bool is_all_zero(std::string_view data);

}  // namespace polyscript::resources
