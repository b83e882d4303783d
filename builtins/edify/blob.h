// The contents of a file as a value. Unlike a string it can only be passed on.
#pragma once

#include <utility>

#include "core/values/objects.h"

namespace polyscript::edify {

struct Blob final : Native {
  explicit Blob(Value contents) : bytes(std::move(contents)) {}
  void trace(Tracer& tracer) override { tracer.visit(bytes); }

  Value bytes;  // A string, so that the memory limit counts it.
};

}  // namespace polyscript::edify
