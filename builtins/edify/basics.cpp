#include "builtins/edify/basics.h"

#include <charconv>

#include "builtins/edify/dry_run.h"
#include "builtins/edify/phone/words.h"
#include "core/source/text.h"

namespace polyscript::edify {
namespace {

Value as_text(bool holds) { return Value::string(holds ? "t" : ""); }

int64_t integer_argument(const Call& call, size_t position) {
  const std::string_view text = call.text(position);
  if (const std::optional<int64_t> value = parse_integer(text)) {
    return *value;
  }
  throw ScriptError(
      fmt::format("{}: \"{}\" is not an integer of 64 bits", call.builtin().name, text))
      .with_note(text.empty() ? "getprop gives \"\" for a property that no --prop has set" : "");
}

void print(const Call& call, std::string_view text, std::string_view ending) {
  ProgressBar& bar = call.engine().state<DryRun>().progress_bar();
  bar.hide();
  call.host().output().write(text);
  call.host().output().write(ending);
  bar.restore();
}

Value concat(Call& call) {
  Value text = Value::string("");
  for (size_t i = 0; i < call.count(); ++i) {
    text = String::join(text, call.text(i));
  }
  return text;
}

Value ui_print(Call& call) {
  Value text = concat(call);
  print(call, text.text(), "\n");
  return text;
}

Value write_to_stdout(Call& call) {
  if (!call[0].is_string()) {
    fail("'stdout' cannot write a blob");
  }
  print(call, call[0].text(), "");
  return call[0];
}

Value is_substring(Call& call) {
  const std::string_view needle = call.text(0);
  return as_text(find_text(call.text(1), needle) != std::string_view::npos);
}

template <bool kLess>
Value compare_integers(Call& call) {
  const int64_t left = integer_argument(call, 0);
  const int64_t right = integer_argument(call, 1);
  return as_text(kLess ? left < right : left > right);
}

// A dry run gains nothing from waiting.
Value sleep(Call& call) {
  if (const int64_t seconds = integer_argument(call, 0); seconds < 0 || seconds > INT32_MAX) {
    fail("sleep: \"{}\" is not a number of seconds from 0 to {}", call.text(0), INT32_MAX);
  }
  return call[0];
}

std::string on_one_line(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    if (const std::string_view part = trim(phone::take_until(text, '\n')); !part.starts_with('#')) {
      line.append(line.empty() || part.empty() ? "" : " ").append(part);
    }
  }
  return phone::printable(line);
}

// The arguments are the two ends of the condition that led here, which may be no span at all, and
// then the message. That of an assertion holds the condition already.
template <bool kQuotesCondition>
Value abort_script(Call& call) {
  if (!call[2].is_string()) {
    fail("'abort' cannot show a blob");
  }
  const Span condition{static_cast<uint32_t>(call.integer(0)),
                       static_cast<uint32_t>(call.integer(1))};
  ScriptError error(std::string(call.text(2).empty() ? "the script called abort()" : call.text(2)));
  error.code = kAbortCode;
  if (const Source* source = call.engine().sources().find(condition)) {
    if (kQuotesCondition) {
      error.notes.push_back("the condition that led here is " +
                            on_one_line(source->text(condition)));
    }
    call.engine().state<DryRun>().explain(error, condition);
  }
  throw ScriptError(std::move(error));
}

Value reject_final_value(Call&) {
  fail("the script ends with a blob, where a phone expects a string");
}

constexpr uint16_t kAny = Arity::kAny;

constexpr Builtin kBasicEntries[] = {
    {"ifelse", "", {2, 3}, "ifelse(condition, then[, else])", "Evaluates one of two expressions."},
    {"assert",
     "",
     {0, kAny},
     "assert(condition, ...)",
     "Aborts at the first argument that is false."},
    {"stdout", "", {0, kAny}, "stdout(text, ...)", "Writes each argument, adding nothing."},
    {"ui_print",
     "",
     {0, kAny},
     "ui_print(text, ...)",
     "Writes the arguments and a line feed.",
     ui_print,
     Tag::kString},
    {"concat", "", {0, kAny}, "concat(text, ...)", "The arguments joined.", concat, Tag::kString},
    {"is_substring",
     "",
     {2, kAny},
     "is_substring(needle, haystack)",
     "Whether haystack holds needle.",
     is_substring,
     Tag::kString},
    {"less_than_int",
     "",
     {2, 2},
     "less_than_int(a, b)",
     "Whether a is the smaller integer.",
     compare_integers<true>,
     Tag::kString},
    {"greater_than_int",
     "",
     {2, 2},
     "greater_than_int(a, b)",
     "Whether a is the greater integer.",
     compare_integers<false>,
     Tag::kString},
    {"sleep",
     "",
     {1, kAny},
     "sleep(seconds)",
     "Checks its argument; a dry run does not wait.",
     sleep,
     Tag::kString},
    {"abort", "", {0, kAny}, "abort([message])", "Stops the script with status 7."},
    {.name = "abort because",
     .arity = {3, 3},
     .run = abort_script<true>,
     .returns = {},
     .hidden = true},
    {.name = "fail assertion",
     .arity = {3, 3},
     .run = abort_script<false>,
     .returns = {},
     .hidden = true},
    {.name = "write to stdout",
     .arity = {1, 1},
     .run = write_to_stdout,
     .returns = Tag::kString,
     .hidden = true},
    {.name = "reject final value",
     .arity = {1, 1},
     .run = reject_final_value,
     .returns = {},
     .hidden = true},
};

}  // namespace

std::optional<int64_t> parse_integer(std::string_view text) {
  std::string_view digits = trim_start(text);
  const bool hexadecimal = digits.starts_with("0x") || digits.starts_with("0X");
  const size_t prefix = hexadecimal ? 2 : digits.starts_with('+') ? 1 : 0;
  digits.remove_prefix(prefix);
  int64_t value = 0;
  const auto [end, error] =
      std::from_chars(digits.data(), digits.data() + digits.size(), value, hexadecimal ? 16 : 10);
  const bool valid = error == std::errc() && end == digits.data() + digits.size() &&
                     (prefix == 0 || !digits.starts_with('-'));
  return valid ? std::optional(value) : std::nullopt;
}

constinit const BuiltinTable kBasicBuiltins{kBasicEntries};

}  // namespace polyscript::edify
