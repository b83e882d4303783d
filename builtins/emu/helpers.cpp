// What the front end's code calls for conversions, declarations, warnings and errors. The names
// hold a space, so they can never meet a script's.
#include "builtins/emu/semantics.h"
#include "builtins/emu/tables.h"
#include "core/engine/engine.h"
#include "core/values/array.h"

namespace polyscript::emu {
namespace {

template <Tag type>
Value convert(Call& call) {
  return emu_of(call).convert(call[0], type);
}

// (value, the variable's present value)
Value convert_like(Call& call) { return emu_of(call).convert(call[0], call[1].tag()); }

Value subscript(Call& call) {
  const double number = emu_of(call).to_real(call[0]);
  if (!(number > -1 && number < kMaxSubscript + 1)) {
    fail("the subscript {} is out of range: it must be from 0 to {}",
         Printed(Value::real(number)).view(), kMaxSubscript);
  }
  return Value::integer(static_cast<int64_t>(number));
}

// (a new list of converted items, a value of their type)
Value new_array(Call& call) {
  call[0].as_array().set_type(&emu_of(call).array_type(call[1].tag()));
  return call[0];
}

Value length(Call& call) { return Value::integer(static_cast<int64_t>(call.array(0).size())); }

// (value, name)
Value wrong_shape(Call& call) {
  if (call[0].is_array()) {
    fail("'{0}' is an array, so it needs a subscript, as in {0}[0]", call.text(1));
  }
  fail("'{}' is {}, not an array, so it takes no subscript", call.text(1),
       call.semantics().describe(call[0].tag()));
}

// (nil, its name)
Value missing_argument(Call& call) {
  call.warn(fmt::format("the argument {} was not given; it counts as 0", call.text(1)));
  return Value::integer(0);
}

// (wanted, given, the function in words)
Value argument_mismatch(Call& call) {
  call.warn(fmt::format("{} requires {} argument{}, but got {}", call.text(2), call.integer(0),
                        call.integer(0) == 1 ? "" : "s", call.integer(1)));
  return {};
}

Value warn(Call& call) {
  call.warn(std::string(call.text(0)));
  return {};
}

// (begin, end) of a span of source, which is printed from where it lies.
Value echo_source(Call& call) {
  const Span span{static_cast<uint32_t>(call.integer(0)), static_cast<uint32_t>(call.integer(1))};
  call.host().output().write(call.engine().sources().find(span)->text(span));
  return {};
}

Value terminal_available(Call& call) {
  return Value::integer(call.host().output_is_terminal() ? 1 : 0);
}

Value foreign_result(Call& call) { return cross(call[0], common_crossing(), emu_of(call)); }

constexpr Builtin helper(std::string_view name, uint16_t count, Value (*run)(Call&),
                         TypeSet returns, Intrinsic intrinsic = Intrinsic::kNone) {
  return {.name = name,
          .arity = {count, count},
          .run = run,
          .returns = returns,
          .intrinsic = intrinsic,
          .hidden = true};
}

constexpr Builtin kHelperBuiltins[] = {
    helper("to int", 1, convert<Tag::kInt>, Tag::kInt),
    helper("to uint", 1, convert<Tag::kUInt32>, Tag::kUInt32),
    helper("to real", 1, convert<Tag::kReal>, Tag::kReal, Intrinsic::kToReal),
    helper("to str", 1, convert<Tag::kString>, Tag::kString, Intrinsic::kToDecimal),
    helper("convert like", 2, convert_like, kScalar),
    helper("to subscript", 1, subscript, Tag::kInt),
    helper("new array", 2, new_array, Tag::kArray),
    helper("list length", 1, length, Tag::kInt, Intrinsic::kLengthInBytes),
    helper("wrong shape", 2, wrong_shape, {}),
    helper("missing argument", 2, missing_argument, Tag::kInt),
    helper("argument mismatch", 3, argument_mismatch, kNoResult),
    helper("give warning", 1, warn, kNoResult),
    helper("echo source", 2, echo_source, kNoResult),
    helper("terminal available", 0, terminal_available, Tag::kInt),
    helper("foreign result", 1, foreign_result, kScalar),
};

}  // namespace

constinit const BuiltinTable kHelperTable = {kHelperBuiltins};

}  // namespace polyscript::emu
