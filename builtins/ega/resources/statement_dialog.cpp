// DIALOG and DIALOGEX, from DLGTEMPLATE and DLGTEMPLATEEX with their controls.
#include <fmt/core.h>

#include "builtins/ega/resources/statements.h"
#include "core/source/text.h"

namespace polyscript::resources {
namespace {

constexpr uint32_t kExtendedSignature = 0xFFFF0001;
constexpr uint32_t kHasFont = 0x40;
constexpr uint32_t kCaption = 0x00C00000;
constexpr uint32_t kVisibleChild = 0x50000000;
constexpr uint32_t kBorder = 0x00800000;
constexpr uint32_t kGroup = 0x00020000;
constexpr uint32_t kTabStop = 0x00010000;

enum ControlClass : uint16_t { kButton = 0x80, kEdit, kStatic, kListBox, kScrollBar, kComboBox };

// The styles of the predefined classes, in the order above, and of the common controls.
constexpr std::string_view kClassFamilies[] = {"BS_", "ES_", "SS_", "LBS_", "SBS_", "CBS_"};
constexpr std::pair<std::string_view, std::string_view> kNamedClassFamilies[] = {
    {"BUTTON", "BS_"},
    {"COMBOBOX", "CBS_"},
    {"EDIT", "ES_"},
    {"LISTBOX", "LBS_"},
    {"STATIC", "SS_"},
    {"MSCTLS_PROGRESS32", "PBS_"},
    {"MSCTLS_TRACKBAR32", "TBS_"},
    {"MSCTLS_UPDOWN32", "UDS_"},
    {"SYSTABCONTROL32", "TCS_"},
    {"SYSTREEVIEW32", "TVS_"},
};

// A keyword that stands for a class and some style bits.
struct Shorthand {
  std::string_view keyword;
  uint16_t control_class;
  uint32_t kind_mask;
  uint32_t kind;
  // Set when the statement gives no style. Compilers disagree on whether they are when it does.
  uint32_t defaults;
  bool has_text = true;
};

constexpr Shorthand kShorthands[] = {
    {"PUSHBUTTON", kButton, 0xF, 0, kTabStop},
    {"DEFPUSHBUTTON", kButton, 0xF, 1, kTabStop},
    {"CHECKBOX", kButton, 0xF, 2, kTabStop},
    {"AUTOCHECKBOX", kButton, 0xF, 3, kTabStop},
    {"RADIOBUTTON", kButton, 0xF, 4, kTabStop},
    {"STATE3", kButton, 0xF, 5, kTabStop},
    {"AUTO3STATE", kButton, 0xF, 6, kTabStop},
    {"GROUPBOX", kButton, 0xF, 7, 0},
    {"AUTORADIOBUTTON", kButton, 0xF, 9, kTabStop},
    {"LTEXT", kStatic, 0x1F, 0, kGroup},
    {"CTEXT", kStatic, 0x1F, 1, kGroup},
    {"RTEXT", kStatic, 0x1F, 2, kGroup},
    {"EDITTEXT", kEdit, 0, 0, kBorder | kTabStop, false},
    {"LISTBOX", kListBox, 0, 0, kBorder | 1, false},
    {"SCROLLBAR", kScrollBar, 0, 0, 0, false},
    {"COMBOBOX", kComboBox, 0, 0, 0, false},
};

struct Control {
  uint32_t help = 0;
  uint32_t style = 0;
  uint32_t extended_style = 0;
  std::string rectangle;
  uint32_t id = 0;
  Id control_class;
  Id text;
  std::string_view data;
};

bool is_absent(const Id& id) { return id.is_text && id.text.empty(); }

const Shorthand* shorthand_for(const Control& control) {
  for (const Shorthand& shorthand : kShorthands) {
    if (control.control_class == shorthand.control_class &&
        (control.style & shorthand.kind_mask) == shorthand.kind &&
        (shorthand.has_text || is_absent(control.text))) {
      return &shorthand;
    }
  }
  return nullptr;
}

std::string style_families(const Id& control_class) {
  if (control_class.number >= kButton && control_class.number <= kComboBox) {
    return fmt::format("{} WS_", kClassFamilies[control_class.number - kButton]);
  }
  for (const auto& [name, family] : kNamedClassFamilies) {
    if (equal_ignoring_case(control_class.to_string(), name)) {
      return fmt::format("{} WS_", family);
    }
  }
  return "WS_";
}

class DialogPrinter {
 public:
  DialogPrinter(std::string_view data, ScriptStyle& style)
      : reader_(data, "the dialog"),
        style_(style),
        is_extended_(Reader(reader_).u32() == kExtendedSignature) {}

  Statement print() {
    reader_.bytes(is_extended_ ? 4 : 0);
    const Control frame = read_styles();
    const size_t controls = reader_.u16();
    text_ = (is_extended_ ? "DIALOGEX " : "DIALOG ") + read_rectangle();
    text_ += frame.help != 0 ? fmt::format(", {}\n", frame.help) : "\n";
    print_options(frame);
    add_line(text_, 0, style_.open());
    for (size_t index = 0; index < controls; ++index) {
      print_control(read_control());
    }
    add_line(text_, 0, style_.close());
    is_exact_ &= ends_here(reader_);
    return {text_, is_exact_};
  }

 private:
  Control read_styles() {
    Control control;
    if (is_extended_) {
      control.help = reader_.u32();
      control.extended_style = reader_.u32();
      control.style = reader_.u32();
    } else {
      control.style = reader_.u32();
      control.extended_style = reader_.u32();
    }
    return control;
  }

