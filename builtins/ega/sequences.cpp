// Functions that take an array or a string alike.
#include <algorithm>

#include "builtins/ega/semantics.h"
#include "builtins/ega/tables.h"
#include "builtins/ega/values.h"
#include "core/values/array.h"
#include "core/values/heap.h"

namespace polyscript::ega {
namespace {

// Argument 0, an array, as one that may be changed.
Value own_array(Call& call) { return call.owns(0) ? call[0] : call[0].as_array().copy(); }

// Fails unless the range lies within argument 0.
void check_range(Call& call, int64_t start, int64_t count) {
  if (start < 0 || count < 0 || start + count > static_cast<int64_t>(size_of(call[0]))) {
    out_of_range(call.count() == 2 ? fmt::format("the count is {}", count)
                                   : fmt::format("the index is {} and the count {}", start, count),
                 call[0]);
  }
}

Value slice(Call& call, int64_t start, int64_t count) {
  check_range(call, start, count);
  if (call[0].is_string()) {
    return Value::string(call[0].text().substr(start, count));
  }
  Array& items = call[0].as_array();
  if (!call.owns(0)) {
    return Array::of(items.items().subspan(start, count));
  }
  items.resize(start + count);
  items.splice(0, start);
  return call[0];
}

Value len(Call& call) { return Value::integer(size_of(call.checked(0, kSequenceTypes))); }

Value left(Call& call) {
  call.checked(0, kSequenceTypes);
  return slice(call, 0, call.integer(1));
}

Value right(Call& call) {
  const int64_t size = size_of(call.checked(0, kSequenceTypes));
  return slice(call, size - call.integer(1), call.integer(1));
}

Value mid(Call& call) {
  call.checked(0, kSequenceTypes);
  const int64_t start = call.integer(1);
  const int64_t count = call.integer(2);
  if (call.count() == 3) {
    return slice(call, start, count);
  }
  const Value& replacement = call.checked(3, call[0].is_array() ? kAnyValue : Tag::kString);
  check_range(call, start, count);
  if (call[0].is_string()) {
    const std::string_view text = call[0].text();
    return String::join(String::join(text.substr(0, start), replacement.text()),
                        text.substr(start + count));
  }
  Value result = own_array(call);
  result.as_array().splice(start, count, {&replacement, 1});
  return result;
}

Value cat(Call& call) {
  const Tag kind = call.checked(0, kSequenceTypes).tag();
  size_t size = 0;
  for (size_t i = 0; i < call.count(); ++i) {
    size += size_of(call.checked(i, kind));
  }
  if (kind == Tag::kString) {
    Value text = call[0];
    for (const Value& piece : call.arguments(1)) {
      text = String::join(text, piece.text());
    }
    return text;
  }
  // An array joined to itself can grow in place too.
  const bool doubles = call.count() == 2 && call[1].identical(call[0]);
  const bool in_place = call.owns(0, doubles ? 1 : 0);
  Value result = in_place ? call[0] : Array::make();
  result.as_array().reserve(size);
  for (const Value& piece : call.arguments(in_place ? 1 : 0)) {
    result.as_array().append(piece.as_array());
  }
  return result;
}

Value array(Call& call) {
  for (size_t i = 0; i < call.count(); ++i) {
    call.checked(i, kAnyValue);
  }
  return Array::of(call.arguments());
}

Value with_item(Call& call) {
  const size_t position =
      static_cast<EgaSemantics&>(call.semantics()).position_to_store(call[0], call[1], call[2]);
  if (call[0].is_string()) {
    const bool alone = call.owns(0);
    Value text = call[0];
    String::set_byte(text, position, static_cast<char>(call[2].as_int()), alone);
    return text;
  }
  Value result = own_array(call);
  result.as_array()[position] = call[2];
  return result;
}

Value compare(Call& call) {
  return Value::integer(
      order(call.checked(0, kAnyValue), call.checked(1, kAnyValue), call.host().watchdog()));
}

// A test for the items that equal argument 1.
auto equals_target(Call& call) {
  return [&target = call.checked(1, kAnyValue),
          &watchdog = call.host().watchdog()](const Value& item) {
    return item.is_int() ? item.identical(target) : order(item, target, watchdog) == 0;
  };
}

Value find(Call& call) {
  if (call.checked(0, kSequenceTypes).is_string()) {
    return Value::int32(find_text(call[0].text(), call.text(1)));
  }
  const Array& items = call[0].as_array();
  const Value* found = std::find_if(items.begin(), items.end(), equals_target(call));
  return Value::integer(found == items.end() ? -1 : found - items.begin());
}

Value replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  size_t done = 0;
  for (size_t found = 0; (found = find_text(text, from, done)) != std::string_view::npos;
       done = found + from.size()) {
    check_value_size(result.append(text.substr(done, found - done)).append(to).size());
  }
  return String::join(result, text.substr(done));
}

// Without a third argument it removes.
Value replace(Call& call) {
  const bool removes = call.count() == 2;
  if (call.checked(0, kSequenceTypes).is_string()) {
    const std::string_view from = call.text(1);
    const std::string_view to = removes ? "" : call.text(2);
    return from.empty() ? call[0] : replace_all(call[0].text(), from, to);
  }
  const auto matches = equals_target(call);
  const Value* replacement = removes ? nullptr : &call.checked(2, kAnyValue);
  Value result = Array::make(call[0].as_array().size());
  for (const Value& item : call[0].as_array()) {
    if (const Value* kept = matches(item) ? replacement : &item) {
      result.as_array().push(*kept);
    }
  }
  return result;
}

constexpr Builtin kSequenceEntries[] = {
    {.name = "len",
     .arity = {1, 1},
     .usage = "len(ary_or_str)",
     .help = "The number of items or bytes.",
     .run = len,
     .returns = Tag::kInt,
     .intrinsic = Intrinsic::kLengthInBytes},
    {.name = "left",
     .arity = {2, 2},
     .usage = "left(ary_or_str, count)",
     .help = "The first items or bytes.",
     .run = left,
     .returns = kSequenceTypes,
     .reuses_first = true},
    {.name = "right",
     .arity = {2, 2},
     .usage = "right(ary_or_str, count)",
     .help = "The last items or bytes.",
     .run = right,
     .returns = kSequenceTypes,
     .reuses_first = true},
    {.name = "mid",
     .arity = {3, 4},
     .usage = "mid(ary_or_str, index, count[, value])",
     .help = "A range, or a copy with that range replaced.",
     .run = mid,
     .returns = kSequenceTypes,
     .reuses_first = true},
    {.name = "cat",
     .arity = {1, kMany},
     .usage = "cat(ary_or_str_1, ary_or_str_2, ...)",
     .help = "Joins strings, or arrays.",
     .run = cat,
     .returns = kSequenceTypes,
     .reuses_first = true},
    {"array",
     "",
     {0, kMany},
     "array(value1[, ...])",
     "An array of the arguments.",
     array,
     Tag::kArray},
    {"compare",
     "",
     {2, 2},
     "compare(value1, value2)",
     "-1, 0 or 1 as value1 is less, equal or greater.",
     compare,
     Tag::kInt},
    {"find",
     "",
     {2, 2},
     "find(ary_or_str, target)",
     "The first position of an item or substring, or -1.",
     find,
     Tag::kInt},
    {"replace",
     "",
     {3, 3},
     "replace(ary_or_str, from, to)",
     "A copy with every match replaced.",
     replace,
     kSequenceTypes},
    {"remove",
     "",
     {2, 2},
     "remove(ary_or_str, target)",
     "A copy with every match left out.",
     replace,
     kSequenceTypes},
    {.name = "with item",
     .arity = {3, 3},
     .run = with_item,
     .returns = kSequenceTypes,
     .reuses_first = true,
     .hidden = true},
};

}  // namespace

constinit const BuiltinTable kSequenceBuiltins{kSequenceEntries};

}  // namespace polyscript::ega
