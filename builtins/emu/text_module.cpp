// The bundled module `text`: what templates need and Emu 1.0 lacks.
#include <algorithm>
#include <charconv>
#include <cmath>

#include "builtins/emu/semantics.h"
#include "builtins/emu/tables.h"
#include "core/source/text.h"
#include "core/values/heap.h"

namespace polyscript::emu {
namespace {

constexpr size_t kNowhere = std::string_view::npos;
constexpr size_t kMaxDecimals = 1000;
constexpr size_t kMaxWholeDigits = 312;

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  size_t start = 0;
  for (size_t found = 0; !from.empty() && (found = find_text(text, from, start)) != kNowhere;
       start = found + from.size()) {
    check_value_size(result.size() + to.size());
    result.append(text, start, found - start).append(to);
  }
  return result.append(text, start);
}

Value strlen(Call& call) {
  return Value::integer(static_cast<int64_t>(Printed(call[0]).view().size()));
}

Value strpos(Call& call) {
  const size_t found = find_text(Printed(call[0]).view(), Printed(call[1]).view());
  return Value::integer(found == kNowhere ? -1 : static_cast<int64_t>(found));
}

Value upper(Call& call) { return Value::string(ascii_upper(Printed(call[0]).view())); }

Value lower(Call& call) { return Value::string(ascii_lower(Printed(call[0]).view())); }

Value trim_ends(Call& call) { return Value::string(trim(Printed(call[0]).view())); }

Value replace(Call& call) {
  return Value::string(
      replaced(Printed(call[0]).view(), Printed(call[1]).view(), Printed(call[2]).view()));
}

Value field(Call& call) {
  const Printed whole(call[0]);
  const Printed separator(call[1]);
  std::string_view rest = whole.view();
  for (int32_t skipped = emu_of(call).to_int(call[2]); skipped >= 0; --skipped) {
    const size_t end = separator.view().empty() ? kNowhere : find_text(rest, separator.view());
    if (skipped == 0) {
      return Value::string(rest.substr(0, end));
    }
    if (end == kNowhere) {
      break;
    }
    rest.remove_prefix(end + separator.view().size());
  }
  return Value::string("");
}

Value mod(Call& call) {
  return call.semantics().binary({Operator::kRemainder, Numbers::kInt32}, call[0], call[1]);
}

Value fixed(Call& call) {
  const double number = emu_of(call).to_real(call[0]);
  const size_t decimals = count_argument(call, 1);
  if (decimals > kMaxDecimals) {
    fail("'fixed' gives at most {} decimals, not {}", kMaxDecimals, decimals);
  }
  if (!std::isfinite(number)) {
    return to_string(Value::real(number));
  }
  std::array<char, kMaxWholeDigits + kMaxDecimals> digits;
  const std::string_view text(
      digits.data(), std::to_chars(digits.begin(), digits.end(), number, std::chars_format::fixed,
                                   static_cast<int>(decimals))
                         .ptr);
  const bool is_negative_zero = text[0] == '-' && text.find_first_not_of("-0.") == kNowhere;
  return Value::string(text.substr(is_negative_zero ? 1 : 0));
}

Value htmlescape(Call& call) {
  constexpr std::string_view kSpecial = "&<>\"'";
  constexpr std::string_view kEntities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
  const Printed text(call[0]);
  std::string escaped;
  for (const char& byte : text.view()) {
    const size_t special = kSpecial.find(byte);
    if (special == kNowhere) {
      escaped += byte;
    } else {
      escaped += kEntities[special];
      check_value_size(escaped.size());
    }
  }
  return Value::string(escaped);
}

Value shellquote(Call& call) {
  return Value::string("'" + replaced(Printed(call[0]).view(), "'", "'\\''") + "'");
}

constexpr Builtin kTextBuiltins[] = {
    {.name = "strlen",
     .arity = {1, 1},
     .usage = "strlen text",
     .help = "Gives a string's length in bytes.",
     .run = strlen,
     .returns = Tag::kInt,
     .intrinsic = Intrinsic::kLengthInBytes},
    {.name = "strpos",
     .arity = {2, 2},
     .usage = "strpos text, wanted",
     .help = "Gives the offset of the first match, from 0, or -1.",
     .run = strpos,
     .returns = Tag::kInt},
    {.name = "upper",
     .arity = {1, 1},
     .usage = "upper text",
     .help = "Turns ASCII letters into capitals.",
     .run = upper,
     .returns = Tag::kString},
    {.name = "lower",
     .arity = {1, 1},
     .usage = "lower text",
     .help = "Turns ASCII capitals into small letters.",
     .run = lower,
     .returns = Tag::kString},
    {.name = "trim",
     .arity = {1, 1},
     .usage = "trim text",
     .help = "Removes white space from both ends.",
     .run = trim_ends,
     .returns = Tag::kString},
    {.name = "replace",
     .arity = {3, 3},
     .usage = "replace text, from, to",
     .help = "Replaces every match, from the left.",
     .run = replace,
     .returns = Tag::kString},
    {.name = "field",
     .arity = {3, 3},
     .usage = "field text, separator, number",
     .help = "Gives one field, counted from 0, or \"\".",
     .run = field,
     .returns = Tag::kString},
    {.name = "mod",
     .arity = {2, 2},
     .usage = "mod dividend, divisor",
     .help = "Gives the remainder, which has the dividend's sign.",
     .run = mod,
     .returns = kNumeric},
    {.name = "fixed",
     .arity = {2, 2},
     .usage = "fixed number, decimals",
     .help = "Writes a number rounded to that many decimals.",
     .run = fixed,
     .returns = Tag::kString},
    {.name = "htmlescape",
     .arity = {1, 1},
     .usage = "htmlescape text",
     .help = "Makes text safe in an HTML element or a quoted attribute.",
     .run = htmlescape,
     .returns = Tag::kString},
    {.name = "shellquote",
     .arity = {1, 1},
     .usage = "shellquote text",
     .help = "Makes text one word of a shell command.",
     .run = shellquote,
     .returns = Tag::kString},
};

}  // namespace

constinit const BuiltinTable kTextModuleTable = {kTextBuiltins, "text"};

}  // namespace polyscript::emu
