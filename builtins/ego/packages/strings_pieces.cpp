#include <algorithm>

#include "builtins/ego/packages/go/runes.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/packages/strings.h"

namespace polyscript::ego::strings {
namespace {

size_t clipped(int64_t count, size_t most) {
  return count < 0 ? 0 : std::min(static_cast<size_t>(count), most);
}

// An empty separator splits between characters. A negative `most` is no limit.
Value split_text(const Call& call, const Text& whole, std::string_view separator, int64_t most,
                 bool keep_separator) {
  const std::string_view text = whole.view();
  Value result = make_array(call.engine(), Tag::kString);
  if (most == 0 || (text.empty() && separator.empty())) {
    return result;
  }
  Array& pieces = result.as_array();
  size_t start = 0;
  while (most < 0 || pieces.size() + 1 < static_cast<size_t>(most)) {
    size_t end = find_text(text, separator, start);
    if (separator.empty()) {
      go::next_rune(text, end);
    }
    if (end >= text.size()) {
      break;
    }
    const size_t next = end + separator.size();
    pieces.push(Value::string(text.substr(start, (keep_separator ? next : end) - start)));
    start = next;
  }
  pieces.push(whole.part(text.substr(start)));
  return result;
}

int64_t piece_limit(const Call& call) { return call.count() > 2 ? integer_argument(call, 2) : -1; }

std::pair<Value, bool> without_prefix(const Call& call) {
  const Text text(call, 0);
  const Text prefix(call, 1);
  const bool there = text.view().starts_with(prefix.view());
  return {text.part(text.view().substr(there ? prefix.view().size() : 0)), there};
}

std::pair<Value, bool> without_suffix(const Call& call) {
  const Text text(call, 0);
  const Text suffix(call, 1);
  const bool there = text.view().ends_with(suffix.view());
  return {text.part(text.view().substr(0, text.view().size() - (there ? suffix.view().size() : 0))),
          there};
}

}  // namespace

Value length(Call& call) {
  return Value::integer(static_cast<int64_t>(Text(call, 0).string().character_count()));
}

Value left(Call& call) {
  const Text text(call, 0);
  const size_t count = clipped(integer_argument(call, 1), text.string().character_count());
  return text.part(text.string().characters(0, count));
}

Value right(Call& call) {
  const Text text(call, 0);
  const size_t size = text.string().character_count();
  return text.part(text.string().characters(size - clipped(integer_argument(call, 1), size), size));
}

Value substring(Call& call) {
  const Text text(call, 0);
  const size_t size = text.string().character_count();
  const int64_t start = integer_argument(call, 1);
  const size_t first = start < 1 ? size : clipped(start - 1, size);
  const size_t count = clipped(integer_argument(call, 2), size - first);
  return text.part(text.string().characters(first, first + count));
}

Value truncate(Call& call) {
  constexpr std::string_view kEllipsis = "...";
  const Text text(call, 0);
  const size_t most = clipped(integer_argument(call, 1), SIZE_MAX);
  if (text.string().character_count() <= most) {
    return text.value();
  }
  const std::string_view dots = kEllipsis.substr(0, most);
  return String::join(text.string().characters(0, most - dots.size()), dots);
}

Value cut(Call& call) {
  const Text text(call, 0);
  const Text separator(call, 1);
  const size_t at = find_text(text.view(), separator.view());
  const std::string_view after =
      at == kNowhere ? "" : text.view().substr(at + separator.view().size());
  return results(
      {text.part(text.view().substr(0, at)), text.part(after), Value::boolean(at != kNowhere)});
}

Value cut_prefix(Call& call) {
  const auto [rest, found] = without_prefix(call);
  return results({rest, Value::boolean(found)});
}

Value cut_suffix(Call& call) {
  const auto [rest, found] = without_suffix(call);
  return results({rest, Value::boolean(found)});
}

Value trim_prefix(Call& call) { return without_prefix(call).first; }

Value trim_suffix(Call& call) { return without_suffix(call).first; }

Value split(Call& call) {
  const Text text(call, 0);
  if (call.count() > 1) {
    return split_text(call, text, Text(call, 1).view(), piece_limit(call), false);
  }
  Value lines = split_text(call, text, "\n", -1, false);
  for (Value& line : lines.as_array()) {
    if (line.text().ends_with('\r')) {
      line = Value::string(line.text().substr(0, line.text().size() - 1));
    }
  }
  return lines;
}

Value split_after(Call& call) {
  return split_text(call, Text(call, 0), Text(call, 1).view(), piece_limit(call), true);
}

Value fields(Call& call) {
  const Text whole(call, 0);
  const std::string_view text = whole.view();
  Value result = make_array(call.engine(), Tag::kString);
  size_t start = 0;
  for (size_t next = 0; start < text.size();) {
    const size_t end = next;
    if (end == text.size() || go::is_space(go::next_rune(text, next))) {
      if (end > start) {
        result.as_array().push(whole.part(text.substr(start, end - start)));
      }
      start = next;
    }
  }
  return result;
}

Value characters(Call& call) { return split_text(call, Text(call, 0), "", -1, false); }

Value code_points(Call& call) {
  const Text text(call, 0);
  Value result = make_array(call.engine(), Tag::kInt, text.string().character_count());
  for (size_t offset = 0; offset < text.view().size();) {
    result.as_array().push(Value::integer(go::next_rune(text.view(), offset)));
  }
  return result;
}

}  // namespace polyscript::ego::strings
