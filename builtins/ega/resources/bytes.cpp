#include "builtins/ega/resources/bytes.h"

#include <algorithm>

namespace polyscript::resources {

std::string_view Reader::bytes(size_t count) {
  if (offset_ > data_.size() || count > remaining()) {
    throw ResourceError(std::string(subject_) + " is cut short");
  }
  offset_ += count;
  return data_.substr(offset_ - count, count);
}

uint16_t Reader::u16() {
  const std::string_view pair = bytes(2);
  return static_cast<uint8_t>(pair[0]) | static_cast<uint8_t>(pair[1]) << 8;
}

uint32_t Reader::u32() {
  const uint32_t low = u16();
  return low | uint32_t{u16()} << 16;
}

std::u16string Reader::units(size_t count) {
  Reader source(bytes(2 * count), subject_);
  std::u16string text(count, 0);
  for (char16_t& unit : text) {
    unit = source.u16();
  }
  return text;
}

std::u16string Reader::terminated_units() {
  std::u16string text;
  while (const char16_t unit = u16()) {
    text += unit;
  }
  return text;
}

bool Reader::align() {
  return is_all_zero(bytes(std::min(align_up(offset_, 4) - offset_, remaining())));
}

void put_u16(std::string& data, uint16_t value) {
  data += static_cast<char>(value);
  data += static_cast<char>(value >> 8);
}

void put_u32(std::string& data, uint32_t value) {
  put_u16(data, value);
  put_u16(data, value >> 16);
}

void put_units(std::string& data, std::u16string_view units) {
  for (const char16_t unit : units) {
    put_u16(data, unit);
  }
}

void put_terminated_units(std::string& data, std::u16string_view units) {
  put_units(data, units);
  put_u16(data, 0);
}

void pad(std::string& data, size_t alignment) { data.resize(align_up(data.size(), alignment)); }

void set_u16(std::string& data, size_t offset, uint16_t value) {
  data.at(offset) = static_cast<char>(value);
  data.at(offset + 1) = static_cast<char>(value >> 8);
}

void set_u32(std::string& data, size_t offset, uint32_t value) {
  set_u16(data, offset, value);
  set_u16(data, offset + 2, value >> 16);
}

bool is_all_zero(std::string_view data) {
  return data.find_first_not_of('\0') == std::string_view::npos;
}

}  // namespace polyscript::resources
