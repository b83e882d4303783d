#include "core/modules/foreign_function.h"

#include <deque>

#include "core/engine/engine.h"

namespace polyscript {
namespace {

struct Definition {
  ForeignFunction function;
  Builtin entry;
};

struct Definitions {
  explicit Definitions(Engine&) {}
  std::deque<Definition> all;
};

struct Handle final : Native {
  explicit Handle(const ForeignFunction& target) : function(target) {}
  const ForeignFunction& function;
};

Value run_foreign(Call& call) { return native_as<Handle>(call.bound(0))->function.run(call); }

Value convert(const Value& value, const Crossing& from, const Crossing& to) {
  return &from == &to && &to != &common_crossing() ? value : cross(value, from, to);
}

}  // namespace

Value make_foreign_function(Engine& engine, ForeignFunction function) {
  auto& [kept, entry] = engine.state<Definitions>().all.emplace_back();
  kept = std::move(function);
  entry = {.name = kept.name,
           .arity = kept.arity,
           .usage = kept.usage,
           .help = kept.help,
           .run = run_foreign,
           .lazy = kept.lazy};
  const Value handle = make_native<Handle>(kept);
  return Closure::make(entry, {&handle, 1});
}

std::vector<Value> arguments_for(const Call& call, const Crossing& callee) {
  const Crossing& caller = crossing_of(call.semantics());
  std::vector<Value> copies;
  copies.reserve(call.count());
  try {
    for (const Value& argument : call.arguments()) {
      copies.push_back(convert(argument, caller, callee));
    }
  } catch (ScriptError& error) {
    error.message = fmt::format("cannot pass argument {} to '{}': {}", copies.size() + 1,
                                call.builtin().name, error.message);
    throw;
  }
  return copies;
}

Value result_from(const Call& call, const Value& result, const Crossing& callee) {
  try {
    return convert(result, callee, crossing_of(call.semantics()));
  } catch (ScriptError& error) {
    error.message =
        fmt::format("cannot take the result of '{}': {}", call.builtin().name, error.message);
    throw;
  }
}

}  // namespace polyscript
