// Whatever reaches edify becomes text.
#pragma once

#include "core/modules/crossing.h"
#include "core/source/error.h"
#include "core/values/string.h"

namespace polyscript::edify {

class ValueCrossing : public Crossing {
 public:
  Value incoming(Value value) const override {
    switch (value.tag()) {
      case Tag::kNil:
        return Value::string("");
      case Tag::kBool:
        return Value::string(value.as_bool() ? "t" : "");
      case Tag::kInt:
        return String::decimal(value.as_int());
      case Tag::kReal:  // The shortest text that reads back as the same number.
        return Value::string(fmt::format("{}", value.as_real()));
      case Tag::kString:
        return value;
      default:
        refuse(value, "edify");
    }
  }
};

}  // namespace polyscript::edify
