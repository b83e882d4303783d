// The standard functions on text and numbers.
#include <algorithm>
#include <cstdlib>

#include "builtins/pg0/tables.h"
#include "builtins/pg0/text.h"
#include "core/values/array.h"
#include "core/vm/semantics.h"

namespace polyscript::pg0 {
namespace {

Value print_value(Call& call) {
  print(call.host(), call[0]);
  return Value::integer(0);
}

Value error(Call& call) {
  call.host().write_error(printed_form(call[0], call.host().watchdog()) + "\n");
  return Value::integer(0);
}

Value input(Call& call) {
  std::string line = call.host().input().read_line().value_or("");
  if (line.ends_with('\r')) {
    line.pop_back();
  }
  return string_from_utf8(line);
}

Value is_type(Call& call) {
  return Value::integer(call[0].is_int() ? 0 : call[0].is_real() ? 1 : call[0].is_string() ? 2 : 3);
}

Value length(Call& call) {
  return Value::integer(call[0].is_array() ? call[0].as_array().size()
                                           : to_string(call[0]).as_string().character_count());
}

Value string(Call& call) { return to_string(call[0]); }

Value integer(Call& call) { return Value::integer(to_integer(call[0])); }

Value number(Call& call) {
  if (call[0].is(kNumberTypes)) {
    return call[0];
  }
  const Value text = to_string(call[0]);
  return text.text().find('.') == std::string_view::npos
             ? Value::integer(to_integer(text))
             : Value::real(std::strtod(std::string(text.text()).c_str(), nullptr));
}

Value code(Call& call) {
  const Value text = to_string(call[0]);
  const String& units = text.as_string();
  const size_t index = call.count() > 1 ? std::max(to_integer(call[1]), 0) : 0;
  return Value::integer(index < units.character_count()
                            ? unit_at(units.view(), units.offset_of_character(index))
                            : 0);
}

Value character(Call& call) { return string_of_unit(static_cast<char16_t>(to_integer(call[0]))); }

Value exit(Call& call) {
  if (call.count() > 0) {
    print(call.host(), call[0]);
    call.host().output().write("\n");
  }
  throw ExitRequest{};
}

Value reject_operand(Call& call) {
  fail("'{}' cannot be used with {}", call.text(1), call.semantics().describe(call[0].tag()));
}

constexpr Builtin kStandardEntries[] = {
    {"print", "", at_least(1), "print(value)", "Writes a value, with no line feed.", print_value,
     Tag::kInt},
    {"error", "", at_least(1), "error(value)", "Writes a line to standard error and goes on.",
     error, Tag::kInt},
    {"input", "", at_least(0), "input()", "Reads a line; \"\" at the end of input.", input,
     Tag::kString},
    {"isType", "", at_least(1), "isType(value)",
     "0 for an integer, 1 a real, 2 a string, 3 an array.", is_type, Tag::kInt},
    {.name = "length",
     .arity = at_least(1),
     .usage = "length(value)",
     .help = "The number of elements, or of UTF-16 units.",
     .run = length,
     .returns = Tag::kInt,
     .intrinsic = Intrinsic::kLengthInCharacters},
    {.name = "string",
     .arity = at_least(1),
     .usage = "string(value)",
     .help = "A number's text, or an array's elements joined.",
     .run = string,
     .returns = Tag::kString,
     .intrinsic = Intrinsic::kToDecimal},
    {"number", "", at_least(1), "number(text)",
     "The number that text starts with; real if it has a '.'.", number, kNumberTypes},
    {"int", "", at_least(1), "int(value)",
     "A real cut towards zero, or the integer that text starts with.", integer, Tag::kInt},
    {"code", "", at_least(1), "code(text, index = 0)",
     "The UTF-16 unit at a position; 0 past the end.", code, Tag::kInt},
    {"char", "", at_least(1), "char(code)", "The string of one UTF-16 unit.", character,
     Tag::kString},
    {.name = "exit", .arity = {0, 1}, .run = exit, .returns = {}, .hidden = true},
    {.name = "reject operand",
     .arity = {2, 2},
     .run = reject_operand,
     .returns = {},
     .hidden = true},
};

}  // namespace

constinit const BuiltinTable kStandardBuiltins{kStandardEntries};

}  // namespace polyscript::pg0
