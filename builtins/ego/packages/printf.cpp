#include "builtins/ego/packages/printf.h"

#include <algorithm>
#include <cstdlib>
#include <optional>

#include "builtins/ego/display.h"
#include "builtins/ego/packages/go/numbers.h"
#include "builtins/ego/packages/go/runes.h"
#include "builtins/ego/packages/member.h"
#include "core/vm/vm.h"

namespace polyscript::ego {
namespace {

bool takes_strings(const go::Verb& verb) {
  return std::u32string_view(U"vsqxX").find(verb.letter) != std::u32string_view::npos;
}

// "string=oops"
void append_described(std::string& out, Vm& vm, go::Verb verb, const Value& value) {
  if (value.is_nil()) {
    out += "<nil>";
    return;
  }
  verb.letter = 'v';
  verb.sharp = false;
  append_formatted(out.append(type_name(value)).append("="), vm, verb, value);
}

bool format_scalar(std::string& out, const go::Verb& verb, const Value& value) {
  if (value.is_string()) {
    return go::format_string(out, verb, value.text());
  }
  if (value.is(kIntegerTypes)) {
    return go::format_integer(out, verb, value.as_int(), value.is(kSignedTypes));
  }
  if (value.is(kRealTypes)) {
    return go::format_float(out, verb, value.as_real(), value.is_real() ? 64 : 32);
  }
  return go::format_bool(out, verb, value.as_bool());
}

// The containers that are being formatted, innermost first.
struct Enclosing {
  const Value& container;
  const Enclosing* outer;
};

// As in Go, a verb such as %d or %.2f applies to each element.
void format_elements(std::string& out, Vm& vm, const go::Verb& verb, const Enclosing& here) {
  const Value& container = here.container;
  check_stack("the value being formatted");
  for (const Enclosing* outer = here.outer; outer != nullptr; outer = outer->outer) {
    if (outer->container.identical(container)) {
      fail("the value being formatted contains itself");
    }
  }
  // An element's String method may change the container.
  std::vector<Value> keys;
  std::vector<Value> elements;
  if (container.is_array()) {
    elements.assign(container.as_array().begin(), container.as_array().end());
  } else {
    for (const Map::Entry* entry : sorted_entries(container.as_map())) {
      keys.push_back(entry->key);
      elements.push_back(entry->value);
    }
  }
  out += '[';
  for (size_t i = 0; i < elements.size(); ++i) {
    out += i == 0 ? "" : ", ";
    out += keys.empty() ? "" : quoted_text_of(keys[i]) + ": ";
    if (elements[i].is(Tag::kArray | Tag::kMap) && !is_byte_array(elements[i])) {
      format_elements(out, vm, verb, {elements[i], &here});
    } else {
      append_formatted(out, vm, verb, elements[i]);
    }
    check_value_size(out.size());
    vm.host().watchdog().check();
  }
  out += ']';
}

bool format_compound(std::string& out, Vm& vm, go::Verb verb, const Value& value) {
  if (takes_strings(verb) && !verb.sharp && (is_wrapper(value) || is_error(value))) {
    if (const std::optional<std::string> text = method_text(vm, value)) {
      return go::format_string(out, verb, *text);
    }
  }
  if (is_wrapper(value)) {
    return format_scalar(out, verb, unwrapped(value));
  }
  if (verb.letter == 'p' && value.is_object() && !is_struct(value)) {
    verb.letter = 'x';
    verb.sharp = !verb.sharp;
    return go::format_integer(out, verb, reinterpret_cast<uintptr_t>(value.as_object()), false);
  }
  if (is_byte_array(value) && takes_strings(verb) && verb.letter != 'v') {
    return go::format_string(out, verb, to_string(value).text());
  }
  if (verb.letter == 'v' || (verb.letter == 's' && !value.is_nil())) {
    const size_t start = out.size();
    append_text(out, value);
    go::pad(out, start, verb);
    return true;
  }
  if (value.is(Tag::kArray | Tag::kMap)) {
    format_elements(out, vm, verb, {Value(value), nullptr});
    return true;
  }
  return value.is(Tag::kNative) && go::format_string(out, verb, text_of(value));
}

class Formatter {
 public:
  Formatter(Vm& vm, std::string_view format, std::span<const Value> arguments, Value* wrapped)
      : vm_(vm), rest_(format), arguments_(arguments), wrapped_(wrapped) {}

  void run(std::string& out) {
    while (!rest_.empty()) {
      const size_t percent = std::min(rest_.find('%'), rest_.size());
      out += rest_.substr(0, percent);
      rest_.remove_prefix(percent);
      if (skip('%')) {
        apply_verb(out);
      }
    }
    if (!reordered_ && next_ < arguments_.size()) {
      for (const char* separator = "%!(EXTRA "; next_ < arguments_.size(); separator = ", ") {
        append_described(out += separator, vm_, {}, arguments_[next_++]);
      }
      out += ')';
    }
  }

