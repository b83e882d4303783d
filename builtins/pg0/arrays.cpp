// The standard functions on arrays and keys, and the helpers behind array literals.
#include "builtins/pg0/tables.h"
#include "builtins/pg0/text.h"
#include "core/values/array.h"
#include "core/vm/semantics.h"

namespace polyscript::pg0 {
namespace {

bool is_key(const Value& key) { return key.is_string() && !key.text().empty(); }

// Whether argument 0 is an array that has the position in argument 1.
bool has_position(const Call& call) {
  return call[0].is_array() && static_cast<size_t>(to_integer(call[1])) < call[0].as_array().size();
}

Value array(Call& call) {
  return call[0].is_array() ? call[0] : units_of(to_string(call[0]).text());
}

Value get_key(Call& call) {
  const Value key = has_position(call) ? call[0].as_array().key(to_integer(call[1])) : Value();
  return key.is_nil() ? Value::string("") : key;
}

Value with_key(Call& call) {
  if (!has_position(call)) {
    return call[0];
  }
  Value result = call.owns(0) ? call[0] : call[0].as_array().copy();
  result.as_array().set_key(to_integer(call[1]), is_key(call[2]) ? stored_key(call[2]) : Value());
  return result;
}

// Argument 0 is a literal's fresh array.
Value with_keys(Call& call) {
  call.array(0).share_keys(call.array(1));
  return call[0];
}

// From keys and values in turn.
Value pair_up(Call& call) {
  const Array& parts = call.array(0);
  Value result = Array::make(parts.size() / 2);
  for (size_t i = 0; i < parts.size(); i += 2) {
    result.as_array().push(parts[i + 1]);
    result.as_array().set_key(i / 2, is_key(parts[i]) ? parts[i] : Value());
  }
  return result;
}

Value concatenate(Call& call) {
  const Operation add{Operator::kAdd};
  return call[0].is_array() && call.owns(0) &&
                 call.semantics().update_array(add, call[0].as_array(), call[1])
             ? call[0]
             : call.semantics().binary(add, call[0], call[1]);
}

constexpr Builtin kArrayEntries[] = {
    {"array", "", at_least(1), "array(text)", "An array of a text's UTF-16 units, each a string.",
     array, Tag::kArray},
    {"getKey", "", at_least(2), "getKey(list, position)", "An element's key, or \"\".", get_key,
     Tag::kString},
    {"setKey", "", at_least(3), "setKey(&list, position, key)",
     "Gives an element a key, or with \"\" takes it away."},
    {.name = "with key", .arity = {3, 3}, .run = with_key, .reuses_first = true, .hidden = true},
    {.name = "with keys",
     .arity = {2, 2},
     .run = with_keys,
     .returns = Tag::kArray,
     .hidden = true},
    {.name = "pair up", .arity = {1, 1}, .run = pair_up, .returns = Tag::kArray, .hidden = true},
    {.name = "concatenate",
     .arity = {2, 2},
     .run = concatenate,
     .returns = Tag::kArray,
     .reuses_first = true,
     .hidden = true},
};

}  // namespace

constinit const BuiltinTable kArrayBuiltins{kArrayEntries};

}  // namespace polyscript::pg0
