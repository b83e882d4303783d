// What a native module's or an embedder's function takes, in the letters that
// polyscript_module.h describes.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/vm/builtin.h"

namespace polyscript {

class Parameters {
 public:
  // Nothing if they are miswritten.
  static std::optional<Parameters> parse(std::string letters);

  Arity arity() const { return arity_; }
  // In the common form (crossing.h), each of the kind that its letter asks for.
  std::vector<Value> arguments_of(const Call& call) const;
  Value convert(const Call& call, size_t position, const Value& common) const;

 private:
  std::string letters_;
  Arity arity_;
};

}  // namespace polyscript
