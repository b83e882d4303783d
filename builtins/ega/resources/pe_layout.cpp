#include "builtins/ega/resources/pe_layout.h"

#include <algorithm>
#include <bit>

namespace polyscript::resources::pe {
namespace {

constexpr const char* kHeaderSubject = "the PE header";

uint16_t u16_at(std::string_view file, size_t offset) {
  return Reader(file, kHeaderSubject, offset).u16();
}

uint32_t u32_at(std::string_view file, size_t offset) {
  return Reader(file, kHeaderSubject, offset).u32();
}

size_t find_signature(std::string_view file) {
  if (file.starts_with("MZ") && file.size() >= kSignatureOffsetField + 4) {
    const size_t offset = u32_at(file, kSignatureOffsetField);
    if (Reader(file, kHeaderSubject, offset).bytes(4) == std::string_view("PE\0\0", 4)) {
      return offset;
    }
  }
  throw ResourceError("it is not a Windows program or library");
}

void read_directories(std::string_view file, size_t section_table, Layout& layout) {
  const uint16_t magic = u16_at(file, layout.header + kMagic);
  if (magic != kMagic32 && magic != kMagic64) {
    throw ResourceError("it is neither a 32-bit nor a 64-bit PE file");
  }
  const size_t count_field = layout.header + kMagic + (magic == kMagic32 ? 92 : 108);
  Reader reader(file.substr(0, section_table), kHeaderSubject, count_field);
  const size_t count = std::min<size_t>(reader.u32(), kDirectoryCount);
  for (size_t index = 0; index < count; ++index) {
    layout.directories[index] = {reader.offset(), reader.u32(), reader.u32()};
  }
  const Directory& certificates = layout.directories[kCertificates];
  if (certificates.size != 0 && certificates.address + certificates.size > file.size()) {
    throw ResourceError("the signature passes the end of the file");
  }
}

Section read_section(std::string_view file, size_t header) {
  Section section{.header = header,
                  .virtual_size = u32_at(file, header + kVirtualSize),
                  .address = u32_at(file, header + kAddress),
                  .raw_size = u32_at(file, header + kRawSize),
                  .raw_offset = u32_at(file, header + kRawOffset),
                  .flags = u32_at(file, header + kFlags)};
  if (section.raw_offset == 0) {
    // Some linkers state the size of uninitialised data in the wrong field.
    section.virtual_size = section.memory_size();
    section.raw_size = 0;
  }
  if (section.raw_size != 0 && section.raw_offset + section.raw_size > file.size()) {
    throw ResourceError("a section passes the end of the file");
  }
  return section;
}

bool is_alignment(size_t value, size_t limit) {
  return std::has_single_bit(value) && value <= limit;
}

}  // namespace

Layout::Layout(std::string_view file) : header(find_signature(file)) {
  const size_t section_table = header + kMagic + u16_at(file, header + kOptionalHeaderSize);
  read_directories(file, section_table, *this);
  entry_point = u32_at(file, header + kEntryPoint);
  section_alignment = u32_at(file, header + kSectionAlignment);
  file_alignment = u32_at(file, header + kFileAlignment);
  headers_size = u32_at(file, header + kHeadersSize);
  if (!is_alignment(section_alignment, 1 << 28) || !is_alignment(file_alignment, 1 << 16)) {
    throw ResourceError("the alignment of the sections is not valid");
  }
  section_table_end = section_table + u16_at(file, header + kSectionCount) * kSectionHeaderSize;
  if (std::max(section_table_end, headers_size) > file.size()) {
    throw ResourceError("the headers pass the end of the file");
  }
  for (size_t row = section_table; row < section_table_end; row += kSectionHeaderSize) {
    const Section section = read_section(file, row);
    if (!sections.empty() &&
        section.address < sections.back().address + sections.back().memory_size()) {
      throw ResourceError("the sections overlap or are out of order");
    }
    sections.push_back(section);
  }
}

const Section* Layout::section_at(size_t address) const {
  const auto after = std::partition_point(sections.begin(), sections.end(),
                                          [&](const Section& s) { return s.address <= address; });
  if (after == sections.begin()) {
    return nullptr;
  }
  const Section& section = *(after - 1);
  return address - section.address < section.raw_size ? &section : nullptr;
}

std::optional<size_t> Layout::offset_of(size_t address, size_t size) const {
  const Section* section = section_at(address);
  if (section == nullptr || address - section->address + size > section->raw_size) {
    return std::nullopt;
  }
  return section->raw_offset + (address - section->address);
}

size_t Layout::end_of_sections_in_file() const {
  size_t end = std::max(headers_size, section_table_end);
  for (const Section& section : sections) {
    if (section.raw_size != 0) {
      end = std::max(end, section.raw_offset + section.raw_size);
    }
  }
  return end;
}

size_t Layout::end_of_sections_in_memory() const {
  return align_up(
      sections.empty() ? headers_size : sections.back().address + sections.back().memory_size(),
      section_alignment);
}

}  // namespace polyscript::resources::pe
