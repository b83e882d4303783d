// Runs fibers until the innermost Vm::call has its result. The loop (interpreter.cpp) holds the
// short cuts; each hands everything else to a function here, after saving where it stands.
#pragma once

#include <array>
#include <exception>

#include "core/vm/bytecode.h"
#include "core/vm/vm.h"

namespace polyscript {

// What the first frame of a segment takes for its caller. Returning from it stores the result in
// the segment and goes on to the second instruction.
using Stub = std::array<Instruction, 2>;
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

 private:
  Fiber& fiber() const { return vm_.scheduler_.current(); }
  Semantics& semantics() const { return *fiber().semantics; }

  void loop();
  // False if the built-in waits.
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
  // `error` is the object behind `thrown`, or null for a request to exit. False if the exception
  // must be raised again, in the fiber that is now current.
  bool unwind(const std::exception_ptr& thrown, ScriptError* error);

  Vm& vm_;
  Watchdog& watchdog_;
};

}  // namespace polyscript
