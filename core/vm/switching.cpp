// Changing fibers, and answering the watchdog.
#include <algorithm>

#include "core/engine/engine.h"
#include "core/source/text.h"
#include "core/vm/interpreter.h"

namespace polyscript {
namespace {

// Each Vm::call under way holds C++ stack, so beyond this many a fiber keeps its turn.
constexpr size_t kMaxEntriesToPreempt = 16;
constexpr size_t kMaxListedFibers = 10;

bool is_jump(const Instruction& instruction) {
  return instruction.opcode >= Opcode::kJump && instruction.opcode <= Opcode::kCountUp;
}

}  // namespace

// At a call, which then runs again, or at a jump that is to be taken.
void Interpreter::attend(bool may_switch) {
  Fiber& fiber = this->fiber();
  if (may_switch) {
    watchdog_.check();
  }
  if (is_jump(*fiber.pc)) {
    fiber.pc = &fiber.pc->literal<const Instruction>(fiber.pc->a);
  }
  if ((watchdog_.pending() & Watchdog::kCollect) != 0) {
    watchdog_.clear(Watchdog::kCollect);
    vm_.heap_.collect_cycles();
  }
  if (may_switch && (watchdog_.pending() & Watchdog::kTimeSlice) != 0) {
    watchdog_.clear(Watchdog::kTimeSlice);
    Scheduler& scheduler = vm_.scheduler_;
    scheduler.poll(0);
    if (!scheduler.ready_.empty() && vm_.entries_.size() < kMaxEntriesToPreempt) {
      scheduler.ready_.push(fiber);
      switch_fiber();
    }
  }
}

// The current fiber has been queued somewhere, or has ended.
void Interpreter::switch_fiber() {
  try {
    if (!vm_.scheduler_.advance()) [[unlikely]] {
      throw deadlock();
    }
  } catch (const ScriptError&) {
    hand_to_caller();
    throw;
  }
}

// What concerns the whole program is raised in the fiber that the host is waiting for.
void Interpreter::hand_to_caller() {
  Fiber& caller = *vm_.entries_.back()->fiber;
  vm_.scheduler_.withdraw(caller);
  vm_.scheduler_.current_ = &caller;
}

void Interpreter::end_fiber() {
  Fiber& fiber = this->fiber();
  fiber.stack.top()->result().drop();
  fiber.stack.pop();
  vm_.scheduler_.remove(fiber);
  switch_fiber();
}

bool Interpreter::leave_vm() {
  Fiber& fiber = this->fiber();
  if (vm_.entries_.back()->fiber == &fiber) [[likely]] {
    return true;
  }
  const auto own = std::find_if(vm_.entries_.rbegin(), vm_.entries_.rend(),
                                [&](const Vm::Entry* entry) { return entry->fiber == &fiber; });
  vm_.scheduler_.wait((*own)->finished_early, "for another goroutine's callback to end");
  switch_fiber();
  return false;
}

ScriptError Interpreter::deadlock() const {
  const Scheduler& scheduler = vm_.scheduler_;
  ScriptError error("deadlock: every goroutine is waiting, so none can go on");
  const auto describe = [&](const Fiber& fiber) {
    const Function* function = vm_.function_at(fiber.pc);
    const Location place =
        locate(vm_.engine_.sources(), function != nullptr ? function->span_at(fiber.pc) : Span{});
    error.notes.push_back(fmt::format(
        "{} is waiting {}{}",
        fiber.number == 0 ? "the main program" : fmt::format("goroutine {}", fiber.number),
        fiber.waiting_for,
        place.file.empty() ? ""
                           : fmt::format(" at {}:{}:{}", place.file, place.line, place.column)));
  };
  describe(scheduler.main_);
  for (const auto& [number, fiber] : scheduler.others_) {
    if (error.notes.size() == kMaxListedFibers) {
      error.notes.push_back(fmt::format("and {} more", scheduler.fiber_count() - kMaxListedFibers));
      break;
    }
    describe(*fiber);
  }
  return error;
}

}  // namespace polyscript
