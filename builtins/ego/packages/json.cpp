#include "builtins/ego/packages/json.h"

#include <vector>

#include "builtins/ego/packages/member.h"
#include "builtins/ego/pointers.h"

namespace polyscript::ego {
namespace {

Value marshalled(const Call& call, const Value& value, std::optional<JsonLayout> layout) {
  return value_and_error(call, Value::nil(), [&] {
    return make_bytes(call.engine(), write_json(call.engine(), value, layout));
  });
}

Value marshal(Call& call) {
  return marshalled(call, call.count() == 1 ? call[0] : Array::of(call.arguments()), std::nullopt);
}

Value marshal_indent(Call& call) {
  return marshalled(call, call[0], JsonLayout{Text(call, 1).view(), Text(call, 2).view()});
}

Value unmarshal(Call& call) {
  const Value text = bytes_argument(call, 0);
  return error_from(call, [&] {
    if (!is_pointer(call[1])) {
      fail("json: Unmarshal needs a pointer, as in &value, not {}", type_name(call[1]));
    }
    store_json(call.engine(), read_json(call.engine(), text.text()), call[1]);
  });
}

Value with_structs(Engine& engine, const Value& document) {
  check_stack("the JSON input");
  if (document.is_array()) {
    for (Value& item : document.as_array()) {
      item = with_structs(engine, item);
    }
  } else if (document.is(Tag::kMap)) {
    std::vector<std::string_view> names;
    std::vector<Value> values;
    for (const Map::Entry* entry : sorted_entries(document.as_map())) {
      names.push_back(entry->key.text());
      values.push_back(with_structs(engine, entry->value));
    }
    return make_struct(engine, names, values);
  }
  return document;
}

Value unmarshal_to_value(Call& call) {
  const Value text = bytes_argument(call, 0);
  return value_and_error(call, Value::nil(), [&] {
    return with_structs(call.engine(), with_floats(read_json(call.engine(), text.text())));
  });
}

Value is_valid(Call& call) {
  const Value text = bytes_argument(call, 0);
  return Value::boolean(error_from(call, [&] { read_json(call.engine(), text.text()); }).is_nil());
}

constexpr Builtin kJsonMembers[] = {
    member("json.Marshal(value, others...)", marshal, Tag::kTuple,
           "The value as JSON bytes, and an error; several values make an array."),
    member("json.MarshalIndent(value, prefix, indent)", marshal_indent, Tag::kTuple,
           "Like Marshal, with a line for each element."),
    member("json.Unmarshal(data, pointer)", unmarshal, kMaybeError,
           "Reads JSON into the pointer's target; gives an error or nil."),
    member("json.UnMarshal(data)", unmarshal_to_value, Tag::kTuple,
           "The value of JSON text, with objects as structs, and an error."),
    member("json.Valid(data)", is_valid, Tag::kBool, "Whether it is well-formed JSON."),
};

}  // namespace

constinit const BuiltinTable kJsonPackage = {kJsonMembers, "json"};

}  // namespace polyscript::ego
