#include <algorithm>
#include <cstring>

#include "builtins/ego/packages/go/runes.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/packages/strings.h"
#include "core/values/heap.h"

namespace polyscript::ego::strings {
namespace {

char* put(char* target, std::string_view text) { return target + text.copy(target, text.size()); }

Value join_strings(const Array& items, std::string_view separator) {
  size_t size = separator.size() * (items.size() - 1);
  for (const Value& item : items) {
    size += item.text().size();
  }
  Value result = String::uninitialised(size);
  char* next = put(result.as_string().bytes(), items[0].text());
  for (const Value& item : items.items().subspan(1)) {
    next = put(put(next, separator), item.text());
  }
  return result;
}

// Calls `found` with the offset of each occurrence, up to `most` of them. An empty `wanted`
// occurs before each character and at the end.
template <typename Found>
void for_each_occurrence(std::string_view text, std::string_view wanted, uint64_t most,
                         Found found) {
  for (size_t at = 0; most-- > 0 && (at = find_text(text, wanted, at)) != kNowhere;) {
    found(at);
    if (wanted.empty() && at < text.size()) {
      go::next_rune(text, at);
    } else {
      at += std::max<size_t>(wanted.size(), 1);
    }
  }
}

template <typename Change>
Value mapped(std::string_view text, Change change) {
  std::string result;
  result.reserve(text.size());
  for (size_t offset = 0; offset < text.size();) {
    go::append_rune(result, change(go::next_rune(text, offset)));
  }
  return Value::string(result);
}

template <char (*kChangeAscii)(char)>
Value with_case(const Call& call, char32_t (*change)(char32_t)) {
  const Text text(call, 0);
  if (!go::is_ascii(text.view())) {
    return mapped(text.view(), change);
  }
  Value result = String::uninitialised(text.view().size());
  std::transform(text.view().begin(), text.view().end(), result.as_string().bytes(),
                 [](char c) { return kChangeAscii(c); });
  return result;
}

bool separates_words(char32_t rune) {
  return rune < 0x80 ? rune != '_' && !go::is_letter_or_digit(rune) : go::is_space(rune);
}

// Joining strings is linear already, and leaves nothing for String() to copy.
struct Builder final : LibraryObject {
  std::optional<std::string> text() const override { return std::string(content.text()); }
  void trace(Tracer& tracer) override { tracer.visit(content); }

