// The one evaluator: it runs compiled functions on fibers.
#pragma once

#include <array>
#include <cstddef>
#include <exception>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/host/host.h"
#include "core/source/error.h"
#include "core/values/heap.h"
#include "core/values/objects.h"
#include "core/vm/builtin.h"
#include "core/vm/integer_sites.h"
#include "core/vm/scheduler.h"

namespace polyscript {

struct Function;
struct Unit;

// What the first frame of a segment takes for its caller. Returning from it stores the result in
// the segment and goes on to the second instruction.
using Stub = std::array<Instruction, 2>;

// An error that carries a script's own value, such as the argument of a panic.
class ValueError : public ScriptError {
 public:
  ValueError(ScriptError error, Value value)
      : ScriptError(std::move(error)), payload(std::move(value)) {}
  Value payload;
};

// What the handler of an IR `try` gets. Throwing a copy of `error` keeps its first position.
struct Failure final : Native {
  explicit Failure(ValueError caught) : error(std::move(caught)) {}
  void trace(Tracer& tracer) override { tracer.visit(error.payload); }

  ValueError error;  // The payload is nil for a plain ScriptError.
  // The function in which it was raised.
  std::string function;
};

class Vm final : private Heap::Listener {
 public:
  Vm(Engine& engine, Host& host, Heap& heap);
  ~Vm();

  Engine& engine() const { return engine_; }
  Host& host() const { return host_; }
  Scheduler& scheduler() { return scheduler_; }
  // The running dialect's.
  Semantics& semantics() const { return *scheduler_.current().semantics; }

  // Calls a function value and gives its result. A built-in may use this, and must let a fatal
  // error pass. It uses the C++ stack, so scripts' own calls never come through here.
  Value call(const Value& function, std::span<const Value> arguments = {});
  // Sets the dialect in whose words built-ins called from outside any script will speak.
  void set_semantics(Semantics& semantics) { scheduler_.current().semantics = &semantics; }
  // Starts a fiber, which runs when its turn comes. An error that leaves it ends the program.
  void spawn(const Value& function, std::span<const Value> arguments = {});

  // `return vm.raise(error)` in a built-in is as `throw error`, but several times as quick.
  [[nodiscard]] Value raise(ValueError error) {
    raised_ = std::move(error);
    return Value::unset();
  }

  // Ends every fiber but the main one. Not while a call is under way.
  void stop_fibers();

  // Reading and writing through an address, a pointer or a path.
  Value load(const Value& reference);
  void store(const Value& reference, Value value);

  // Where the running fiber stands, and in which function (null outside scripts). Slow.
  Span position() const;
  const Function* current_function() const;

  // Keeps a unit for as long as the VM lives. Once it has code, `link` makes that known.
  Unit& add_unit();
  void link(const Unit& unit);
  // The compiled function that holds an instruction, or null.
  const Function* function_at(const Instruction* pc) const;

  // Releases every value that frames, globals and code hold. Nothing can run afterwards.
  void shut_down();

 private:
  friend class Interpreter;

  void collection_due() override;
  // Gives an unset value if the built-in waits or raises.
  Value run_builtin(const Closure& closure, Value* arguments, size_t count);
  // Makes `fiber` stand at the start of a call, in a segment of its own. Gives the code to run.
  const Function& begin_call(Fiber& fiber, const Value& function, std::span<const Value> arguments,
                             const Stub& stub);
  // A script function that calls its first argument with the rest.
  Value forwarder(size_t count);

  Engine& engine_;
  Host& host_;
  Heap& heap_;
  std::vector<std::unique_ptr<Unit>> units_;
  std::map<const Instruction*, const Function*> functions_;  // By their first instruction.
  Scheduler scheduler_;

  // One for each `call` under way, outermost first. Only the innermost can return, so a fiber
  // that finishes an outer one waits in its queue.
  struct Entry {
    Fiber* fiber;
    WaitQueue finished_early;
    std::exception_ptr error;
  };
  std::vector<Entry*> entries_;
  // The error under way has left another fiber, so this one's calls are no part of its story.
  bool error_is_foreign_ = false;
  std::optional<ValueError> raised_;

  struct CachedMethod {
    const Type* type = nullptr;
    const Object* name = nullptr;
    Value function;
  };
  static constexpr size_t kMethodCacheSize = 512;
  std::map<std::pair<Semantics*, size_t>, Value> forwarders_;
  std::vector<CachedMethod> methods_;  // Empty until some code calls a method.
  IntegerSites integer_sites_;
};

}  // namespace polyscript
