// From a thrown exception to a script's handler, or out of the VM with its position and calls.
#include <algorithm>
#include <stdexcept>
#include <utility>

#include "core/vm/interpreter.h"
#include "core/vm/short_cuts.h"

namespace polyscript {
namespace {

// Runaway recursion must not leave a million entries.
void note_call(std::vector<CallSite>& calls, const Function& function, Span span) {
  constexpr size_t kKeptAtEachEnd = 32;
  constexpr size_t kMost = 256;
  if (!calls.empty() && calls.back().span.begin == span.begin &&
      calls.back().function == function.name) {
    ++calls.back().repeats;
    return;
  }
  if (calls.size() == kMost) {
    const auto first = calls.begin() + kKeptAtEachEnd;
    const auto last = calls.end() - kKeptAtEachEnd;
    std::for_each(first + 1, last, [&](const CallSite& call) { first->repeats += call.repeats; });
    calls.erase(first + 1, last);
  }
  calls.push_back({function.name, span});
}

const Handler* find_handler(const Function& function, const Instruction* pc, ErrorKind kind) {
  const auto here = static_cast<uint32_t>(pc - function.entry);
  // They are in the order of their ends, so the first that holds it is the innermost.
  const auto first =
      std::partition_point(function.handlers.begin(), function.handlers.end(),
                           [here](const Handler& handler) { return handler.end <= here; });
  for (const Handler& handler : std::span(first, function.handlers.end())) {
    const bool wanted = kind == ErrorKind::kPanic
                            ? handler.catches_panics
                            : handler.catches_errors && kind != ErrorKind::kFatal;
    if (wanted && here >= handler.begin) {
      return &handler;
    }
  }
  return nullptr;
}

void release(const Function& function, Value* base, size_t first) {
  std::for_each(base + first, base + function.frame_bytes / kSlotBytes,
                [](Value& slot) { slot.drop(); });
}

Value failure_of(ScriptError& error, const Function& origin) {
  const auto* with_value = dynamic_cast<const ValueError*>(&error);
  Value failure = make_native<Failure>(
      ValueError(error, with_value != nullptr ? with_value->payload : Value()));
  native_as<Failure>(failure)->function = origin.name;
  return failure;
}

}  // namespace

void Interpreter::run() {
  std::exception_ptr thrown;
  while (true) {
    try {
      try {
        if (thrown != nullptr) {
          std::rethrow_exception(std::exchange(thrown, nullptr));
        }
        return loop();
      } catch (ScriptError& error) {
        thrown = unwind(&error, std::current_exception) ? nullptr : std::current_exception();
      } catch (const ExitRequest&) {
        thrown = unwind(nullptr, std::current_exception) ? nullptr : std::current_exception();
      }
    } catch (...) {
      thrown = std::make_exception_ptr(current_error());
    }
  }
}

void Interpreter::wait_or_raise() {
  if (!vm_.raised_.has_value()) {
    return switch_fiber();
  }
  ValueError error = *std::exchange(vm_.raised_, std::nullopt);
  if (!unwind(&error, [&] { return std::make_exception_ptr(error); })) {
    throw std::move(error);
  }
}

bool Interpreter::unwind(ScriptError* error, const std::function<std::exception_ptr()>& exception) {
  Fiber& fiber = this->fiber();
  ScriptError* story = vm_.error_is_foreign_ ? nullptr : error;
  const Function* origin = vm_.function_at(fiber.pc);
  const Function* function = origin;
  // A fiber that has finished but is waiting to leave stands in no function.
  const Instruction* caller = kLeaveVm.data();
  while (function != nullptr) {
    if (story != nullptr && !story->span.known()) {
      story->span = function->span_at(fiber.pc);
    }
    if (const Handler* handler =
            error != nullptr ? find_handler(*function, fiber.pc, error->kind) : nullptr) {
      release(*function, fiber.base, handler->slot);
      fiber.base[handler->slot] = failure_of(*error, *origin);
      fiber.pc = function->entry + handler->target;
      return true;
    }
    release(*function, fiber.base, function->home != nullptr ? function->home->globals : 0);

    caller = short_cuts::caller_of(fiber.base);
    const Segment& segment = *fiber.stack.top();
    const bool first_of_segment = fiber.base == fiber.stack.top()->base();
    const Instruction* call = first_of_segment ? segment.caller_pc : caller;
    const Function* outer = function->holds(call) ? function : vm_.function_at(call);
    if (story != nullptr && !function->name.empty()) {
      note_call(story->calls, *function, outer != nullptr ? outer->span_at(call) : Span{});
    }
    if (!first_of_segment) {
      short_cuts::leave_frame(fiber.base, fiber.pc);
    } else if (caller == kLeaveSegment.data()) {
      fiber.base = segment.caller_base;
      fiber.pc = call;
      fiber.stack.pop();
    } else {
      break;
    }
    function = outer;
  }

  if (caller == kEndFiber.data()) {
    // Nothing in another fiber may catch it.
    if (error != nullptr) {
      error->kind = ErrorKind::kFatal;
    }
    vm_.error_is_foreign_ = true;
    vm_.scheduler_.remove(fiber);
    hand_to_caller();
    return false;
  }
  const auto own = std::find_if(vm_.entries_.rbegin(), vm_.entries_.rend(),
                                [&](const Vm::Entry* entry) { return entry->fiber == &fiber; });
  (*own)->error = exception();
  fiber.pc = &kLeaveVm.back();
  return true;
}

}  // namespace polyscript
