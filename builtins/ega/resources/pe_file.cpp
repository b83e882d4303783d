#include "builtins/ega/resources/pe_file.h"

#include <algorithm>

#include "builtins/ega/resources/pe_layout.h"
#include "builtins/ega/resources/pe_tree.h"
#include "core/host/files.h"

namespace polyscript::resources {
namespace {

using namespace pe;

constexpr std::string_view kResourceSectionName(".rsrc\0\0\0", kSectionNameSize);
constexpr std::string_view kRetiredSectionName = ".oldrsrc";
constexpr uint32_t kReadOnlyData = 0x40000040;
constexpr uint32_t kReadOnlyZeros = 0x40000080;
constexpr uint32_t kExecutableCode = 0x20000020;

// Edits a file step by step. `layout_` is read again after each step.
class Rewriter {
 public:
  explicit Rewriter(std::string_view base) : file_(base), layout_(file_) {
    if (layout_.directories[kResources].field == 0) {
      throw ResourceError("the PE header has no place for resources");
    }
    for (const Section& section : layout_.sections) {
      if (section.address < layout_.section_table_end ||
          (section.raw_size != 0 && section.raw_offset < layout_.section_table_end)) {
        throw ResourceError("a section overlaps the PE header");
      }
    }
  }

  std::string take() { return std::move(file_); }

  bool remove_signature() {
    const Directory certificates = layout_.directories[kCertificates];
    if (certificates.size == 0) {
      return false;
    }
    set_directory(kCertificates, 0, 0);
    if (certificates.address >= layout_.end_of_sections_in_file()) {
      splice(certificates.address, certificates.size, "");
    }
    layout_ = Layout(file_);
    return true;
  }

  // Resources stay in their section while they fit below the next one. Otherwise they get a new
  // last section, since moving the sections between would break whatever points into them.
  void replace_resources(const ResourceSet& set) {
    if (const std::optional<size_t> index = own_section()) {
      const std::string tree = write_tree(set, layout_.sections[*index].address);
      if (tree.size() <= room_in(*index)) {
        fill_section(*index, tree);
        return;
      }
      empty_section(*index);
    }
    // Tools look for resources by the section's name.
    for (const Section& section : layout_.sections) {
      if (has_resource_name(section)) {
        file_.replace(section.header, kSectionNameSize, kRetiredSectionName);
      }
    }
    add_section();
    fill_section(layout_.sections.size() - 1, write_tree(set, layout_.sections.back().address));
  }

 private:
  size_t field(size_t offset) const { return Reader(file_, "the PE header", offset).u32(); }

  void set_directory(size_t index, size_t address, size_t size) {
    set_u32(file_, layout_.directories[index].field, address);
    set_u32(file_, layout_.directories[index].field + 4, size);
  }

  // Windows maps such a file as it is, so each section's offset must equal its address.
  bool is_flat() const { return layout_.section_alignment < kPageSize; }

  bool has_resource_name(const Section& section) const {
    return file_.compare(section.header, kSectionNameSize, kResourceSectionName) == 0;
  }

  // The section that holds the resources and nothing else. Linkers and packers may merge others in.
  std::optional<size_t> own_section() const {
    const size_t address = layout_.directories[kResources].address;
    const Section* section = layout_.section_at(address);
    if (section == nullptr || section->address != address || !has_resource_name(*section) ||
        (section->flags & kExecutableCode) != 0 || section->holds(layout_.entry_point)) {
      return std::nullopt;
    }
    for (size_t index = 0; index < kDirectoryCount; ++index) {
      if (index != kResources && section->holds(layout_.directories[index].address)) {
        return std::nullopt;
      }
    }
    for (const Section& other : layout_.sections) {
      if (&other != section && other.raw_size != 0 &&
          other.raw_offset < section->raw_offset + section->raw_size &&
          section->raw_offset < other.raw_offset + other.raw_size) {
        return std::nullopt;
      }
    }
    return section - layout_.sections.data();
  }

  bool is_last(size_t index) const { return index + 1 == layout_.sections.size(); }

  size_t room_in(size_t index) const {
    if (is_last(index)) {
      return SIZE_MAX;
    }
    const Section& section = layout_.sections[index];
    const size_t gap = layout_.sections[index + 1].address - section.address;
    return is_flat() ? std::min(gap, section.raw_size) : gap;
  }

  std::vector<size_t> fields_with_offsets() const {
    constexpr size_t kDebugRowSize = 28;
    constexpr size_t kDebugOffsetField = 24;
    std::vector<size_t> fields = {layout_.header + kSymbolTableOffset};
    for (const Section& section : layout_.sections) {
      for (const size_t part : {kRawOffset, kRelocationsOffset, kLineNumbersOffset}) {
        fields.push_back(section.header + part);
      }
    }
    const Directory& debug = layout_.directories[kDebug];
    if (const std::optional<size_t> table = layout_.offset_of(debug.address, debug.size)) {
      for (size_t row = 0; row + kDebugRowSize <= debug.size; row += kDebugRowSize) {
        fields.push_back(*table + row + kDebugOffsetField);
      }
    }
    return fields;
  }

