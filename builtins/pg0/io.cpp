// lib/io: println, the value store, and a clipboard that is not there.
#include "builtins/pg0/semantics.h"
#include "builtins/pg0/tables.h"
#include "builtins/pg0/text.h"
#include "builtins/pg0/value_store.h"

namespace polyscript::pg0 {
namespace {

std::string& script_path(const Call& call) {
  return static_cast<Pg0Semantics&>(call.semantics()).script_path;
}

ValueStore store_of(const Call& call) { return {call.host(), script_path(call)}; }

std::string key_of(const Call& call) { return string_to_utf8(to_string(call[0]).text()); }

Value println(Call& call) {
  print(call.host(), call[0]);
  call.host().output().write("\n");
  return Value::integer(0);
}

Value save_value(Call& call) {
  store_of(call).save(key_of(call), call[1]);
  return Value::integer(0);
}

Value load_value(Call& call) { return store_of(call).load(key_of(call)); }

Value remove_value(Call& call) {
  store_of(call).save(key_of(call), Value::nil());
  return Value::integer(0);
}

Value get_clipboard(Call&) { return Value::string(""); }

Value set_clipboard(Call&) { return Value::integer(0); }

Value name_the_store(Call& call) {
  script_path(call) = call.text(0);
  return {};
}

constexpr Builtin kIoEntries[] = {
    {"println", "", at_least(1), "println(value)", "Writes a value and a line feed.", println,
     Tag::kInt},
    {"saveValue", "", at_least(2), "saveValue(key, value)",
     "Keeps a value for this script's later runs.", save_value, Tag::kInt, Access::kStorage},
    {"loadValue", "", at_least(1), "loadValue(key)", "A kept value, or 0.", load_value, kAnyValue,
     Access::kStorage},
    {"removeValue", "", at_least(1), "removeValue(key)", "Forgets a kept value.", remove_value,
     Tag::kInt, Access::kStorage},
    {"get_clipboard", "", at_least(0), "get_clipboard()", "Gives \"\": there is no clipboard.",
     get_clipboard, Tag::kString},
    {"set_clipboard", "", at_least(1), "set_clipboard(text)", "Gives 0: there is no clipboard.",
     set_clipboard, Tag::kInt},
    {.name = "name the store",
     .arity = {1, 1},
     .run = name_the_store,
     .returns = Tag::kNil,
     .hidden = true},
};

}  // namespace

constinit const BuiltinTable kIoLibrary{kIoEntries, "io"};

}  // namespace polyscript::pg0