  std::string read_rectangle() {
    std::string text;
    for (int index = 0; index < 4; ++index) {
      const auto value = static_cast<int16_t>(reader_.u16());
      // A dialog's first number cannot begin with a minus sign.
      text += index > 0   ? fmt::format(", {}", value)
              : value < 0 ? fmt::format("({})", value)
                          : std::to_string(value);
    }
    return text;
  }

  // For the names that windres puts in upper case.
  Id read_name() {
    Id name = Id::read(reader_);
    is_exact_ &= !has_lower_case(name);
    return name;
  }

  static std::string literal(const Id& id) {
    return id.is_text ? string_literal(id.text) : std::to_string(id.number);
  }

  // `implied` bits need no mention, but they and the `defaults` must be cleared if unwanted.
  std::string style_expression(std::string_view families, uint32_t value, uint32_t implied,
                               uint32_t defaults) {
    std::vector<std::string> terms = style_.flags(families, value & ~implied);
    for (const std::string& name : style_.flags(families, (implied | defaults) & ~value)) {
      terms.push_back("NOT " + name);
    }
    return ScriptStyle::joined(terms);
  }

  void print_options(const Control& frame) {
    const Id menu = read_name();
    const Id window_class = read_name();
    const std::u16string caption = reader_.terminated_units();
    // CAPTION sets style bits, so it comes before the STYLE that may have to clear them.
    if (!caption.empty()) {
      add_line(text_, 0, "CAPTION " + string_literal(caption));
    }
    // In a window of its own, the bits of WS_GROUP and WS_TABSTOP have these meanings.
    add_line(text_, 0,
             "STYLE " + style_expression("DS_ WS_MINIMIZEBOX WS_MAXIMIZEBOX WS_", frame.style, 0,
                                         caption.empty() ? 0 : kCaption));
    if (frame.extended_style != 0) {
      add_line(text_, 0,
               "EXSTYLE " + ScriptStyle::joined(style_.flags("WS_EX_", frame.extended_style)));
    }
    if (!is_absent(menu)) {
      add_line(text_, 0, "MENU " + style_.id(menu, "IDR_ IDM_"));
    }
    if (!is_absent(window_class)) {
      add_line(text_, 0, "CLASS " + literal(window_class));
    }
    if ((frame.style & kHasFont) != 0) {
      print_font();
    }
  }

  void print_font() {
    const uint16_t size = reader_.u16();
    std::string details;
    if (is_extended_) {
      const uint16_t weight = reader_.u16();
      const uint8_t italic = reader_.u8();
      details = fmt::format(", {}, {}, {}", weight, italic, reader_.u8());
    }
    add_line(
        text_, 0,
        fmt::format("FONT {}, {}{}", size, string_literal(reader_.terminated_units()), details));
  }

  Control read_control() {
    is_exact_ &= reader_.align();
    Control control = read_styles();
    control.rectangle = read_rectangle();
    control.id = is_extended_ ? reader_.u32() : reader_.u16();
    if (!is_extended_ && control.id == UINT16_MAX) {
      control.id = UINT32_MAX;
    }
    control.control_class = read_name();
    control.text = Id::read(reader_);
    control.data = reader_.bytes(reader_.u16());
    require_expressible(is_extended_ || control.data.empty());
    return control;
  }

  // The optional fields after the style.
  std::string extras(const Control& control) {
    if (control.extended_style == 0 && control.help == 0) {
      return "";
    }
    return ", " + ScriptStyle::joined(style_.flags("WS_EX_", control.extended_style)) +
           (control.help != 0 ? fmt::format(", {}", control.help) : "");
  }

  std::string shorthand_line(const Shorthand& shorthand, const Control& control) {
    std::string line = fmt::format("{} {}{}, {}", shorthand.keyword,
                                   shorthand.has_text ? literal(control.text) + ", " : "",
                                   style_.control_id(control.id), control.rectangle);
    const uint32_t implied = kVisibleChild | shorthand.kind;
    const std::string more = extras(control);
    // A combo box has defaults of its own, which any given style replaces.
    if (control.style == (implied | shorthand.defaults) && more.empty() &&
        shorthand.control_class != kComboBox) {
      return line;
    }
    return line + ", " +
           style_expression(style_families(control.control_class), control.style, implied,
                            shorthand.defaults) +
           more;
  }

  std::string general_line(const Control& control) {
    const Id& type = control.control_class;
    return fmt::format("CONTROL {}, {}, {}, {}, {}{}", literal(control.text),
                       style_.control_id(control.id),
                       type.is_text ? literal(type) : fmt::format("0x{:X}", type.number),
                       style_expression(style_families(type), control.style, kVisibleChild, 0),
                       control.rectangle, extras(control));
  }

  void print_control(const Control& control) {
    const Shorthand* shorthand = shorthand_for(control);
    add_line(text_, 1,
             shorthand != nullptr ? shorthand_line(*shorthand, control) : general_line(control));
    if (!control.data.empty()) {
      text_ += data_block(control.data, 1, style_);
    }
  }

  Reader reader_;
  ScriptStyle& style_;
  bool is_extended_;
  bool is_exact_ = true;
  std::string text_;
};

}  // namespace

Statement dialog_statement(std::string_view data, ScriptStyle& style) {
  return DialogPrinter(data, style).print();
}

}  // namespace polyscript::resources
