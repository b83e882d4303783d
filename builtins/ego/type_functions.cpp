// The built-ins that convert values, and that tell and test their types.
#include "builtins/ego/containers.h"
#include "builtins/ego/convert.h"
#include "builtins/ego/display.h"
#include "builtins/ego/errors.h"
#include "builtins/ego/pointers.h"
#include "builtins/ego/tables.h"

namespace polyscript::ego {
namespace {

template <Tag kTag>
constexpr Builtin conversion(std::string_view name, std::string_view usage, std::string_view help,
                             std::string_view aliases = "",
                             Intrinsic intrinsic = Intrinsic::kNone) {
  return {.name = name,
          .aliases = aliases,
          .arity = {1, 1},
          .usage = usage,
          .help = help,
          .run = [](Call& call) { return to_scalar(call[0], kTag); },
          .returns = kTag,
          .intrinsic = kIntegerTypes.has(kTag) ? Intrinsic::kToInteger : intrinsic};
}

Value kind_name(Call& call) {
  const Value& value = call[0];
  return Value::string(value.is_real()    ? "float"
                       : is_struct(value) ? "struct"
                                          : type_of(call.engine(), value).name);
}

Value type_as_value(Call& call) { return type_value(type_of(call.engine(), call[0])); }

Value new_variable(Call& call) {
  const auto* held = native_as<TypeValue>(call[0]);
  return pointer_to(held != nullptr ? zero_value(held->type) : copied(call[0]));
}

Value new_error(Call& call) {
  if (is_error(call[0]) && call.count() == 1) {
    return call[0];
  }
  return make_error(call.engine(), text_of(call[0]), call.count() > 1 ? copied(call[1]) : Value());
}

Value zero(Call& call) { return zero_value(held_type(call[0])); }

Value cast(Call& call) { return convert(call[0], held_type(call[1])); }

Value test_type(Call& call) { return Value::boolean(has_type(call[0], held_type(call[1]))); }

Value assert_type(Call& call) {
  if (!has_type(call[0], held_type(call[1]))) {
    fail("type mismatch: expected {}, but found {}", held_type(call[1]).name,
         describe_value(call[0]));
  }
  return call[0];
}

constexpr std::string_view kSizedHelp = "Converts to an integer of that size; wider values wrap.";

constexpr Builtin kTypeEntries[] = {
    conversion<Tag::kBool>("bool", "bool(value)",
                           "Whether a number is not zero, or a string is \"true\"."),
    conversion<Tag::kInt>("int", "int(value)",
                          "Converts to a 64-bit integer; a float loses its fraction."),
    conversion<Tag::kReal>("float64", "float64(value)", "Converts to a 64-bit float.", "float",
                           Intrinsic::kToReal),
    conversion<Tag::kReal32>("float32", "float32(value)", "Converts to a 32-bit float."),
    conversion<Tag::kString>("string", "string(value)",
                             "The value's text; a []byte or []int is read as characters.", "",
                             Intrinsic::kToDecimal),
    conversion<Tag::kInt8>("int8", "int8(value)", kSizedHelp),
    conversion<Tag::kInt16>("int16", "int16(value)", kSizedHelp),
    conversion<Tag::kInt32>("int32", "int32(value)", kSizedHelp, "rune"),
    conversion<Tag::kInt64>("int64", "int64(value)", kSizedHelp),
    conversion<Tag::kUInt>("uint", "uint(value)", kSizedHelp),
    conversion<Tag::kUInt8>("byte", "byte(value)", kSizedHelp, "uint8"),
    conversion<Tag::kUInt16>("uint16", "uint16(value)", kSizedHelp),
    conversion<Tag::kUInt32>("uint32", "uint32(value)", kSizedHelp),
    conversion<Tag::kUInt64>("uint64", "uint64(value)", kSizedHelp),
    {.name = "error",
     .arity = {1, 2},
     .usage = "error(text [, context])",
     .help = "An error value. Standing alone as a statement, it is raised.",
     .run = new_error,
     .returns = kOneValue},
    {.name = "new",
     .arity = {1, 1},
     .usage = "new(type)",
     .help = "A pointer to a new zero value of the type.",
     .run = new_variable,
     .returns = Tag::kPointer | Tag::kRecordPointer},
    {.name = "type",
     .arity = {1, 1},
     .usage = "type(value)",
     .help = "The kind of the value, as a string: \"int\", \"float\", \"struct\", \"[]int\".",
     .run = kind_name,
     .returns = Tag::kString},
    {.name = "typeof",
     .arity = {1, 1},
     .usage = "typeof(value)",
     .help = "The value's type, which compares with type names: typeof(1) == int.",
     .run = type_as_value,
     .returns = Tag::kNative},
    helper("zero", {1, 1}, zero),
    helper("cast", {2, 2}, cast),
    helper("test_type", {2, 2}, test_type, Tag::kBool),
    helper("assert_type", {2, 2}, assert_type),
};

}  // namespace

constinit const BuiltinTable kTypeFunctions{kTypeEntries};

}  // namespace polyscript::ego