  Value content = Value::string("");
};

Value appended(const Call& call, std::string_view piece) {
  Value& content = receiver<Builder>(call).content;
  content = String::join(content, piece);
  return results({Value::integer(static_cast<int64_t>(piece.size())), Value::nil()});
}

Value write_string(Call& call) { return appended(call, Text(call, 1).view()); }

Value write_bytes(Call& call) { return appended(call, bytes_argument(call, 1).text()); }

Value write_rune(Call& call) {
  std::string character;
  go::append_rune(character, integer_argument(call, 1));
  return appended(call, character);
}

Value write_byte(Call& call) {
  const auto byte = static_cast<char>(integer_argument(call, 1));
  Value& content = receiver<Builder>(call).content;
  content = String::join(content, {&byte, 1});
  return {};
}

Value built_string(Call& call) { return receiver<Builder>(call).content; }

Value built_size(Call& call) {
  return Value::integer(static_cast<int64_t>(receiver<Builder>(call).content.text().size()));
}

Value reset(Call& call) {
  receiver<Builder>(call).content = Value::string("");
  return {};
}

Value grow(Call& call) {
  if (integer_argument(call, 1) < 0) {
    fail("a builder cannot grow by a negative count");
  }
  return {};
}

constexpr Builtin kBuilderMethods[] = {
    method("builder.WriteString(text)", write_string, Tag::kTuple, "Appends a string."),
    method("builder.Write(bytes)", write_bytes, Tag::kTuple, "Appends an array of bytes."),
    method("builder.WriteRune(code)", write_rune, Tag::kTuple, "Appends a character."),
    method("builder.WriteByte(byte)", write_byte, Tag::kNil, "Appends a byte."),
    method("builder.String()", built_string, Tag::kString, "What has been written."),
    method("builder.Len()", built_size, Tag::kInt, "How many bytes have been written."),
    method("builder.Reset()", reset, Tag::kNil, "Empties the builder."),
    method("builder.Grow(count)", grow, Tag::kNil, "A hint in Go; a builder here needs none."),
};

}  // namespace

constinit const LibraryType kBuilderType = {"strings.Builder", kBuilderMethods,
                                            zero_object<Builder>};

Value join(Call& call) {
  const Array& items = call.array(0);
  const Text separator(call, 1);
  if (items.empty()) {
    return Value::string("");
  }
  if (std::all_of(items.begin(), items.end(), [](const Value& item) { return item.is_string(); })) {
    return join_strings(items, separator.view());
  }
  const Value texts = Array::make(items.size());
  for (const Value& item : items) {
    if (!unwrapped(item).is(kScalarTypes)) {
      fail("strings.Join needs an array of strings, but this one holds {}", type_name(item));
    }
    texts.as_array().push(to_string(item));
  }
  return join_strings(texts.as_array(), separator.view());
}

Value repeat(Call& call) {
  const Text text(call, 0);
  const int64_t count = integer_argument(call, 1);
  if (count < 0) {
    fail("strings.Repeat needs a count of 0 or more, not {}", count);
  }
  const size_t size = text.view().size() * std::min<size_t>(count, kMaxValueBytes + 1);
  Value result = String::uninitialised(size);
  char* bytes = result.as_string().bytes();
  for (size_t filled = text.view().copy(bytes, size); filled < size; filled *= 2) {
    std::memcpy(bytes + filled, bytes, std::min(filled, size - filled));
  }
  return result;
}

Value replace(Call& call) {
  const Text whole(call, 0);
  const Text old_part(call, 1);
  const Text new_part(call, 2);
  const std::string_view text = whole.view();
  const uint64_t most = call.count() > 3 ? integer_argument(call, 3) : -1;
  size_t count = 0;
  for_each_occurrence(text, old_part.view(), most, [&](size_t /*at*/) { ++count; });
  if (count == 0) {
    return whole.value();
  }
  Value result = String::uninitialised(text.size() - count * old_part.view().size() +
                                       count * new_part.view().size());
  char* next = result.as_string().bytes();
  size_t done = 0;
  for_each_occurrence(text, old_part.view(), count, [&](size_t at) {
    next = put(put(next, text.substr(done, at - done)), new_part.view());
    done = at + old_part.view().size();
  });
  put(next, text.substr(done));
  return result;
}

Value from_code_points(Call& call) {
  std::string text;
  for (size_t i = 0; i < call.count(); ++i) {
    const std::span<const Value> items =
        call[i].is_array() ? call[i].as_array().items() : call.arguments(i).first(1);
    for (const Value& item : items) {
      if (unwrapped(item).is_string()) {
        text += unwrapped(item).text();
        check_value_size(text.size());
      } else if (unwrapped(item).is(kNumericTypes)) {
        go::append_rune(text, to_integer(item));
      } else {
        fail("strings.String joins code points and strings, not {}", type_name(item));
      }
    }
  }
  return Value::string(text);
}

Value to_upper(Call& call) { return with_case<ascii_upper>(call, go::to_upper); }

Value to_lower(Call& call) { return with_case<ascii_lower>(call, go::to_lower); }

Value to_title(Call& call) { return with_case<ascii_upper>(call, go::to_title); }

Value title(Call& call) {
  char32_t previous = ' ';
  return mapped(Text(call, 0).view(), [&](char32_t rune) {
    return separates_words(std::exchange(previous, rune)) ? go::to_title(rune) : rune;
  });
}

Value camel(Call& call) {
  bool first = true;
  return mapped(Text(call, 0).view(), [&](char32_t rune) {
    return std::exchange(first, false) ? go::to_upper(rune) : go::to_lower(rune);
  });
}

}  // namespace polyscript::ego::strings
