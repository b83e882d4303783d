#include "core/vm/vm.h"

#include <algorithm>

#include "core/engine/engine.h"
#include "core/vm/interpreter.h"
#include "core/vm/places.h"

namespace polyscript {
namespace {

// Arguments that a callee may take away, without allocating for the usual few.
class Arguments {
 public:
  Arguments(const Value* first, std::span<const Value> rest)
      : count_(rest.size() + (first != nullptr ? 1 : 0)) {
    if (count_ > few_.size()) {
      many_.resize(count_);
    }
    Value* next = data();
    if (first != nullptr) {
      *next++ = *first;
    }
    std::copy(rest.begin(), rest.end(), next);
  }
  Value* data() { return many_.empty() ? few_.data() : many_.data(); }
  size_t size() const { return count_; }

 private:
  size_t count_;
  std::array<Value, 4> few_;
  std::vector<Value> many_;
};

}  // namespace

Vm::Vm(Engine& engine, Host& host, Heap& heap)
    : engine_(engine), host_(host), heap_(heap), scheduler_(host.watchdog()) {
  heap.set_listener(this);
  scheduler_.before_idling_ = [&host] { host.output().flush(); };
}

Vm::~Vm() { heap_.set_listener(nullptr); }

void Vm::collection_due() { host_.watchdog().raise(Watchdog::kCollect); }

Value Vm::run_builtin(const Closure& closure, Value* arguments, size_t count) {
  const Builtin& builtin = *closure.builtin;
  if (count > builtin.arity.most && semantics().ignores_extra_arguments()) {
    count = builtin.arity.most;
  }
  if (!builtin.arity.allows(count)) {
    throw semantics().wrong_argument_count(builtin.name, builtin.arity, count);
  }
  require_access(host_, builtin);
  Call call(*this, builtin, arguments, count);
  call.bound_ = closure.captures.data();
  return builtin.run(call);
}

// A built-in can wait only where an instruction calls it, so it is given one.
Value Vm::forwarder(size_t count) {
  if (count >= Arity::kAny) {
    fail("a call may have at most {} arguments", Arity::kAny - 1);
  }
  Value& known = forwarders_[{&semantics(), count}];
  if (known.is_nil()) {
    Unit& unit = add_unit();
    Function& code = unit.functions.emplace_back();
    code.code = {{.opcode = Opcode::kCallValue, .x = static_cast<uint16_t>(count), .b = kSlotBytes},
                 {.opcode = Opcode::kReturn}};
    code.spans.resize(code.code.size());
    code.entry = code.code.data();
    code.frame_bytes = (count + 1) * kSlotBytes;
    code.parameter_count = count + 1;
    code.semantics = &semantics();
    link(unit);
    known = Closure::make(code);
  }
  return known;
}

const Function& Vm::begin_call(Fiber& fiber, const Value& function,
                               std::span<const Value> arguments, const Stub& stub) {
  const Function* code = function.as_closure().code;
  if (code != nullptr && code->plain_count == arguments.size()) [[likely]] {
    Interpreter::enter_plainly(fiber, function, arguments, stub);
    return *code;
  }
  const Value callee = code == nullptr ? forwarder(arguments.size()) : function;
  Arguments given(code == nullptr ? &function : nullptr, arguments);
  Interpreter::enter(fiber, callee, given.data(), given.size(), &stub);
  return *callee.as_closure().code;
}

Value Vm::call(const Value& function, std::span<const Value> arguments) {
  if (!function.is(Tag::kFunction)) {
    throw semantics().not_callable(function);
  }
  check_stack("this chain of calls");
  host_.watchdog().check();
  entries_.reserve(entries_.size() + 1);

  Fiber& fiber = scheduler_.current();
  const Function& code = begin_call(fiber, function, arguments, kLeaveVm);
  Semantics* outer = std::exchange(fiber.semantics, code.semantics);
  Segment& segment = *fiber.stack.top();
  Entry entry{.fiber = &fiber};
  entries_.push_back(&entry);

  Interpreter(*this).run();

  entries_.pop_back();
  fiber.semantics = outer != nullptr ? outer : fiber.semantics;
  fiber.base = segment.caller_base;
  fiber.pc = segment.caller_pc;
  fiber.stack.pop();
  Value result = std::move(segment.result());
  if (entries_.empty()) {
    error_is_foreign_ = false;
  } else if (!entries_.back()->finished_early.empty()) {
    scheduler_.wake_all(entries_.back()->finished_early);
  }
  if (entry.error != nullptr) {
    std::rethrow_exception(entry.error);
  }
  return result;
}

void Vm::spawn(const Value& function, std::span<const Value> arguments) {
  if (!function.is(Tag::kFunction)) {
    throw semantics().not_callable(function);
  }
  host_.watchdog().start_time_slices();
  Fiber& fiber = scheduler_.add();
  try {
    fiber.semantics = begin_call(fiber, function, arguments, kEndFiber).semantics;
  } catch (...) {
    scheduler_.remove(fiber);
    throw;
  }
  scheduler_.ready_.push(fiber);
}

void Vm::stop_fibers() { scheduler_.remove_all_but_main(); }

Value Vm::load(const Value& reference) {
  return reference.is(Tag::kAddress | Tag::kPointer | Tag::kPath)
             ? Place::behind(semantics(), reference).read()
             : semantics().load(reference);
}

void Vm::store(const Value& reference, Value value) {
  if (reference.is(Tag::kAddress | Tag::kPointer | Tag::kPath)) {
    Place::behind(semantics(), reference).write({}, std::move(value));
  } else {
    semantics().store(reference, std::move(value));
  }
}

const Function* Vm::function_at(const Instruction* pc) const {
  auto after = functions_.upper_bound(pc);
  return after != functions_.begin() && (--after)->second->holds(pc) ? after->second : nullptr;
}

const Function* Vm::current_function() const { return function_at(scheduler_.current().pc); }

Span Vm::position() const {
  const Function* function = current_function();
  return function == nullptr ? Span{} : function->span_at(scheduler_.current().pc);
}

Unit& Vm::add_unit() { return *units_.emplace_back(std::make_unique<Unit>()); }

void Vm::link(const Unit& unit) {
  for (const Function& function : unit.functions) {
    if (function.entry != nullptr) {
      functions_.emplace(function.entry, &function);
    }
  }
  // New code may have given a type new methods.
  if (unit.calls_methods || (!methods_.empty() && unit.functions.size() > 1)) {
    methods_.assign(kMethodCacheSize, {});
  }
}

void Vm::shut_down() {
  stop_fibers();
  Fiber& main = scheduler_.main();
  main.stack.clear();
  main.local = main.progress = Value();
  methods_.clear();
  forwarders_.clear();
  for (const auto& unit : units_) {
    if (unit->home != nullptr) {
      std::for_each(unit->home->base(),
                    unit->home->base() + unit->functions.front().frame_bytes / kSlotBytes,
                    [](Value& slot) { slot.drop(); });
    }
    for (Function& function : unit->functions) {
      function.constants.clear();
      function.requirements.clear();
    }
  }
}

void Call::reject(size_t position, TypeSet wanted) const {
  throw semantics().wrong_argument(builtin_, position, wanted, arguments_[position]);
}

Engine& Call::engine() const { return vm_.engine(); }

Host& Call::host() const { return vm_.host(); }

Semantics& Call::semantics() const { return vm_.semantics(); }

Span Call::span() const { return vm_.position(); }

void Call::warn(std::string message) const {
  engine().warn(ScriptError(std::move(message), span()));
}

}  // namespace polyscript
