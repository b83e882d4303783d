// Runs fibers until the innermost Vm::call has its result. The loop (interpreter.cpp) holds the
// short cuts; each hands everything else to a function here, after saving where it stands.
#pragma once

#include <exception>
#include <functional>

#include "core/vm/bytecode.h"
#include "core/vm/vm.h"

namespace polyscript {

extern const Stub kLeaveSegment;
extern const Stub kLeaveVm;
extern const Stub kEndFiber;

// Throws in safe mode if the built-in reaches outside.
void require_access(const Host& host, const Builtin& builtin);

class Interpreter {
 public:
  explicit Interpreter(Vm& vm) : vm_(vm), watchdog_(vm.host_.watchdog()) {}

  void run();

  // calls.cpp. Starts `function` on `fiber`, taking the arguments. With `stub` it gets a segment of
  // its own; without, it is called by the instruction at which the fiber stands.
  static void enter(Fiber& fiber, const Value& function, Value* arguments, size_t count,
                    const Stub* stub = nullptr);
  // The same, for as many arguments as Function::plain_count, which are copied.
  static void enter_plainly(Fiber& fiber, const Value& function, std::span<const Value> arguments,
                            const Stub& stub);

 private:
  Fiber& fiber() const { return vm_.scheduler_.current(); }
  Semantics& semantics() const { return *fiber().semantics; }

  void loop();
  // False if the built-in waits or raises.
  inline bool call_builtin(Value* base, const Instruction* pc);

  // operations.cpp. Each does all of the instruction at which the fiber stands.
  void unary();
  void binary(const Value& right);
  bool compare(const Value& right);
  bool truth();
  void index(const Value& key);
  void store_index(const Value& value);
  void item(const Value& key);
  void store_item(const Value& value);
  void element();
  void store_element();
  void get_field();
  void set_field();
  void load();
  void new_path();
  void new_array();
  void new_record();
  void new_closure();
  void check_requirements();
  inline void check_operands(const Value& first, const Value& second);
  inline void finish(Value result);

  // calls.cpp. These leave the fiber where it is to go on.
  void call_in_new_segment();
  void call_function(Value function, Value* arguments, size_t count);
  void call_method();

  // switching.cpp. These may change the current fiber.
  void attend(bool may_switch);
  void switch_fiber();
  void end_fiber();
  bool leave_vm();
  void hand_to_caller();
  ScriptError deadlock() const;

  // unwinding.cpp
  // After a built-in that gave no result.
  void wait_or_raise();
  // `error` is null for a request to exit, and `exception` gives either one for throwing again.
  // False if that must be done now, in the fiber that has become current.
  bool unwind(ScriptError* error, const std::function<std::exception_ptr()>& exception);

  Vm& vm_;
  Watchdog& watchdog_;
};

}  // namespace polyscript
