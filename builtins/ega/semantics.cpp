#include "builtins/ega/semantics.h"

#include "builtins/ega/tables.h"
#include "builtins/ega/values.h"
#include "core/engine/engine.h"
#include "core/values/array.h"

namespace polyscript::ega {
namespace {

std::string operand_of(Operator op) { return fmt::format("an argument of '{}'", symbol_of(op)); }

}  // namespace

size_t size_of(const Value& sequence) {
  return sequence.is_array() ? sequence.as_array().size() : sequence.as_string().size();
}

void out_of_range(std::string_view what, const Value& sequence) {
  fail("index out of range: {}, but the {} has {}", what, sequence.is_array() ? "array" : "string",
       count_of(size_of(sequence), sequence.is_array() ? "item" : "byte"));
}

EgaSemantics::EgaSemantics(Language& language) : watchdog_(language.engine().host().watchdog()) {}

ScriptError EgaSemantics::mismatch(std::string_view what, TypeSet wanted,
                                   const Value& given) const {
  return ScriptError(given.is_nil() ? fmt::format("illegal operation: {} has no value", what)
                                    : fmt::format("type mismatch: {} must be {}, not {}", what,
                                                  describe_any_of(wanted), describe(given.tag())));
}

Value EgaSemantics::binary(Operation operation, const Value& left, const Value& right) {
  const bool compares = is_comparison(operation.op);
  const TypeSet wanted = compares ? kAnyValue : Tag::kInt;
  for (const Value* operand : {&left, &right}) {
    if (!operand->is(wanted)) {
      const bool joins = operation.op == Operator::kAdd && operand->is(kSequenceTypes);
      throw mismatch(operand_of(operation.op), wanted, *operand)
          .with_note(joins ? "cat(a, b) joins strings and arrays" : "");
    }
  }
  if (!compares) {
    fail("division by zero");
  }
  return Value::boolean(order_satisfies(operation.op, order(left, right, watchdog_)));
}

Value EgaSemantics::unary(Operation operation, const Value& operand) {
  throw mismatch(operand_of(operation.op), Tag::kInt, operand);
}

bool EgaSemantics::truth(const Value& value) { throw mismatch("a condition", Tag::kInt, value); }

Value EgaSemantics::index(const Value& container, const Value& key) {
  require("the first argument of 'at'", kSequenceTypes, container);
  require("an index", Tag::kInt, key);
  if (container.is_array()) {
    out_of_range(fmt::format("the index is {}", key.as_int()), container);
  }
  const std::string_view text = container.text();
  const auto position = static_cast<uint64_t>(key.as_int());
  return position < text.size() ? Value::integer(static_cast<uint8_t>(text[position])) : Value();
}

size_t EgaSemantics::position_to_store(const Value& container, const Value& key,
                                       const Value& item) const {
  require("the first argument of 'at'", kSequenceTypes, container);
  require("an index", Tag::kInt, key);
  require("the item to store", container.is_array() ? kAnyValue : Tag::kInt, item);
  if (static_cast<uint64_t>(key.as_int()) >= size_of(container)) {
    out_of_range(fmt::format("the index is {}", key.as_int()), container);
  }
  return key.as_int();
}

// The VM stores into an array itself.
void EgaSemantics::store_element(Value& container, const Value& key, Value value) {
  String::set_byte(container, position_to_store(container, key, value),
                   static_cast<char>(value.as_int()));
}

std::string EgaSemantics::describe(Tag tag) const {
  return tag == Tag::kNil ? "no value" : Semantics::describe(tag);
}

std::string EgaSemantics::display(const Value& value) {
  if (!value.is(kAnyValue)) {
    return value.is_nil() ? "(no value)" : "(a macro)";
  }
  return to_text(value, Style::kDump, watchdog_);
}

ScriptError EgaSemantics::undefined_variable(std::string_view name) const {
  ScriptError error = Semantics::undefined_variable(name);
  if (name.size() > 1 && name[0] == '-' && is_digit(name[1])) {
    error.notes.push_back(fmt::format("a negative number is written -({})", name.substr(1)));
  } else if (name.find_first_of("+-*/%=<>[") != std::string_view::npos) {
    error.notes.emplace_back(
        "operators are functions, as in +(a, b) and at(a, 0); without brackets they are part of a "
        "name");
  }
  return error;
}

ScriptError EgaSemantics::wrong_argument(const Builtin& builtin, size_t position, TypeSet wanted,
                                         const Value& given) const {
  return mismatch(fmt::format("argument {} of '{}'", position + 1, builtin.name), wanted, given);
}

ScriptError EgaSemantics::wrong_argument_count(std::string_view function, Arity arity,
                                               size_t given) const {
  return ScriptError("arity mismatch: " +
                     Semantics::wrong_argument_count(function, arity, given).message);
}

}  // namespace polyscript::ega
