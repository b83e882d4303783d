// edify's operators work on strings. The only other value is a blob, which they all refuse.
#pragma once

#include "builtins/edify/crossing.h"
#include "core/vm/semantics.h"

namespace polyscript::edify {

class EdifySemantics : public Semantics, public ValueCrossing {
 public:
  explicit EdifySemantics(Engine& engine) : engine_(engine) {}

  Value binary(Operation operation, const Value& left, const Value& right) override;
  TypeSet result_types(Operation, TypeSet, TypeSet) const override { return Tag::kString; }
  bool truth(const Value& value) override;
  std::string describe(Tag tag) const override;
  std::string display(const Value& value) override;

  void start_run() override;
  void finish_run(ScriptError* error) override;

 private:
  Engine& engine_;
};

}  // namespace polyscript::edify
