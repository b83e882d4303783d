// PG0.5's operators on strings, arrays and mixed operands, and its arrays that grow when read.
#pragma once

#include <string>

#include "core/engine/language.h"
#include "core/modules/crossing.h"
#include "core/vm/semantics.h"

namespace polyscript::pg0 {

class Pg0Semantics final : public Semantics, public Crossing {
 public:
  explicit Pg0Semantics(Language& language);

  Value binary(Operation operation, const Value& left, const Value& right) override;
  Value unary(Operation operation, const Value& operand) override;
  TypeSet result_types(Operation operation, TypeSet left, TypeSet right) const override;
  bool update_array(Operation operation, Array& left, const Value& right) override;
  bool truth(const Value& value) override;
  const Value* find_element(const Value& container, const Value& key) override;
  Value& make_element(Value& container, const Value& key) override;
  std::string display(const Value& value) override;
  bool ignores_extra_arguments() const override { return true; }

  Value outgoing(const Value& value) const override;
  Value incoming(Value value) const override;

  // The script whose values saveValue keeps; empty for text that came from no file.
  std::string script_path;

 private:
  bool equal(const Value& left, const Value& right) const;

  const Watchdog& watchdog_;
};

}  // namespace polyscript::pg0
