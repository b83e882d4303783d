#include "builtins/ego/library.h"

#include <algorithm>

#include "builtins/ego/containers.h"
#include "builtins/ego/convert.h"
#include "builtins/ego/crossing.h"
#include "builtins/ego/display.h"
#include "builtins/ego/methods.h"
#include "builtins/ego/operators.h"
#include "builtins/ego/packages/packages.h"
#include "builtins/ego/pointers.h"
#include "builtins/ego/tables.h"
#include "core/engine/language.h"
#include "core/vm/semantics.h"

namespace polyscript::ego {
namespace {

class EgoSemantics final : public Semantics, public ValueCrossing {
 public:
  explicit EgoSemantics(Engine& engine) : ValueCrossing(engine), engine_(engine) {}

  Value binary(Operation operation, const Value& left, const Value& right) override {
    return apply_binary(operation, left, right);
  }
  Value unary(Operation, const Value& operand) override { return negate(operand); }
  TypeSet result_types(Operation operation, TypeSet left, TypeSet right) const override {
    return operator_results(operation, left, right);
  }
  Tag wrapping_type(Operation operation, Tag left, Tag right) const override {
    return integer_result(operation, left, right);
  }
  bool update_array(Operation operation, Array& left, const Value& right) override {
    if (operation.op != Operator::kAdd || (right.is_array() && &right.as_array() == &left)) {
      return false;
    }
    add_to_array(left, right);
    return true;
  }
  bool truth(const Value& value) override { return to_bool(value); }

  Value index(const Value& container, const Value& key) override {
    if (container.is(Tag::kTuple)) {
      fail("the function did not return its values");
    }
    return get_element(container, key);
  }
  void store_index(const Value& container, const Value& key, Value value) override {
    set_element(engine_, container, key, std::move(value));
  }
  Value field(const Value& object, const Value& name) override {
    return get_member(engine_, object, name);
  }
  void store_field(const Value& object, const Value& name, Value value) override {
    set_member(engine_, object, name, std::move(value));
  }
  Method method(Value& receiver, const Value& name) override {
    return find_method(engine_, receiver, name);
  }
  Value load(const Value& reference) override { return pointee(reference); }
  void store(const Value& reference, Value value) override {
    store_through(engine_, reference, std::move(value));
  }

  std::string describe(Tag tag) const override {
    switch (tag) {
      case Tag::kNil:
        return "nil";
      case Tag::kReal:
        return "a float";
      case Tag::kRecord:
        return "a struct";
      case Tag::kRecordPointer:
      case Tag::kAddress:
        return "a pointer";
      case Tag::kNative:
        return "an object";
      default:
        const std::string_view name = scalar_name(tag);
        return fmt::format("{} {}", name[0] == 'i' || name[0] == 'a' ? "an" : "a", name);
    }
  }
  std::string display(const Value& value) override { return quoted_text_of(value); }

  ScriptError undefined_variable(std::string_view name) const override {
    return ScriptError(fmt::format("'{}' has not been declared yet", name));
  }
  // The VM counts a method's receiver among its arguments, but scripts do not.
  ScriptError wrong_argument_count(std::string_view function, Arity arity,
                                   size_t given) const override {
    if (given > 0 && names_method(engine_, function, arity)) {
      --given;
      --arity.least;
      arity.most -= arity.most == Arity::kAny ? 0 : 1;
    }
    return Semantics::wrong_argument_count(function, arity, given);
  }
  ScriptError not_callable(const Value& value) const override {
    return ScriptError(
        fmt::format("cannot call {}, which is not a function", describe_value(value)));
  }

 private:
  Engine& engine_;
};

constexpr auto kTables = [] {
  constexpr std::array kOwn = {&kCollectionFunctions, &kTypeFunctions, &kControlFunctions,
                               &kChannelFunctions,    &kTypingHelpers, &kRangeHelpers,
                               &kSyncPackage};
  std::array<const BuiltinTable*, kOwn.size() + kPackages.size()> all{};
  std::copy(kPackages.begin(), kPackages.end(), std::copy(kOwn.begin(), kOwn.end(), all.begin()));
  return all;
}();

std::unique_ptr<Semantics> make_semantics(Language& language) {
  return std::make_unique<EgoSemantics>(language.engine());
}

}  // namespace

constinit const Library kLibrary{.tables = kTables, .make_semantics = make_semantics};

}  // namespace polyscript::ego