  // Replaces bytes behind the section table, and corrects the offsets of what follows them.
  void splice(size_t offset, size_t size, std::string_view replacement) {
    for (const size_t place : fields_with_offsets()) {
      if (field(place) >= offset + size) {
        set_u32(file_, place, field(place) + replacement.size() - size);
      }
    }
    file_.replace(offset, size, replacement);
  }

  void set_contents(size_t index, std::string contents) {
    const Section& section = layout_.sections[index];
    if (is_flat() && !is_last(index)) {
      contents.resize(section.raw_size);
    } else {
      pad(contents, layout_.file_alignment);
      // What follows must move by whole units of the alignment.
      contents.append(is_last(index) ? 0 : section.raw_size % layout_.file_alignment, '\0');
    }
    splice(section.raw_offset, section.raw_size, contents);
    set_u32(file_, section.header + kRawOffset, contents.empty() ? 0 : section.raw_offset);
    set_u32(file_, section.header + kRawSize, contents.size());
    const size_t total = layout_.header + kInitializedDataSize;
    set_u32(file_, total,
            std::max(field(total), section.raw_size) - section.raw_size + contents.size());
  }

  void fill_section(size_t index, const std::string& tree) {
    const Section section = layout_.sections[index];
    set_contents(index, tree);
    // Windows refuses an image with a gap between its sections, so a shrunken one keeps its span.
    const bool leaves_gap =
        !is_last(index) && align_up(tree.size(), layout_.section_alignment) <
                               align_up(section.memory_size(), layout_.section_alignment);
    set_u32(file_, section.header + kVirtualSize, leaves_gap ? section.memory_size() : tree.size());
    set_directory(kResources, section.address, tree.size());
    layout_ = Layout(file_);
    if (is_last(index)) {
      set_u32(file_, layout_.header + kImageSize, layout_.end_of_sections_in_memory());
    }
  }

  // The section keeps its addresses, but the old resources leave the file.
  void empty_section(size_t index) {
    const Section& section = layout_.sections[index];
    set_contents(index, "");
    set_u32(file_, section.header + kVirtualSize, section.memory_size());
    if (field(section.header + kRawSize) == 0) {
      set_u32(file_, section.header + kFlags, kReadOnlyZeros);
    }
    layout_ = Layout(file_);
  }

  void grow_headers(size_t needed) {
    size_t end = layout_.end_of_sections_in_file();
    for (const Section& section : layout_.sections) {
      end = section.raw_size != 0 ? std::min(end, section.raw_offset) : end;
    }
    const size_t size = align_up(needed, layout_.file_alignment);
    if (size > layout_.headers_size && !layout_.sections.empty() &&
        size > layout_.sections.front().address) {
      throw ResourceError("the PE header has no room for another section");
    }
    if (needed > end) {
      splice(end, 0, std::string(align_up(needed - end, layout_.file_alignment), '\0'));
    }
    set_u32(file_, layout_.header + kHeadersSize, std::max(size, layout_.headers_size));
    layout_ = Layout(file_);
  }

  // Frees the bytes for one more section header. Bound imports, if any, usually begin right there.
  void extend_section_table() {
    const size_t row = layout_.section_table_end;
    const Directory bound = layout_.directories[kBoundImports];
    const bool moves_bound = bound.size != 0 && bound.address >= row &&
                             bound.address < row + kSectionHeaderSize && bound.size < kPageSize;
    const size_t used_end = moves_bound ? bound.address + bound.size : row;
    grow_headers(used_end + kSectionHeaderSize);
    if (layout_.sections.size() == UINT16_MAX ||
        !is_all_zero(std::string_view(file_).substr(used_end, kSectionHeaderSize))) {
      throw ResourceError("the PE header has no room for another section");
    }
    std::rotate(file_.data() + row, file_.data() + used_end,
                file_.data() + used_end + kSectionHeaderSize);
    if (moves_bound) {
      set_directory(kBoundImports, bound.address + kSectionHeaderSize, bound.size);
    }
  }

