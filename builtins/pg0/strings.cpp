// lib/string. Text arguments go through `string` first, and positions count UTF-16 units.
#include <algorithm>

#include "builtins/pg0/tables.h"
#include "builtins/pg0/text.h"
#include "core/source/text.h"
#include "core/values/array.h"

namespace polyscript::pg0 {
namespace {

Value trim_blanks(Call& call) { return Value::string(trim(to_string(call[0]).text(), " \t")); }

Value to_lower(Call& call) { return Value::string(ascii_lower(to_string(call[0]).text())); }

Value to_upper(Call& call) { return Value::string(ascii_upper(to_string(call[0]).text())); }

size_t after_unit(std::string_view text, size_t offset) {
  do {
    ++offset;
  } while (offset < text.size() && is_continuation_byte(text[offset]));
  return offset;
}

// After a mismatch only the latest '*' takes one more unit; earlier ones never need to.
Value str_match(Call& call) {
  const std::string pattern = ascii_lower(to_string(call[0]).text());
  const std::string text = ascii_lower(to_string(call[1]).text());
  size_t next = 0;
  size_t after_star = std::string::npos;
  size_t star_covers = 0;
  for (size_t offset = 0; offset < text.size();) {
    if (pattern[next] == '*') {
      after_star = ++next;
      star_covers = offset;
    } else if (pattern[next] == '?' || (next < pattern.size() && pattern[next] == text[offset])) {
      offset = pattern[next++] == '?' ? after_unit(text, offset) : offset + 1;
    } else if (after_star != std::string::npos) {
      call.host().watchdog().check();
      next = after_star;
      offset = star_covers = after_unit(text, star_covers);
    } else {
      return Value::integer(0);
    }
  }
  return Value::integer(pattern.find_first_not_of('*', next) == std::string::npos ? 1 : 0);
}

Value substring(Call& call) {
  const Value text = to_string(call[0]);
  const int64_t length = text.as_string().character_count();
  int64_t from = to_integer(call[1]);
  from += from < 0 ? length : 0;
  const int64_t count = call.count() > 2 ? to_integer(call[2]) : -1;
  const int64_t first = std::clamp<int64_t>(from, 0, length);
  return Value::string(text.as_string().characters(
      first, std::clamp(count < 0 ? length : from + count, first, length)));
}

Value in_string(Call& call) {
  const Value text = to_string(call[0]);
  const String& units = text.as_string();
  const int64_t from =
      std::clamp<int64_t>(call.count() > 2 ? to_integer(call[2]) : 0, 0, units.character_count());
  const size_t found =
      find_text(units.view(), to_string(call[1]).text(), units.offset_of_character(from));
  return Value::integer(found == std::string_view::npos
                            ? -1
                            : static_cast<int64_t>(units.character_at_offset(found)));
}

Value split(Call& call) {
  const Value whole = to_string(call[0]);
  const Value separator = to_string(call[1]);
  const std::string_view text = whole.text();
  if (separator.text().empty()) {
    return units_of(text);
  }
  Value pieces = Array::make();
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(find_text(text, separator.text(), start), text.size());
    pieces.as_array().push(Value::string(text.substr(start, end - start)));
    start = end + separator.text().size();
  }
  return pieces;
}

constexpr Builtin kStringEntries[] = {
    {"trim", "", at_least(1), "trim(text)", "Without spaces and tabs at its ends.", trim_blanks,
     Tag::kString},
    {"to_lower", "", at_least(1), "to_lower(text)", "With ASCII letters in lower case.", to_lower,
     Tag::kString},
    {"to_upper", "", at_least(1), "to_upper(text)", "With ASCII letters in upper case.", to_upper,
     Tag::kString},
    {"str_match", "", at_least(2), "str_match(pattern, text)",
     "1 if text fits a pattern with * and ?.", str_match, Tag::kInt},
    {"substring", "", at_least(2), "substring(text, from, count = -1)", "A piece of text.",
     substring, Tag::kString},
    {"in_string", "", at_least(2), "in_string(text, wanted, from = 0)",
     "Where wanted first stands, or -1.", in_string, Tag::kInt},
    {"split", "", at_least(2), "split(text, separator)", "The pieces between separators.", split,
     Tag::kArray},
};

}  // namespace

constinit const BuiltinTable kStringLibrary{kStringEntries, "string"};

}  // namespace polyscript::pg0
