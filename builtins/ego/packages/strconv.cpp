#include "builtins/ego/packages/go/numbers.h"
#include "builtins/ego/packages/go/quote.h"
#include "builtins/ego/packages/go/verbs.h"
#include "builtins/ego/packages/member.h"

namespace polyscript::ego {
namespace {

Value parse_error(const Call& call, const Text& text, std::string_view reason) {
  return make_error(call.engine(), fmt::format("strconv.{}: parsing {}: {}", call.builtin().name,
                                               go::quoted(text.view()), reason));
}

Value parsed(const Call& call, const Text& text, Value value, go::NumberFault fault) {
  if (fault == go::NumberFault::kNone) {
    return results({std::move(value), Value::nil()});
  }
  const char* reason = fault == go::NumberFault::kRange ? "value out of range" : "invalid syntax";
  return results({std::move(value), parse_error(call, text, reason)});
}

Value atoi(Call& call) {
  const Text text(call, 0);
  const auto [number, fault] = go::parse_int(text.view());
  return parsed(call, text, Value::integer(number), fault);
}

template <auto kParse, Tag kTag>
Value parse_integer(Call& call) {
  const Text text(call, 0);
  const int64_t base = integer_argument(call, 1);
  const int64_t bits = integer_argument(call, 2);
  const bool bad_base = base < 0 || base == 1 || base > 36;
  if (bad_base || bits < 0 || bits > 64) {
    const std::string reason =
        bad_base ? fmt::format("invalid base {}", base) : fmt::format("invalid bit size {}", bits);
    return results({Value::integer(0, kTag), parse_error(call, text, reason)});
  }
  const auto [number, fault] = kParse(text.view(), base, bits == 0 ? 64 : bits);
  return parsed(call, text, Value::integer(number, kTag), fault);
}

Value parse_float(Call& call) {
  const Text text(call, 0);
  const bool single = call.count() > 1 && integer_argument(call, 1) == 32;
  const auto [number, fault] = go::parse_float(text.view(), single ? 32 : 64);
  return parsed(call, text, Value::real(number), fault);
}

Value parse_bool(Call& call) {
  const Text text(call, 0);
  const auto [truth, fault] = go::parse_bool(text.view());
  return parsed(call, text, Value::boolean(truth), fault);
}

Value itoa(Call& call) { return String::decimal(integer_argument(call, 0)); }

template <auto kAppend>
Value format_integer(Call& call) {
  const int64_t base = integer_argument(call, 1);
  if (base < 2 || base > 36) {
    fail("the base must be from 2 to 36, not {}", base);
  }
  std::string text;
  kAppend(text, integer_argument(call, 0), base);
  return Value::string(text);
}

Value format_float(Call& call) {
  const bool spelled = call[1].is_string() && call[1].text().size() == 1;
  const char format = spelled ? call[1].text()[0] : static_cast<char>(integer_argument(call, 1));
  const int64_t precision = integer_argument(call, 2);
  const int64_t bits = integer_argument(call, 3);
  if (bits != 32 && bits != 64) {
    fail("the bit size must be 32 or 64, not {}", bits);
  }
  if (precision > go::kMaxWidth) {
    fail("the precision may be at most {}, not {}", go::kMaxWidth, precision);
  }
  std::string text;
  go::append_float(text, real_argument(call, 0), format, precision < 0 ? -1 : precision, bits);
  return Value::string(text);
}

Value format_bool(Call& call) { return Value::string(bool_argument(call, 0) ? "true" : "false"); }

template <bool kAsciiOnly>
Value quote(Call& call) {
  std::string text;
  go::append_quoted(text, Text(call, 0).view(), kAsciiOnly);
  return Value::string(text);
}

Value quote_rune(Call& call) {
  std::string text;
  go::append_quoted_rune(text, integer_argument(call, 0));
  return Value::string(text);
}

Value unquote(Call& call) {
  const std::optional<std::string> text = go::unquote(Text(call, 0).view());
  return results({Value::string(text.value_or("")),
                  text.has_value() ? Value::nil() : make_error(call.engine(), "invalid syntax")});
}

constexpr Builtin kStrconvMembers[] = {
    {.name = "Itoa",
     .arity = {1, 1},
     .usage = "strconv.Itoa(number)",
     .help = "An integer's decimal text.",
     .run = itoa,
     .returns = Tag::kString,
     .intrinsic = Intrinsic::kToDecimal},
    member("strconv.Atoi(text)", atoi, Tag::kTuple, "Reads a decimal int; gives it and an error."),
    member("strconv.ParseInt(text, base, bits)", parse_integer<go::parse_int, Tag::kInt64>,
           Tag::kTuple, "Reads an int64; base 0 goes by the prefix. Gives it and an error."),
    member("strconv.ParseUint(text, base, bits)", parse_integer<go::parse_uint, Tag::kUInt64>,
           Tag::kTuple, "Reads a uint64; gives it and an error."),
    member("strconv.ParseFloat(text [, bits])", parse_float, Tag::kTuple,
           "Reads a float; gives it and an error."),
    member("strconv.ParseBool(text)", parse_bool, Tag::kTuple,
           "Reads 1, t, true, 0, f or false; gives a bool and an error."),
    member("strconv.FormatInt(number, base)", format_integer<go::append_int>, Tag::kString,
           "An integer's text in a base from 2 to 36."),
    member("strconv.FormatUint(number, base)", format_integer<go::append_uint>, Tag::kString,
           "An unsigned integer's text in a base from 2 to 36."),
    member("strconv.FormatFloat(number, format, precision, bits)", format_float, Tag::kString,
           "A float's text in format 'e', 'f', 'g', 'b' or 'x'; precision -1 is the shortest."),
    member("strconv.FormatBool(flag)", format_bool, Tag::kString, "The word true or false."),
    member("strconv.Quote(text)", quote<false>, Tag::kString, "The text as a string literal."),
    member("strconv.QuoteToASCII(text)", quote<true>, Tag::kString,
           "The text as a string literal that holds only ASCII."),
    member("strconv.QuoteRune(code)", quote_rune, Tag::kString,
           "A code point as a character literal."),
    member("strconv.Unquote(literal)", unquote, Tag::kTuple,
           "Reads a quoted literal; gives its text and an error."),
};

}  // namespace

constinit const BuiltinTable kStrconvPackage = {kStrconvMembers, "strconv"};

}  // namespace polyscript::ego
