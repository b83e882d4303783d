// A function that lives outside the calling dialect, as a value which any dialect can call.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/modules/crossing.h"
#include "core/vm/builtin.h"

namespace polyscript {

struct ForeignFunction {
  std::string name;
  std::string usage;
  std::string help;
  Arity arity = {0, Arity::kAny};
  bool lazy = false;  // As in Builtin.
  std::function<Value(Call&)> run;
};

// It lives as long as the engine.
Value make_foreign_function(Engine& engine, ForeignFunction function);

// Copies of the caller's arguments for `callee`, and of the callee's result for the caller.
// Errors name the function. Within one dialect nothing is converted.
std::vector<Value> arguments_for(const Call& call, const Crossing& callee);
Value result_from(const Call& call, const Value& result, const Crossing& callee);

}  // namespace polyscript
