// EGA has integers of 32 bits, strings and arrays, and nothing else can reach it.
#pragma once

#include "core/modules/crossing.h"

namespace polyscript::ega {

class ValueCrossing : public Crossing {
 public:
  Value incoming(Value value) const override {
    if (value.is(Tag::kReal | Tag::kMap)) {
      refuse(value, "EGA");
    }
    return with_small_integers(std::move(value), "EGA");
  }
};

}  // namespace polyscript::ega
