// VERSIONINFO. The data is a tree of nodes, each aligned to four bytes: its size, the length of its
// value, whether that is text, a key, the value and the children. Compilers fill in the first three
// differently, so the tree is read leniently and then encoded as windres would, to compare.
#include <fmt/core.h>

#include <algorithm>

#include "builtins/ega/resources/statements.h"

namespace polyscript::resources {
namespace {

constexpr size_t kFixedInfoSize = 52;

struct Node {
  size_t value_length;
  std::u16string key;
  Reader contents;  // The value, then the children.
};

Node read_node(Reader& parent) {
  Reader reader(parent.bytes(Reader(parent).u16()), "a node", 2);
  parent.align();
  const size_t value_length = reader.u16();
  reader.u16();
  std::u16string key = reader.terminated_units();
  reader.align();
  return {value_length, std::move(key), reader};
}

std::string encode_node(std::u16string_view key, bool is_text, size_t value_length,
                        std::string_view contents) {
  std::string node;
  put_u16(node, 0);
  put_u16(node, value_length);
  put_u16(node, is_text ? 1 : 0);
  put_terminated_units(node, key);
  if (!contents.empty()) {
    pad(node, 4);
  }
  node += contents;
  set_u16(node, 0, node.size());
  return node;
}

void add_child(std::string& contents, std::string_view child) {
  pad(contents, 4);
  contents += child;
}

// Each print function adds to the text, and gives the bytes that windres makes of that text.
class VersionPrinter {
 public:
  explicit VersionPrinter(ScriptStyle& style) : style_(style) {}

  Statement print(std::string_view data) {
    Reader reader(data, "the version block");
    Node root = read_node(reader);
    ends_here(reader);
    require_expressible(root.key == u"VS_VERSION_INFO" && root.value_length == kFixedInfoSize);
    std::string contents(root.contents.bytes(kFixedInfoSize));
    print_fixed_info(Reader(contents, "the version block"));
    add_line(text_, 0, style_.open());
    while (root.contents.remaining() > 0) {
      add_child(contents, print_block(read_node(root.contents), 1));
    }
    add_line(text_, 0, style_.close());
    return {text_, encode_node(root.key, false, kFixedInfoSize, contents) == data};
  }

 private:
  void print_fixed_info(Reader reader) {
    require_expressible(reader.u32() == 0xFEEF04BD && reader.u32() == 0x10000);
    for (const char* keyword : {"FILEVERSION", "PRODUCTVERSION"}) {
      const uint32_t high = reader.u32();
      const uint32_t low = reader.u32();
      text_ += fmt::format("{} {}, {}, {}, {}\n", keyword, high >> 16, high & 0xFFFF, low >> 16,
                           low & 0xFFFF);
    }
    text_ += fmt::format("FILEFLAGSMASK 0x{:X}\n", reader.u32());
    add_line(text_, 0, "FILEFLAGS " + ScriptStyle::joined(style_.flags("VS_FF_", reader.u32())));
    add_line(text_, 0, "FILEOS " + style_.constant("VOS_", reader.u32()));
    add_line(text_, 0, "FILETYPE " + style_.constant("VFT_", reader.u32()));
    add_line(text_, 0, "FILESUBTYPE " + std::to_string(reader.u32()));
    ends_here(reader);  // No statement sets the date.
  }

  // Level 1 has StringFileInfo and VarFileInfo; level 2 has the tables of the former.
  std::string print_block(Node block, int level) {
    const bool has_tables = block.key == u"StringFileInfo";
    const bool has_numbers = block.key == u"VarFileInfo";
    const std::string name = string_literal(block.key);
    require_expressible((has_tables || has_numbers) == (level == 1) && name.starts_with('"'));
    add_line(text_, level, "BLOCK " + name);
    add_line(text_, level, style_.open());
    std::string contents;
    size_t children = 0;
    for (; block.contents.remaining() > 0; ++children) {
      Node child = read_node(block.contents);
      add_child(contents, has_tables    ? print_block(std::move(child), level + 1)
                          : has_numbers ? print_numbers(std::move(child))
                                        : print_string(std::move(child)));
    }
    require_expressible(!has_numbers || children == 1);
    add_line(text_, level, style_.close());
    return encode_node(block.key, true, 0, contents);
  }

  std::string print_string(Node node) {
    std::u16string value = node.contents.units(node.contents.remaining() / 2);
    value.resize(std::min(value.find(u'\0'), value.size()));
    add_line(text_, 3,
             fmt::format("VALUE {}, {}", string_literal(node.key), string_literal(value)));
    std::string contents;
    put_terminated_units(contents, value);
    return encode_node(node.key, true, value.size() + 1, contents);
  }

  std::string print_numbers(Node node) {
    require_expressible(node.value_length > 0);
    const std::string_view contents = node.contents.bytes(node.value_length);
    std::string line = "VALUE " + string_literal(node.key);
    for (Reader pairs(contents, "the translations"); pairs.remaining() > 0;) {
      const uint16_t language = pairs.u16();
      line += fmt::format(", 0x{:04X}, {}", language, pairs.u16());
    }
    add_line(text_, 2, line);
    return encode_node(node.key, false, contents.size(), contents);
  }

  ScriptStyle& style_;
  std::string text_ = "VERSIONINFO\n";
};

}  // namespace

Statement version_statement(std::string_view data, ScriptStyle& style) {
  return VersionPrinter(style).print(data);
}

}  // namespace polyscript::resources
