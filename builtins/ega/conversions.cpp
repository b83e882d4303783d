// From one kind of value, or one encoding, to another.
#include <algorithm>
#include <cstdlib>

#include "builtins/ega/resources/bytes.h"
#include "builtins/ega/tables.h"
#include "builtins/ega/values.h"
#include "core/source/text.h"
#include "core/values/array.h"

namespace polyscript::ega {
namespace {

Value to_integer(Call& call) {
  const Value& value = call.checked(0, kAnyValue);
  if (value.is_string()) {
    return Value::int32(std::strtoll(std::string(value.text()).c_str(), nullptr, 10));
  }
  return value.is_array() ? Value::integer(value.as_array().size()) : value;
}

Value str(Call& call) {
  const Value& value = call.checked(0, kAnyValue);
  return value.is_string() ? value
                           : Value::string(to_text(value, Style::kPrint, call.host().watchdog()));
}

Value hex(Call& call) {
  return Value::string(fmt::format("{:X}", static_cast<uint32_t>(call.integer(0))));
}

Value type_id(Call& call) {
  return Value::integer(call[0].is_int()      ? 0
                        : call[0].is_string() ? 1
                        : call[0].is_array()  ? 2
                                              : -1);
}

Value binary(Call& call) {
  Value bytes = Value::string("");
  for (size_t i = 0; i < call.count(); ++i) {
    const Value& piece = call.checked(i, Tag::kInt | Tag::kString);
    const auto byte = static_cast<char>(piece.as_int());
    const std::string_view text = piece.is_int() ? std::string_view(&byte, 1) : piece.text();
    bytes = i > 0 ? String::join(bytes, text) : piece.is_int() ? Value::string(text) : piece;
  }
  return bytes;
}

// The length of the sequence that `lead` announces; 0 if it starts none.
size_t announced_length(uint8_t lead) {
  return lead < 0x80   ? 1
         : lead < 0xC0 ? 0
         : lead < 0xE0 ? 2
         : lead < 0xF0 ? 3
         : lead < 0xF8 ? 4
                       : 0;
}

Value utf16_from_utf8(Call& call) {
  std::string_view text = call.text(0);
  // A sequence that the end cuts off gives one '?', not one for each of its bytes.
  for (size_t kept = 2; kept <= std::min<size_t>(3, text.size()); ++kept) {
    const std::string_view tail = text.substr(text.size() - kept);
    if (announced_length(tail[0]) > kept &&
        std::all_of(tail.begin() + 1, tail.end(), is_continuation_byte)) {
      text.remove_suffix(kept - 1);
      break;
    }
  }
  std::string bytes;
  resources::put_units(bytes, utf8_to_utf16(text, u'?'));
  return Value::string(bytes);
}

Value utf8_from_utf16(Call& call) {
  const std::string_view bytes = call.text(0);
  const std::u16string units = resources::Reader(bytes, "the text").units(bytes.size() / 2);
  return Value::string(utf16_to_utf8(units, '?'));
}

constexpr Builtin kConversionEntries[] = {
    {"int",
     "",
     {1, 1},
     "int(value)",
     "The number that a string starts with, or an array's length.",
     to_integer,
     Tag::kInt},
    {.name = "str",
     .arity = {1, 1},
     .usage = "str(value)",
     .help = "The text that print would write.",
     .run = str,
     .returns = Tag::kString,
     .intrinsic = Intrinsic::kToDecimal},
    {"hex",
     "",
     {1, 1},
     "hex(value)",
     "An integer's 32 bits in upper-case hexadecimal.",
     hex,
     Tag::kString},
    {"typeid",
     "",
     {1, 1},
     "typeid(value)",
     "0 for an integer, 1 a string, 2 an array, -1 no value.",
     type_id,
     Tag::kInt},
    {"binary",
     "",
     {0, kMany},
     "binary(string_or_byte[, ...])",
     "A string of the given bytes and strings.",
     binary,
     Tag::kString},
    {"u16fromu8",
     "",
     {1, 1},
     "u16fromu8(utf8str)",
     "UTF-16LE from UTF-8.",
     utf16_from_utf8,
     Tag::kString},
    {"u8fromu16",
     "",
     {1, 1},
     "u8fromu16(utf16str)",
     "UTF-8 from UTF-16LE.",
     utf8_from_utf16,
     Tag::kString},
};

}  // namespace

constinit const BuiltinTable kConversionBuiltins{kConversionEntries};

}  // namespace polyscript::ega
