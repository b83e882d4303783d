// MENU and MENUEX. Both are a header and a list of items, in which a pop-up's items follow it.
#include <fmt/core.h>

#include "builtins/ega/resources/statements.h"

namespace polyscript::resources {
namespace {

constexpr uint16_t kLastItem = 0x80;
constexpr uint16_t kPopUp = 0x10;
constexpr uint16_t kExtendedPopUp = 0x01;
constexpr uint16_t kSeparator = 0x800;
constexpr uint32_t kExtendedHeader = 0x00040001;
constexpr int kMaxDepth = 32;

constexpr std::pair<uint16_t, std::string_view> kOptions[] = {
    {0x0001, "GRAYED"},       {0x0002, "INACTIVE"},  {0x0008, "CHECKED"},
    {0x0020, "MENUBARBREAK"}, {0x0040, "MENUBREAK"}, {0x4000, "HELP"}};
// The options above, with the owner-drawn and bitmap flags of newer versions of windres.
constexpr uint32_t kPlainMenuFlags = 0x416F;

class MenuPrinter {
 public:
  MenuPrinter(std::string_view data, ScriptStyle& style)
      : reader_(data, "the menu"), style_(style) {}

  Statement print() {
    const uint32_t header = reader_.u32();
    is_extended_ = header == kExtendedHeader;
    require_expressible(is_extended_ ? reader_.u32() == 0 : header == 0);
    text_ = is_extended_ ? "MENUEX\n" : "MENU\n";
    print_items(0);
    is_exact_ &= ends_here(reader_);
    // windres turns a MENUEX that uses nothing of the extended format into a MENU.
    return {text_, is_exact_ && is_extended_ == needs_extended_};
  }

 private:
  void print_items(int level) {
    require_expressible(level < kMaxDepth);
    add_line(text_, level, style_.open());
    bool has_more = level > 0 || reader_.remaining() > 0;
    while (has_more) {
      const uint16_t flags = is_extended_ ? print_extended_item(level + 1) : print_item(level + 1);
      has_more = (flags & kLastItem) == 0;
    }
    add_line(text_, level, style_.close());
  }

  uint16_t print_item(int level) {
    const uint16_t flags = reader_.u16();
    const bool is_pop_up = (flags & kPopUp) != 0;
    const uint16_t id = is_pop_up ? 0 : reader_.u16();
    const std::u16string label = reader_.terminated_units();
    uint16_t options = flags & ~(kLastItem | kPopUp);
    if (!is_pop_up && id == 0 && label.empty() && (options & ~kSeparator) == 0) {
      add_line(text_, level, "MENUITEM SEPARATOR");
      is_exact_ &= options == 0;
      return flags;
    }
    std::string line = is_pop_up ? "POPUP " + string_literal(label)
                                 : fmt::format("MENUITEM {}, {}", string_literal(label),
                                               style_.number(id, kCommandPrefixes));
    for (const auto& [bit, word] : kOptions) {
      if ((options & bit) != 0) {
        line.append(", ").append(word);
        options &= ~bit;
      }
    }
    require_expressible(options == 0);
    add_line(text_, level, line);
    if (is_pop_up) {
      print_items(level);
    }
    return flags;
  }

  uint16_t print_extended_item(int level) {
    is_exact_ &= reader_.align();
    const uint32_t type = reader_.u32();
    const uint32_t state = reader_.u32();
    const uint32_t id = reader_.u32();
    const uint16_t flags = reader_.u16();
    require_expressible((flags & ~(kLastItem | kExtendedPopUp)) == 0);
    const bool is_pop_up = (flags & kExtendedPopUp) != 0;
    std::string line = fmt::format("{} {}, {}", is_pop_up ? "POPUP" : "MENUITEM",
                                   string_literal(reader_.terminated_units()),
                                   style_.number(id, kCommandPrefixes));
    uint32_t help = 0;
    if (is_pop_up) {
      is_exact_ &= reader_.align();
      help = reader_.u32();
    }
    if ((type | state | help) != 0) {
      line += ", " + ScriptStyle::joined(style_.flags("MFT_", type));
      line += ", " + ScriptStyle::joined(style_.flags("MFS_", state));
      line += help != 0 ? ", " + std::to_string(help) : "";
    }
    needs_extended_ |= (state | help | (type & ~kPlainMenuFlags) | (is_pop_up ? id : 0)) != 0;
    add_line(text_, level, line);
    if (is_pop_up) {
      print_items(level);
    }
    return flags;
  }

  Reader reader_;
  ScriptStyle& style_;
  std::string text_;
  bool is_extended_ = false;
  bool needs_extended_ = false;
  bool is_exact_ = true;
};

}  // namespace

Statement menu_statement(std::string_view data, ScriptStyle& style) {
  return MenuPrinter(data, style).print();
}

}  // namespace polyscript::resources
