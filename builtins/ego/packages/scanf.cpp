#include "builtins/ego/packages/scanf.h"

#include <algorithm>

#include "builtins/ego/packages/go/numbers.h"
#include "builtins/ego/packages/go/quote.h"
#include "builtins/ego/packages/go/runes.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/pointers.h"

namespace polyscript::ego {
namespace {

constexpr size_t kAll = std::string_view::npos;

// Takes one value from the front of a text. A fault is a run-time error in Go's words.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_(text) {}

  size_t used() const { return used_; }

  // `model` is what the target holds now, which decides what %v reads.
  Value scan(char verb, const Value& model) {
    if (text_.empty()) {
      fail("unexpected EOF");
    }
    switch (verb == 'v' ? verb_for(model) : verb) {
      case 'd':
        return integer(verb == 'v' ? 0 : 10);
      case 'b':
        return integer(2);
      case 'o':
        return integer(8);
      case 'x':
      case 'X':
        return integer(16);
      case 'e':
      case 'f':
      case 'g':
        return real();
      case 't':
        return boolean();
      case 'c':
        return Value::integer(go::next_rune(text_, used_), Tag::kInt32);
      case 's':
        return Value::string(word());
      case 'q':
        return quoted_string();
      default:
        fail("bad verb '%{}'", verb);
    }
  }

 private:
  static char verb_for(const Value& model) {
    if (model.is(kNumericTypes)) {
      return model.is(kRealTypes) ? 'g' : 'd';
    }
    return model.is(Tag::kBool) ? 't' : 's';
  }

  bool take_one(std::string_view choices) {
    const bool there = used_ < text_.size() && choices.find(ascii_lower(text_[used_])) != kAll;
    used_ += there ? 1 : 0;
    return there;
  }

  bool take_all(std::string_view choices) {
    const size_t start = used_;
    while (take_one(choices)) {
    }
    return used_ > start;
  }

  std::string_view taken() const { return text_.substr(0, used_); }

  void check(go::NumberFault fault, const char* function) const {
    if (fault != go::NumberFault::kNone) {
      fail("strconv.{}: parsing {}: {}", function, go::quoted(taken()),
           fault == go::NumberFault::kRange ? "value out of range" : "invalid syntax");
    }
  }

  Value integer(int base) {
    constexpr std::string_view kDigits = "0123456789abcdef";
    take_one("+-");
    const bool zero = base == 0 && take_one("0");
    const bool prefixed = zero && take_one("box");
    if (!take_all(kDigits.substr(0, base != 0 ? base : (prefixed ? 16 : 10))) && !zero) {
      fail("expected integer");
    }
    const auto [number, fault] = go::parse_int(taken(), base);
    check(fault, "ParseInt");
    return Value::integer(number);
  }

  Value real() {
    constexpr std::string_view kDigits = "0123456789";
    take_one("+-");
    if (const std::string name = ascii_lower(text_.substr(used_, 3));
        name == "inf" || name == "nan") {
      used_ += 3;
    } else {
      take_all(kDigits);
      take_one(".");
      take_all(kDigits);
      if (take_one("e")) {
        take_one("+-");
        take_all(kDigits);
      }
    }
    const auto [number, fault] = go::parse_float(taken());
    check(fault, "ParseFloat");
    return Value::real(number);
  }

  Value boolean() {
    if (!take_one("01")) {
      take_all("truefals");
    }
    const auto [truth, fault] = go::parse_bool(ascii_lower(taken()));
    if (fault != go::NumberFault::kNone) {
      fail("syntax error scanning boolean");
    }
    return Value::boolean(truth);
  }

  std::string_view word() {
    for (size_t next = 0; next < text_.size() && !go::is_space(go::next_rune(text_, next));) {
      used_ = next;
    }
    return taken();
  }

  Value quoted_string() {
    for (used_ = 1; used_ < text_.size() && text_[used_] != text_[0]; ++used_) {
      used_ += text_[0] == '"' && text_[used_] == '\\' ? 1 : 0;
    }
    used_ = std::min(used_ + 1, text_.size());
    const std::optional<std::string> text = go::unquote(taken());
    if (!text.has_value()) {
      fail("expected quoted string");
    }
    return Value::string(*text);
  }

  std::string_view text_;
  size_t used_ = 0;
};

// Reads at most `width` characters into the variable, which keeps its type of number.
void scan_into(const Call& call, size_t position, std::string_view& input, char verb,
               size_t width) {
  if (!is_pointer(call[position])) {
    fail("type not a pointer: {}", type_name(call[position]));
  }
  input = verb == 'c' ? input : trim_start(input);
  size_t end = width == 0 ? input.size() : 0;
  for (; width > 0 && end < input.size(); --width) {
    go::next_rune(input, end);
  }
  const Value old = pointee(call[position]);
  const Value& model = unwrapped(old);
  Scanner scanner(input.substr(0, end));
  Value value = scanner.scan(verb, model);
  if (value.is(kIntegerTypes) && model.is(kIntegerTypes) &&
      (wrapped_integer(value.as_int(), model.tag()).as_int() != value.as_int() ||
       (value.as_int() < 0 && model.is(kUnsignedTypes)))) {
    fail("integer overflow on token {}", value.as_int());
  }
  if (value.is(kNumericTypes) && model.is(value.is_real() ? kRealTypes : kNumericTypes)) {
    value = convert(value, type_of(call.engine(), old));
  }
  store_through(call.engine(), call[position], std::move(value));
  input.remove_prefix(scanner.used());
}

void match_format(const Call& call, std::string_view input, std::string_view format,
                  int64_t& count) {
  while (!format.empty()) {
    if (go::is_space(static_cast<unsigned char>(format[0]) < 0x80 ? format[0] : 0)) {
      format = trim_start(format);
      input = trim_start(input);
    } else if (format[0] != '%' || format.starts_with("%%")) {
      if (!input.starts_with(format[0])) {
        fail("{}", input.empty() ? "unexpected EOF" : "input does not match format");
      }
      format.remove_prefix(format[0] == '%' ? 2 : 1);
      input.remove_prefix(1);
    } else {
      const size_t verb = format.find_first_not_of("0123456789", 1);
      if (verb == kAll) {
        fail("missing verb: % at end of format string");
      }
      if (static_cast<size_t>(count) + 2 == call.count()) {
        fail("too few operands for format '{}'", format);
      }
      scan_into(call, count + 2, input, format[verb],
                go::parse_uint(format.substr(1, verb - 1)).value);
      ++count;
      format.remove_prefix(verb + 1);
    }
  }
  if (static_cast<size_t>(count) + 2 < call.count()) {
    fail("too many operands");
  }
}

}  // namespace

Value scan_formatted(Call& call) {
  const Text input(call, 0);
  const Text format(call, 1);
  int64_t count = 0;
  const Value error =
      error_from(call, [&] { match_format(call, input.view(), format.view(), count); });
  return results({Value::integer(count), error});
}

Value scan_words(Call& call) {
  const Text text(call, 0);
  int64_t count = 0;
  const Value error = error_from(call, [&] {
    for (std::string_view input = text.view(); static_cast<size_t>(count) + 1 < call.count();) {
      scan_into(call, count + 1, input, 'v', 0);
      ++count;
    }
  });
  return results({Value::integer(count), error});
}

}  // namespace polyscript::ego
