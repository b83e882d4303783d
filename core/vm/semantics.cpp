#include "core/vm/semantics.h"

#include "core/source/text.h"
#include "core/values/describe.h"

namespace polyscript {

Value Semantics::binary(Operation operation, const Value& left, const Value& right) {
  const bool divides = operation.op == Operator::kDivide || operation.op == Operator::kRemainder;
  if (divides && left.is(kNumberTypes) && right.is(kNumberTypes) && right.as_number() == 0) {
    fail("division by zero");
  }
  fail("'{}' cannot be used with {} and {}", symbol_of(operation.op), describe(left.tag()),
       describe(right.tag()));
}

Value Semantics::unary(Operation operation, const Value& operand) {
  fail("'{}' cannot be used with {}", symbol_of(operation.op), describe(operand.tag()));
}

TypeSet Semantics::result_types(Operation, TypeSet, TypeSet) const { return kAnyType; }

bool Semantics::update_array(Operation, Array&, const Value&) { return false; }

bool Semantics::truth(const Value& value) {
  fail("{} cannot be used as a condition", describe(value.tag()));
}

Value Semantics::index(const Value& container, const Value& key) {
  fail("{} has no element at {}", describe(container.tag()), display(key));
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): overrides keep the value.
void Semantics::store_index(const Value& container, const Value& key, Value) {
  Semantics::index(container, key);
}

Value Semantics::field(const Value& object, const Value& name) {
  fail("{} has no member '{}'", describe(object.tag()), name.text());
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): overrides keep the value.
void Semantics::store_field(const Value& object, const Value& name, Value) {
  Semantics::field(object, name);
}

Method Semantics::method(Value& receiver, const Value& name) {
  fail("{} has no method '{}'", describe(receiver.tag()), name.text());
}

const Value* Semantics::find_element(const Value&, const Value&) { return nullptr; }

Value& Semantics::make_element(Value& container, const Value& key) {
  fail("{} has no element at {}", describe(container.tag()), display(key));
}

void Semantics::store_element(Value& container, const Value& key, Value value) {
  make_element(container, key) = std::move(value);
}

Value Semantics::load(const Value& reference) {
  fail("{} does not point to anything", describe(reference.tag()));
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): overrides keep the value.
void Semantics::store(const Value& reference, Value) { Semantics::load(reference); }

std::string Semantics::describe(Tag tag) const {
  switch (tag) {
    case Tag::kUnset:
    case Tag::kNil:
      return "nothing";
    case Tag::kInt:
      return "an integer";
    case Tag::kReal:
      return "a real number";
    default: {
      const std::string_view name = tag_name(tag);
      return fmt::format("{} {}", name[0] == 'a' || name[0] == 'i' ? "an" : "a", name);
    }
  }
}

std::string Semantics::describe_any_of(TypeSet types) const {
  std::string text;
  for (uint32_t number = 0; number < kTagCount; ++number) {
    const auto tag = static_cast<Tag>(number);
    if (types.has(tag)) {
      types = types - tag;
      text += (text.empty() ? "" : types.empty() ? " or " : ", ") + describe(tag);
    }
  }
  return text;
}

std::string Semantics::display(const Value& value) { return describe_constant(value); }

ScriptError Semantics::undefined_variable(std::string_view name) const {
  return ScriptError(fmt::format("undefined variable '{}'", name));
}

ScriptError Semantics::wrong_argument(const Builtin& builtin, size_t position, TypeSet wanted,
                                      const Value& given) const {
  return ScriptError(fmt::format("argument {} of '{}' must be {}, not {}", position + 1,
                                 builtin.name, describe_any_of(wanted), describe(given.tag())));
}

ScriptError Semantics::wrong_argument_count(std::string_view function, Arity arity,
                                            size_t given) const {
  const size_t bound = given < arity.least ? arity.least : arity.most;
  const char* qualifier = arity.least == arity.most ? ""
                          : given < arity.least     ? "at least "
                                                    : "at most ";
  return ScriptError(fmt::format("{} takes {}{}, but is given {}",
                                 function.empty() ? "this function" : fmt::format("'{}'", function),
                                 qualifier, count_of(bound, "argument"), given));
}

ScriptError Semantics::not_callable(const Value& value) const {
  return ScriptError(fmt::format("{} cannot be called", describe(value.tag())));
}

}  // namespace polyscript
