// The calls that have no short cut: those that need a new segment, other arguments than the
// function has parameters, a method looked up, or a built-in run as a value.
#include <algorithm>
#include <memory>

#include "core/vm/interpreter.h"
#include "core/vm/short_cuts.h"

namespace polyscript {
namespace {

constexpr Stub stub_for(Opcode opcode) {
  return {
      {{.opcode = Opcode::kCall, .b = Segment::kReservedSlots * kSlotBytes}, {.opcode = opcode}}};
}

// Moves the arguments into `segment`, which has just been entered.
Value* begin_segment(Fiber& fiber, Segment& segment, std::span<Value> arguments, const Stub& stub) {
  segment.caller_base = fiber.base;
  segment.caller_pc = fiber.pc;
  std::move(arguments.begin(), arguments.end(), segment.base());
  return short_cuts::link_frame(segment.base(), stub.data());
}

void check_count(const Function& code, size_t count) {
  const uint16_t fixed = code.parameter_count - (code.variadic ? 1 : 0);
  const bool takes_more = code.variadic || code.semantics->ignores_extra_arguments();
  const Arity arity{std::min(code.required, fixed), takes_more ? Arity::kAny : fixed};
  if (count < arity.least || (count > fixed && !takes_more)) {
    throw code.semantics->wrong_argument_count(code.name, arity, count);
  }
}

}  // namespace

constinit const Stub kLeaveSegment = stub_for(Opcode::kLeaveSegment);
constinit const Stub kLeaveVm = stub_for(Opcode::kLeaveVm);
constinit const Stub kEndFiber = stub_for(Opcode::kEndFiber);

void require_access(const Host& host, const Builtin& builtin) {
  if (host.options().safe && builtin.needs != Access::kNone) {
    host.require(builtin.needs, fmt::format("'{}'", builtin.name));
  }
}

// All that can fail comes before the fiber is changed.
void Interpreter::enter(Fiber& fiber, const Value& function, Value* arguments, size_t count,
                        const Stub* stub) {
  const Function& code = *function.as_closure().code;
  if (code.entry == nullptr) {
    fail("'{}' cannot be called, because the code that defines it has an error", code.name);
  }
  if (code.home != nullptr && code.home->in_use) {
    fail("this file's top level is already running");
  }
  check_count(code, count);
  const size_t fixed = code.parameter_count - (code.variadic ? 1 : 0);
  const std::span<Value> given(arguments, std::min(count, fixed));
  const std::span<Value> extra(arguments + given.size(), count - given.size());
  Value rest = code.variadic ? Array::taking(extra) : Value();
  std::for_each(extra.begin(), extra.end(), [](Value& argument) { argument.drop(); });

  Value* base = arguments;
  if (code.home != nullptr) {
    fiber.stack.push(*code.home);
    base = begin_segment(fiber, *code.home, given, stub != nullptr ? *stub : kLeaveSegment);
  } else if (stub != nullptr || !short_cuts::fits(fiber, base, code.frame_bytes)) {
    Segment& segment = fiber.stack.push(code.frame_bytes / kSlotBytes, stub == nullptr);
    base = begin_segment(fiber, segment, given, stub != nullptr ? *stub : kLeaveSegment);
  } else {
    short_cuts::link_frame(base, fiber.pc);
  }
  std::fill(base + given.size(), base + fixed, Value::unset());
  if (code.variadic) {
    base[fixed] = std::move(rest);
  }
  if (code.closure_slot >= 0) {
    base[code.closure_slot] = function;
  }
  fiber.base = base;
  fiber.pc = code.entry;
}

void Interpreter::enter_plainly(Fiber& fiber, const Value& function,
                                std::span<const Value> arguments, const Stub& stub) {
  const Function& code = *function.as_closure().code;
  Segment& segment = fiber.stack.push(code.frame_bytes / kSlotBytes, /*overflowed=*/false);
  Value* base = begin_segment(fiber, segment, {}, stub);
  std::uninitialized_copy(arguments.begin(), arguments.end(), base);
  if (code.closure_slot >= 0) {
    base[code.closure_slot] = function;
  }
  fiber.base = base;
  fiber.pc = code.entry;
}

void Interpreter::call_in_new_segment() {
  if (watchdog_.pending() != 0) {
    return attend(/*may_switch=*/true);
  }
  Fiber& fiber = this->fiber();
  const Instruction* pc = fiber.pc;
  const CallTarget& target = pc->literal<CallTarget>(pc->c);
  Segment& segment = fiber.stack.push(target.frame_bytes / kSlotBytes, /*overflowed=*/true);
  fiber.base = begin_segment(fiber, segment, {&slot_at(fiber.base, pc->b), pc->x}, kLeaveSegment);
  fiber.pc = target.entry;
}

// The register below the arguments may hold the callee, and is reused, so `function` is a copy.
// NOLINTNEXTLINE(performance-unnecessary-value-param)
void Interpreter::call_function(Value function, Value* arguments, size_t count) {
  if (watchdog_.pending() != 0) {
    return attend(/*may_switch=*/true);
  }
  Fiber& fiber = this->fiber();
  if (!function.is(Tag::kFunction)) {
    throw semantics().not_callable(function);
  }
  if (function.as_closure().code != nullptr) {
    arguments[-1].drop();
    return enter(fiber, function, arguments, count);
  }
  Value result = vm_.run_builtin(function.as_closure(), arguments, count);
  if (result.is(Tag::kUnset)) {
    return wait_or_raise();
  }
  std::for_each(arguments - 1, arguments + count, [](Value& argument) { argument.drop(); });
  slot_at(fiber.base, fiber.pc->a) = std::move(result);
  ++fiber.pc;
}

// The instruction may run again after a wait, so the receiver stays one that finds the method.
void Interpreter::call_method() {
  if (watchdog_.pending() != 0) {
    return attend(/*may_switch=*/true);
  }
  Fiber& fiber = this->fiber();
  const Instruction* pc = fiber.pc;
  Value* arguments = &slot_at(fiber.base, pc->b);
  const Value& name = pc->literal<const Value>(pc->c);
  const Record* record = short_cuts::record_behind(*arguments);
  const Type* type = record != nullptr ? &record->type() : short_cuts::type_of_receiver(*arguments);
  Vm::CachedMethod& cached =
      vm_.methods_[short_cuts::method_hash(type, name) % Vm::kMethodCacheSize];
  if (record != nullptr && cached.type == type && cached.name == name.as_object()) {
    *arguments = direct_target(*arguments)->retagged(Tag::kRecordPointer);
    return;
  }

  Value receiver = *arguments;
  Method method = semantics().method(receiver, name);
  if (method.cacheable && method.takes_receiver && type != nullptr) {
    cached = {type, name.as_object(), method.function};
  }
  if (!method.function.is(Tag::kFunction)) {
    throw semantics().not_callable(method.function);
  }
  const size_t first = method.takes_receiver ? 0 : 1;
  if (method.function.as_closure().code != nullptr) {
    *arguments = std::move(receiver);
    if (first == 1) {
      std::move(arguments + 1, arguments + pc->x, arguments);
      arguments[pc->x - 1].drop();
    }
    return enter(fiber, method.function, arguments, pc->x - first);
  }
  std::swap(receiver, *arguments);
  Value result = vm_.run_builtin(method.function.as_closure(), arguments + first, pc->x - first);
  if (result.is(Tag::kUnset)) {
    *arguments = std::move(receiver);
    return wait_or_raise();
  }
  std::for_each(arguments, arguments + pc->x, [](Value& argument) { argument.drop(); });
  slot_at(fiber.base, pc->a) = std::move(result);
  ++fiber.pc;
}

}  // namespace polyscript