  // Adds an empty resource section behind all others, and before any trailing data.
  void add_section() {
    extend_section_table();
    const size_t end = layout_.end_of_sections_in_file();
    size_t address = layout_.end_of_sections_in_memory();
    size_t offset = align_up(end, layout_.file_alignment);
    if (is_flat()) {
      address = offset = align_up(std::max(address, offset), layout_.section_alignment);
    }
    if (offset > kMaxFileBytes || address > INT32_MAX) {
      throw ResourceError("the image is too large for another section");
    }
    splice(end, 0, std::string(offset - end, '\0'));
    const size_t row = layout_.section_table_end;
    file_.replace(row, kSectionNameSize, kResourceSectionName);
    set_u32(file_, row + kAddress, address);
    set_u32(file_, row + kRawOffset, offset);
    set_u32(file_, row + kFlags, kReadOnlyData);
    set_u16(file_, layout_.header + kSectionCount, layout_.sections.size() + 1);
    layout_ = Layout(file_);
  }

  std::string file_;
  Layout layout_;
};

bool already_holds(std::string_view file, const ResourceSet& set) {
  try {
    return read_pe(file) == set &&
           std::all_of(set.begin(), set.end(), [](const Entry& e) { return is_compiled(e.first); });
  } catch (const ResourceError&) {
    return false;
  }
}

}  // namespace

bool is_pe(std::string_view file) {
  try {
    return Layout(file).header != 0;
  } catch (const ResourceError&) {
    return false;
  }
}

ResourceSet read_pe(std::string_view file) { return read_tree(file, Layout(file)); }

WrittenPe write_pe(std::string_view base, const ResourceSet& set) {
  WrittenPe written;
  if (already_holds(base, set)) {
    // A signature does not cover the checksum, so it stays valid.
    written.file = base;
  } else {
    Rewriter rewriter(base);
    written.lost_signature = rewriter.remove_signature();
    rewriter.replace_resources(set);
    written.file = rewriter.take();
  }
  set_u32(written.file, Layout(written.file).header + kChecksum, 0);
  return written;
}

std::string minimal_pe(bool is_program) {
  constexpr size_t kHeader = 0x40;
  constexpr size_t kOptionalSize = 240;
  constexpr size_t kSection = kHeader + kMagic + kOptionalSize;
  constexpr size_t kBlock = 0x200;
  // Fields that only the 64-bit header has at these places.
  constexpr size_t kImageBase = 48;
  constexpr size_t kStackAndHeapSizes = 96;
  constexpr size_t kDirectoryCountField = 132;

  std::string file(2 * kBlock, '\0');
  file.replace(0, 2, "MZ");
  set_u32(file, kSignatureOffsetField, kHeader);
  file.replace(kHeader, 2, "PE");
  const std::pair<size_t, uint16_t> words[] = {
      {kMachine, 0x8664},
      {kSectionCount, 1},
      {kOptionalHeaderSize, kOptionalSize},
      {kCharacteristics, is_program ? 0x0022 : 0x2022},  // Executable, large addresses, library.
      {kMagic, kMagic64},
      {kSystemVersion, 6},
      {kSubsystemVersion, 6},
      {kSubsystem, 2},                // Windows GUI.
      {kDllCharacteristics, 0x0140},  // Any base address, data not executable.
  };
  for (const auto& [place, value] : words) {
    set_u16(file, kHeader + place, value);
  }
  const std::pair<size_t, uint32_t> long_words[] = {
      {kImageBase, is_program ? 0x00400000 : 0x10000000},
      {kSectionAlignment, kPageSize},
      {kFileAlignment, kBlock},
      {kImageSize, 2 * kPageSize},
      {kHeadersSize, kBlock},
      {kStackAndHeapSizes, 0x100000},
      {kStackAndHeapSizes + 8, kPageSize},
      {kStackAndHeapSizes + 16, 0x100000},
      {kStackAndHeapSizes + 24, kPageSize},
      {kDirectoryCountField, kDirectoryCount},
      {is_program ? kCodeSize : kInitializedDataSize, kBlock},
  };
  for (const auto& [place, value] : long_words) {
    set_u32(file, kHeader + place, value);
  }

  // The one section is the program's code, or the library's empty resource tree.
  const std::string contents = is_program ? "\x31\xC0\xC3" : write_tree({}, kPageSize);
  file.replace(kBlock, contents.size(), contents);
  file.replace(kSection, 5, is_program ? ".text" : ".rsrc");
  set_u32(file, kSection + kVirtualSize, contents.size());
  set_u32(file, kSection + kAddress, kPageSize);
  set_u32(file, kSection + kRawSize, kBlock);
  set_u32(file, kSection + kRawOffset, kBlock);
  set_u32(file, kSection + kFlags, is_program ? kExecutableCode | 0x40000000 : kReadOnlyData);
  if (is_program) {
    set_u32(file, kHeader + kEntryPoint, kPageSize);  // xor eax, eax; ret
    set_u32(file, kHeader + kCodeAddress, kPageSize);
  } else {
    const size_t directory = Layout(file).directories[kResources].field;
    set_u32(file, directory, kPageSize);
    set_u32(file, directory + 4, contents.size());
  }
  return file;
}

}  // namespace polyscript::resources
