#include "builtins/ega/resources/pe_tree.h"

#include <algorithm>
#include <set>
#include <tuple>

namespace polyscript::resources::pe {
namespace {

// In a row's first field it marks the offset of a text, in its second that of a directory.
constexpr uint32_t kHighBit = 0x80000000;
constexpr size_t kDirectoryHeaderSize = 16;
constexpr size_t kRowSize = 8;
constexpr size_t kLeafSize = 16;
constexpr int kLevels = 3;
constexpr const char* kSubject = "the resource directory";

class TreeReader {
 public:
  TreeReader(std::string_view file, const Layout& layout, std::string_view tree)
      : file_(file),
        layout_(layout),
        tree_(tree),
        rows_left_(tree.size() / kRowSize),
        bytes_left_(kSharingFactor * file.size() + kSharingAllowance) {}

  ResourceSet read() {
    read_directory(0, 0);
    return std::move(set_);
  }

 private:
  // Entries may share texts and data, but a small file must not unfold into gigabytes.
  static constexpr size_t kSharingFactor = 4;
  static constexpr size_t kSharingAllowance = size_t{32} << 20;

  static void spend(size_t& budget, size_t amount) {
    if (amount > budget) {
      throw ResourceError("the resource directory claims far more than the file holds");
    }
    budget -= amount;
  }

  void read_directory(size_t offset, int level) {
    if (!visited_.insert(offset).second) {
      throw ResourceError("the resource directory loops");
    }
    Reader reader(tree_, kSubject, offset + kDirectoryHeaderSize - 4);
    const size_t texts = reader.u16();
    const size_t rows = texts + reader.u16();
    Reader table(reader.bytes(rows * kRowSize), kSubject);
    spend(rows_left_, rows);
    while (table.remaining() > 0) {
      path_[level] = read_id(table.u32());
      const uint32_t target = table.u32();
      const bool is_directory = (target & kHighBit) != 0;
      if (is_directory != (level + 1 < kLevels)) {
        throw ResourceError("the resource directory loops or does not have three levels");
      }
      if (is_directory) {
        read_directory(target & ~kHighBit, level + 1);
      } else {
        read_leaf(target);
      }
    }
  }

  Id read_id(uint32_t field) {
    if ((field & kHighBit) != 0) {
      Reader reader(tree_, kSubject, field & ~kHighBit);
      const size_t length = reader.u16();
      spend(bytes_left_, 2 * length);
      return reader.units(length);
    }
    if (field > UINT16_MAX) {
      throw ResourceError("a resource number is above 65535");
    }
    return static_cast<uint16_t>(field);
  }

  void read_leaf(size_t offset) {
    const auto& [type, name, language] = path_;
    if (language.is_text) {
      throw ResourceError("a resource language is not a number");
    }
    Reader reader(tree_, kSubject, offset);
    const size_t address = reader.u32();
    const size_t size = reader.u32();
    if (size == 0) {
      return;
    }
    const std::optional<size_t> start = layout_.offset_of(address, size);
    if (!start) {
      throw ResourceError("the data of " + Key{type, name, language.number}.describe() +
                          " lies outside the file, which is damaged or packed");
    }
    spend(bytes_left_, size + 2 * (type.text.size() + name.text.size()));
    set_.try_emplace({type, name, language.number}, file_.substr(*start, size));
  }

  std::string_view file_;
  const Layout& layout_;
  std::string_view tree_;
  size_t rows_left_;
  size_t bytes_left_;
  std::set<size_t> visited_;
  Id path_[kLevels];
  ResourceSet set_;
};

// Lays out the directories, then the texts, the leaves and the data, as linkers do.
class TreeWriter {
 public:
  explicit TreeWriter(const ResourceSet& set) {
    for (const Entry& entry : set) {
      if (is_compiled(entry.first)) {
        entries_.push_back(&entry);
      }
    }
    // Windows searches by halves, and expects texts before numbers.
    const auto rank = [](const Key& key) {
      return std::tuple<bool, const Id&, bool, const Id&, uint16_t>(
          !key.type.is_text, key.type, !key.name.is_text, key.name, key.language);
    };
    std::sort(entries_.begin(), entries_.end(),
              [&](const Entry* a, const Entry* b) { return rank(a->first) < rank(b->first); });
  }

