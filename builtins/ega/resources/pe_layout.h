// The headers of a PE file (.exe, .dll), 32- or 64-bit. An *address* is relative to the loaded
// image; an *offset* is a position in the file.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "builtins/ega/resources/bytes.h"

namespace polyscript::resources::pe {

// Fields, counted from the "PE" signature. They lie alike in 32- and 64-bit files.
enum HeaderField : size_t {
  kMachine = 4,
  kSectionCount = 6,
  kSymbolTableOffset = 12,
  kOptionalHeaderSize = 20,
  kCharacteristics = 22,
  kMagic = 24,
  kCodeSize = 28,
  kInitializedDataSize = 32,
  kEntryPoint = 40,
  kCodeAddress = 44,
  kSectionAlignment = 56,
  kFileAlignment = 60,
  kSystemVersion = 64,
  kSubsystemVersion = 72,
  kImageSize = 80,
  kHeadersSize = 84,
  kChecksum = 88,
  kSubsystem = 92,
  kDllCharacteristics = 94,
};

// Fields of a section header, which begins with the name.
enum SectionField : size_t {
  kSectionNameSize = 8,
  kVirtualSize = 8,
  kAddress = 12,
  kRawSize = 16,
  kRawOffset = 20,
  kRelocationsOffset = 24,
  kLineNumbersOffset = 28,
  kFlags = 36,
  kSectionHeaderSize = 40,
};

enum DirectoryIndex : size_t {
  kResources = 2,
  kCertificates = 4,  // The one directory whose address is a file offset.
  kDebug = 6,
  kBoundImports = 11,
  kDirectoryCount = 16,
};

constexpr size_t kSignatureOffsetField = 0x3C;
constexpr uint16_t kMagic32 = 0x10B;
constexpr uint16_t kMagic64 = 0x20B;
constexpr size_t kPageSize = 0x1000;

// Members are wider than the 32-bit fields they come from, so that their sums cannot wrap.
struct Section {
  size_t memory_size() const { return virtual_size != 0 ? virtual_size : raw_size; }
  bool holds(size_t place) const { return place >= address && place - address < memory_size(); }

  size_t header = 0;  // The offset of its row in the section table.
  size_t virtual_size = 0;
  size_t address = 0;
  size_t raw_size = 0;
  size_t raw_offset = 0;
  uint32_t flags = 0;
};

struct Directory {
  size_t field = 0;  // The offset of its row; 0 if the file has no such row.
  size_t address = 0;
  size_t size = 0;
};

struct Layout {
  // Throws ResourceError unless the headers are sound and every section lies inside the file.
  explicit Layout(std::string_view file);

  // The section whose bytes in the file include `address`; null if there is none.
  const Section* section_at(size_t address) const;
  // Where the file has these bytes of the image, if it has them all.
  std::optional<size_t> offset_of(size_t address, size_t size) const;
  size_t end_of_sections_in_file() const;
  size_t end_of_sections_in_memory() const;

  size_t header = 0;  // The offset of the signature.
  size_t section_table_end = 0;
  size_t section_alignment = 0;
  size_t file_alignment = 0;
  size_t headers_size = 0;
  size_t entry_point = 0;
  Directory directories[kDirectoryCount];
  std::vector<Section> sections;  // By ascending address.
};

}  // namespace polyscript::resources::pe
