// `range` over anything but an array or an int, which the front end counts through itself.
#include "builtins/ego/channel.h"
#include "builtins/ego/containers.h"
#include "builtins/ego/convert.h"
#include "builtins/ego/display.h"
#include "builtins/ego/errors.h"
#include "builtins/ego/packages/go/runes.h"
#include "builtins/ego/pointers.h"
#include "builtins/ego/tables.h"
#include "core/vm/vm.h"

namespace polyscript::ego {
namespace {

struct Cursor final : Native {
  explicit Cursor(Value over) : subject(std::move(over)) {
    if (subject.is(Tag::kMap)) {
      entries = sorted_entries(subject.as_map());
      ++subject.as_map().readers;
    }
  }
  ~Cursor() override {
    if (subject.is(Tag::kMap)) {
      --subject.as_map().readers;
    }
  }

  Value subject;
  std::vector<const Map::Entry*> entries;  // They stay put while the map has readers.
  size_t offset = 0;                       // Of a string's next character.
  Value key;
};

Cursor& cursor_of(const Value& value) { return static_cast<Cursor&>(*value.as_box().native); }

Value range_subject(Call& call) {
  Value subject = unwrapped(dereferenced(call[0]));
  if (subject.is(kIntegerTypes | Tag::kNil)) {
    return Value::integer(to_integer(subject));
  }
  if (subject.is_array()) {
    return subject;
  }
  if (!subject.is(Tag::kMap | Tag::kString) && native_as<Channel>(subject) == nullptr) {
    fail("cannot range over {}", describe_value(subject));
  }
  return make_native<Cursor>(std::move(subject));
}

// The number of the last pass. A channel's is not known, so its loop ends at range_next.
Value range_last(Call& call) {
  if (!call[0].is(Tag::kNative)) {
    const int64_t count = call[0].is_int() ? call[0].as_int() : call[0].as_array().size();
    return Value::integer(std::max<int64_t>(count, 0) - 1);
  }
  const Cursor& cursor = cursor_of(call[0]);
  return Value::integer(cursor.subject.is(Tag::kMap)
                            ? static_cast<int64_t>(cursor.entries.size()) - 1
                            : INT64_MAX - 1);
}

// (cursor, pass, wants_second): the first or second of the pair, or no result at the end.
Value range_next(Call& call) {
  Cursor& cursor = cursor_of(call[0]);
  const bool wants_second = call[2].as_bool();
  if (cursor.subject.is(Tag::kMap)) {
    const Map::Entry& entry = *cursor.entries[call[1].as_int()];
    cursor.key = entry.key;
    return wants_second ? entry.value : entry.key;
  }
  if (cursor.subject.is_string()) {
    const std::string_view text = cursor.subject.text();
    if (cursor.offset == text.size()) {
      return results({});
    }
    cursor.key = Value::integer(static_cast<int64_t>(cursor.offset));
    const Value code = Value::integer(go::next_rune(text, cursor.offset), Tag::kInt32);
    return wants_second ? code : cursor.key;
  }
  auto& channel = static_cast<Channel&>(*cursor.subject.as_box().native);
  Scheduler& scheduler = call.vm().scheduler();
  const bool nobody_can_send = scheduler.resumed();
  if (channel.pending() && !nobody_can_send) {
    return channel.await(scheduler, true);
  }
  cursor.key = call[1];
  return channel.size() == 0 ? results({}) : channel.take(scheduler);
}

Value range_key(Call& call) { return cursor_of(call[0]).key; }

constexpr Builtin kRangeEntries[] = {
    helper("range_subject", {1, 1}, range_subject, Tag::kArray | Tag::kInt | Tag::kNative),
    helper("range_last", {1, 1}, range_last, Tag::kInt),
    helper("range_next", {3, 3}, range_next, kAnyType),
    helper("range_key", {1, 1}, range_key),
};

}  // namespace

constinit const BuiltinTable kRangeHelpers{kRangeEntries};

}  // namespace polyscript::ego
