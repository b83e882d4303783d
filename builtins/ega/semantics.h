// EGA converts nothing, so nearly every slow path is an error. Each message starts with the words
// that the original uses for it.
#pragma once

#include "builtins/ega/crossing.h"
#include "core/engine/language.h"
#include "core/vm/semantics.h"

namespace polyscript::ega {

class EgaSemantics : public Semantics, public ValueCrossing {
 public:
  explicit EgaSemantics(Language& language);

  Value binary(Operation operation, const Value& left, const Value& right) override;
  Value unary(Operation operation, const Value& operand) override;
  TypeSet result_types(Operation, TypeSet, TypeSet) const override { return {}; }
  bool truth(const Value& value) override;
  Value index(const Value& container, const Value& key) override;
  void store_element(Value& container, const Value& key, Value value) override;

  std::string describe(Tag tag) const override;
  std::string display(const Value& value) override;
  ScriptError undefined_variable(std::string_view name) const override;
  ScriptError wrong_argument(const Builtin& builtin, size_t position, TypeSet wanted,
                             const Value& given) const override;
  ScriptError wrong_argument_count(std::string_view function, Arity arity,
                                   size_t given) const override;

  // `what` is as in "a condition".
  ScriptError mismatch(std::string_view what, TypeSet wanted, const Value& given) const;
  // Where `item` may be stored in `container`, or an error.
  size_t position_to_store(const Value& container, const Value& key, const Value& item) const;

 private:
  void require(std::string_view what, TypeSet wanted, const Value& given) const {
    if (!given.is(wanted)) [[unlikely]] {
      throw mismatch(what, wanted, given);
    }
  }

  const Watchdog& watchdog_;
};

// Of an array or a string.
size_t size_of(const Value& sequence);
[[noreturn]] void out_of_range(std::string_view what, const Value& sequence);

}  // namespace polyscript::ega
