// JSON text and Ego's values. Faults are run-time errors.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/vm/builtin.h"

namespace polyscript::ego {

// Go's limit too.
constexpr size_t kMaxJsonDepth = 10'000;

struct JsonLayout {
  std::string_view prefix;  // Starts each line but the first.
  std::string_view indent;
};

// On one line, unless there is a layout.
std::string write_json(Engine& engine, const Value& value, std::optional<JsonLayout> layout = {});

// Objects become map[string]any and arrays untyped ones. A whole number keeps all its digits, as
// an int or else a uint64.
Value read_json(Engine& engine, std::string_view text);

// Turns every number in what read_json gave into a float64, as `any` wants it.
Value with_floats(Value document);

// Stores what read_json gave through a pointer, by the type of its target. As in Go, whatever
// fits is stored even if something else does not.
void store_json(Engine& engine, const Value& document, const Value& pointer);

}  // namespace polyscript::ego