 private:
  bool skip(char wanted) {
    const bool there = !rest_.empty() && rest_[0] == wanted;
    rest_.remove_prefix(there ? 1 : 0);
    return there;
  }

  void read_flags(go::Verb& verb) {
    for (; !rest_.empty(); rest_.remove_prefix(1)) {
      if (rest_[0] > '0') {
        return;
      }
      if (rest_[0] == '0') {
        verb.zero = true;
      } else if (rest_[0] == '-') {
        verb.minus = true;
      } else if (rest_[0] == '+') {
        verb.plus = true;
      } else if (rest_[0] == '#') {
        verb.sharp = true;
      } else if (rest_[0] == ' ') {
        verb.space = true;
      } else {
        return;
      }
    }
  }

  // "[2]" chooses the argument that is taken next.
  void read_index() {
    if (!skip('[')) {
      return;
    }
    reordered_ = true;
    const size_t end = std::min(rest_.find_first_not_of("0123456789"), rest_.size());
    const uint64_t index = go::parse_uint(rest_.substr(0, end)).value;
    rest_.remove_prefix(end);
    if (skip(']') && index >= 1 && index <= arguments_.size()) {
      next_ = index - 1;
    } else {
      bad_index_ = true;
    }
  }

  // A width or a precision; nothing if it is unusable.
  std::optional<int> read_size() {
    read_index();
    int64_t size = 0;
    if (skip('*')) {
      if (next_ == arguments_.size() || !unwrapped(arguments_[next_++]).is(kIntegerTypes)) {
        return std::nullopt;
      }
      size = unwrapped(arguments_[next_ - 1]).as_int();
    } else {
      for (; !rest_.empty() && is_digit(rest_[0]); rest_.remove_prefix(1)) {
        size = std::min<int64_t>(10 * size + (rest_[0] - '0'), go::kMaxWidth + 1);
      }
    }
    return size >= -go::kMaxWidth && size <= go::kMaxWidth ? std::optional<int>(size)
                                                           : std::nullopt;
  }

  go::Verb read_modifiers(std::string& out) {
    go::Verb verb;
    read_flags(verb);
    if (const std::optional<int> width = read_size()) {
      verb.width = std::abs(*width);
      verb.minus = verb.minus || *width < 0;
    } else {
      out += "%!(BADWIDTH)";
    }
    verb.zero = verb.zero && !verb.minus;
    if (skip('.')) {
      verb.precision = std::max(read_size().value_or(-1), -1);
      out += verb.precision < 0 ? "%!(BADPREC)" : "";
    }
    read_index();
    return verb;
  }

  void apply_verb(std::string& out) {
    bad_index_ = false;
    go::Verb verb = !rest_.empty() && rest_[0] >= 'a' ? go::Verb() : read_modifiers(out);
    if (rest_.empty()) {
      out += "%!(NOVERB)";
      return;
    }
    size_t size = 0;
    verb.letter = go::next_rune(rest_, size);
    rest_.remove_prefix(size);
    if (verb.letter == '%') {
      out += '%';
    } else if (bad_index_ || next_ == arguments_.size()) {
      go::append_rune(out += "%!", verb.letter);
      out += bad_index_ ? "(BADINDEX)" : "(MISSING)";
    } else {
      const Value& value = arguments_[next_++];
      if (verb.letter == 'w' && wrapped_ != nullptr && is_error(value)) {
        *wrapped_ = copied(value);
        verb.letter = 'v';
      }
      verb.plus = verb.plus && verb.letter != 'v';  // Go's %+v only adds the names of members.
      append_formatted(out, vm_, verb, value);
      check_value_size(out.size());
    }
  }

  Vm& vm_;
  std::string_view rest_;
  std::span<const Value> arguments_;
  Value* wrapped_;
  size_t next_ = 0;
  bool reordered_ = false;
  bool bad_index_ = false;
};

}  // namespace

void append_formatted(std::string& out, Vm& vm, const go::Verb& verb, const Value& value) {
  if (verb.letter == 'T') {
    go::Verb as_string = verb;
    as_string.letter = 's';
    go::format_string(out, as_string, value.is_nil() ? "<nil>" : type_name(value));
  } else if (!(value.is(kScalarTypes) ? format_scalar(out, verb, value)
                                      : format_compound(out, vm, verb, value))) {
    go::append_rune(out += "%!", verb.letter);
    append_described(out += '(', vm, verb, value);
    out += ')';
  }
}

std::string formatted(const Call& call, Value* wrapped) {
  const Text format(call, 0);
  std::string out;
  Formatter(call.vm(), format.view(), call.arguments(1), wrapped).run(out);
  return out;
}

}  // namespace polyscript::ego
