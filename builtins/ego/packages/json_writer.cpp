#include <algorithm>
#include <cmath>
#include <unordered_set>
#include <vector>

#include "builtins/ego/display.h"
#include "builtins/ego/packages/go/base64.h"
#include "builtins/ego/packages/go/layout.h"
#include "builtins/ego/packages/go/numbers.h"
#include "builtins/ego/packages/go/quote.h"
#include "builtins/ego/packages/json.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/packages/time.h"
#include "builtins/ego/packages/uuid.h"
#include "builtins/ego/pointers.h"
#include "core/engine/engine.h"
#include "core/source/text.h"

namespace polyscript::ego {
namespace {

// Go's escapes, which keep the text safe inside a page's script element.
void append_string(std::string& out, std::string_view text) {
  constexpr std::string_view kEscaped = "\"\\\b\f\n\r\t";
  out += '"';
  size_t done = 0;
  for (size_t offset = 0; offset < text.size();) {
    const size_t start = offset;
    const char32_t rune = decode_utf8(text, offset);
    if (rune >= ' ' && rune != '"' && rune != '\\' && rune != '<' && rune != '>' && rune != '&' &&
        rune != 0x2028 && rune != 0x2029 && rune != kInvalidCharacter) {
      continue;
    }
    out.append(text.substr(done, start - done)).append("\\");
    done = offset;
    if (const size_t known = kEscaped.find(text[start]); known != std::string_view::npos) {
      out += "\"\\bfnrt"[known];
    } else {
      go::append_hex(out += 'u', rune == kInvalidCharacter ? 0xFFFD : rune, 4);
    }
  }
  out.append(text.substr(done)).append("\"");
}

void append_number(std::string& out, double number, int bits) {
  if (!std::isfinite(number)) {
    fail("json: unsupported value: {}", text_of(Value::real(number)));
  }
  const double size = std::fabs(number);
  const bool exponent = size != 0 && (size < 1e-6 || size >= 1e21);
  go::append_float(out, number, exponent ? 'e' : 'f', -1, bits);
  if (exponent && out.compare(out.size() - 4, 3, "e-0") == 0) {
    out.erase(out.size() - 2, 1);
  }
}

class Writer {
 public:
  Writer(Watchdog& watchdog, std::optional<JsonLayout> layout)
      : watchdog_(watchdog), layout_(layout) {}

  std::string take() { return std::move(out_); }

  // `depth` also counts pointers, which may form a cycle of their own.
  void write(const Value& value, size_t depth) {
    check_value_size(out_.size());
    if (!value.is_object() || value.is_string() || is_wrapper(value)) {
      return write_scalar(unwrapped(value));
    }
    if (depth == kMaxJsonDepth) {
      fail("json: unsupported value: it is nested more than {} deep", depth);
    }
    check_stack("json: unsupported value: it");
    watchdog_.check();
    const bool watched = depth >= kUnwatchedDepth && !value.is(Tag::kRecordPointer);
    if (watched && !open_.insert(value.as_object()).second) {
      fail("json: unsupported value: it contains itself");
    }
    write_compound(value, depth);
    if (watched) {
      open_.erase(value.as_object());
    }
  }

 private:
  using Member = std::pair<std::string, const Value*>;

  // Ordinary data is shallower, and is spared the search for cycles.
  static constexpr size_t kUnwatchedDepth = 16;

  void write_compound(const Value& value, size_t depth) {
    if (is_pointer(value)) {
      write(pointee(value), depth + 1);
    } else if (is_byte_array(value)) {
      append_string(out_, go::Base64().encode(to_string(value).text()));
    } else if (value.is_array()) {
      write_list('[', value.as_array().items(), ']',
                 [&](const Value& item) { write(item, depth + 1); });
    } else if (value.is(Tag::kRecord | Tag::kMap)) {
      write_object(value, depth + 1);
    } else if (const TimeObject* time = native_as<TimeObject>(value)) {
      append_string(out_, go::format_time(time->time, go::kRfc3339Nano));
    } else if (native_as<Uuid>(value) != nullptr || native_as<ErrorValue>(value) != nullptr) {
      append_string(out_, text_of(value));
    } else {
      fail("json: unsupported type: {}", type_name(value));
    }
  }

  void write_scalar(const Value& value) {
    if (value.is_string()) {
      append_string(out_, value.text());
    } else if (value.is(kRealTypes)) {
      append_number(out_, value.as_real(), value.is_real() ? 64 : 32);
    } else if (value.is_nil()) {
      out_ += "null";
    } else {
      append_text(out_, value);
    }
  }

  static std::vector<Member> members_of(const Value& value) {
    std::vector<Member> members;
    if (value.is(Tag::kRecord)) {
      for (const Field& field : value.as_record().type().fields) {
        members.emplace_back(field.name, &value.as_record()[members.size()]);
      }
      return members;
    }
    for (const Map::Entry& entry : value.as_map()) {
      if (!unwrapped(entry.key).is(kScalarTypes)) {
        fail("json: unsupported type: {}", type_name(value));
      }
      members.emplace_back(text_of(unwrapped(entry.key)), &entry.value);
    }
    return members;
  }

  void write_object(const Value& value, size_t depth) {
    std::vector<Member> members = members_of(value);
    std::sort(members.begin(), members.end());
    write_list('{', members, '}', [&](const Member& member) {
      append_string(out_, member.first);
      out_ += layout_.has_value() ? ": " : ":";
      write(*member.second, depth);
    });
  }

  template <typename Items, typename WriteItem>
  void write_list(char open, const Items& items, char close, WriteItem write_item) {
    out_ += open;
    if (!items.empty()) {
      ++level_;
      for (const auto& item : items) {
        out_ += &item == items.data() ? "" : ",";
        break_line();
        write_item(item);
      }
      --level_;
      break_line();
    }
    out_ += close;
  }

  void break_line() {
    if (layout_.has_value()) {
      check_value_size(out_.size() + level_ * layout_->indent.size());
      out_.append("\n").append(layout_->prefix);
      for (size_t i = 0; i < level_; ++i) {
        out_ += layout_->indent;
      }
    }
  }

  Watchdog& watchdog_;
  std::optional<JsonLayout> layout_;
  size_t level_ = 0;
  std::unordered_set<const Object*> open_;
  std::string out_;
};

}  // namespace

std::string write_json(Engine& engine, const Value& value, std::optional<JsonLayout> layout) {
  Writer writer(engine.host().watchdog(), layout);
  writer.write(value, 0);
  return writer.take();
}

}  // namespace polyscript::ego