  std::string write(size_t address) {
    write_directory(0, entries_.size(), 0);
    for (const auto& [field, text] : texts_) {
      set_u32(tree_, field, tree_.size() | kHighBit);
      put_u16(tree_, checked_count(text.size(), "UTF-16 units in a type or name"));
      put_units(tree_, text);
    }
    pad(tree_, 8);
    size_t leaf = tree_.size();
    tree_.resize(leaf + entries_.size() * kLeafSize);
    for (size_t index = 0; index < entries_.size(); ++index, leaf += kLeafSize) {
      const std::string& data = entries_[index]->second;
      set_u32(tree_, leaf_fields_[index], leaf);
      set_u32(tree_, leaf, address + tree_.size());
      set_u32(tree_, leaf + 4, data.size());
      tree_ += data;
      pad(tree_, 8);
    }
    if (address + tree_.size() >= kHighBit) {
      throw ResourceError("the image would be larger than 2 GiB");
    }
    return std::move(tree_);
  }

 private:
  static uint16_t checked_count(size_t count, const char* things) {
    if (count > UINT16_MAX) {
      throw ResourceError(std::string("a PE file allows at most 65535 ") + things);
    }
    return count;
  }

  Id id_at(size_t index, int level) const {
    const Key& key = entries_[index]->first;
    return level == 0 ? key.type : level == 1 ? key.name : Id(key.language);
  }

  void write_directory(size_t begin, size_t end, int level) {
    std::vector<size_t> starts;
    size_t texts = 0;
    for (size_t index = begin; index < end; ++index) {
      if (index == begin || id_at(index, level) != id_at(index - 1, level)) {
        starts.push_back(index);
        texts += id_at(index, level).is_text ? 1 : 0;
      }
    }
    tree_.append(kDirectoryHeaderSize - 4, '\0');
    put_u16(tree_, checked_count(texts, "names in a directory"));
    put_u16(tree_, checked_count(starts.size() - texts, "numbers in a directory"));
    size_t row = tree_.size();
    tree_.resize(row + starts.size() * kRowSize);
    starts.push_back(end);
    for (size_t child = 0; child + 1 < starts.size(); ++child, row += kRowSize) {
      Id id = id_at(starts[child], level);
      set_u32(tree_, row, id.number);
      if (id.is_text) {
        texts_.emplace_back(row, std::move(id.text));
      }
      if (level + 1 < kLevels) {
        set_u32(tree_, row + 4, tree_.size() | kHighBit);
        write_directory(starts[child], starts[child + 1], level + 1);
      } else {
        leaf_fields_.push_back(row + 4);
      }
    }
  }

  std::vector<const Entry*> entries_;
  std::string tree_;
  // Fields of rows that wait for the offset of a text, and of each entry's leaf.
  std::vector<std::pair<size_t, std::u16string>> texts_;
  std::vector<size_t> leaf_fields_;
};

}  // namespace

ResourceSet read_tree(std::string_view file, const Layout& layout) {
  const size_t address = layout.directories[kResources].address;
  if (address == 0) {
    return {};
  }
  const Section* section = layout.section_at(address);
  if (section == nullptr) {
    throw ResourceError("the resource directory lies outside the file");
  }
  // Like Windows, go by the section's end: the size in the directory is often inexact.
  const std::string_view contents = file.substr(section->raw_offset, section->raw_size);
  return TreeReader(file, layout, contents.substr(address - section->address)).read();
}

std::string write_tree(const ResourceSet& set, size_t address) {
  return TreeWriter(set).write(address);
}

}  // namespace polyscript::resources::pe
