// Fibers: threads of a script that take turns on one thread of ours. They change over when one
// waits or ends, and at a loop's back edge or a call once its time slice is over.
//
// A built-in waits by returning what one of the wait functions gives. It is then run again from
// the top, with the same arguments, when the fiber is woken; being woken promises nothing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "core/host/watchdog.h"
#include "core/values/value.h"
#include "core/vm/stack.h"

namespace polyscript {

class Semantics;
class WaitQueue;
struct Instruction;

struct Fiber {
  Stack stack;
  // Where it stands, saved whenever anything but the interpreter loop may look.
  Value* base = nullptr;
  const Instruction* pc = nullptr;
  Semantics* semantics = nullptr;

  // The dialect's own: `local` for good (a panic under way), `progress` for a built-in to
  // remember what it had begun before it waited.
  Value local;
  Value progress;

  uint64_t number = 0;  // 0 is the main fiber; the others count up as they are started.
  const char* waiting_for = nullptr;
  bool may_give_up = false;
  bool resumed = false;

  WaitQueue* queue = nullptr;
  Fiber* previous = nullptr;
  Fiber* next = nullptr;
};

// Fibers in the order they came. A fiber is in at most one queue.
class WaitQueue {
 public:
  WaitQueue() = default;
  WaitQueue(const WaitQueue&) = delete;
  WaitQueue& operator=(const WaitQueue&) = delete;
  ~WaitQueue();

  bool empty() const { return first_ == nullptr; }
  void push(Fiber& fiber);
  Fiber& pop();
  void remove(Fiber& fiber);

 private:
  Fiber* first_ = nullptr;
  Fiber* last_ = nullptr;
};

class Scheduler {
 public:
  explicit Scheduler(Watchdog& watchdog);
  ~Scheduler();

  Fiber& current() const { return *current_; }
  Fiber& main() { return main_; }
  size_t fiber_count() const { return others_.size() + 1; }

  // `what` completes "is waiting ...": "to receive from a channel". When no fiber can go on, those
  // that `may_give_up` are woken one at a time, with resumed() true; if there are none, the main
  // fiber gets a deadlock error.
  Value wait(WaitQueue& queue, const char* what, bool may_give_up = false);
  // Both wake the fiber with resumed() true. A negative time is no limit.
  Value sleep(double seconds);
  Value wait_until_readable(int descriptor, double seconds);
  // Answers once. A built-in that uses one of the waits that set it must ask each time it runs.
  bool resumed() { return std::exchange(current_->resumed, false); }

  void wake_one(WaitQueue& queue) {
    if (!queue.empty()) {
      ready_.push(queue.pop());
    }
  }
  void wake_all(WaitQueue& queue);

 private:
  friend class Vm;
  friend class Interpreter;

  struct Watch {
    Fiber* fiber;
    int descriptor;
    double deadline;
  };

  Fiber& add();
  void remove(Fiber& fiber);
  void remove_all_but_main();
  // Takes a fiber out of whatever it waits for.
  void withdraw(Fiber& fiber);
  // Makes the next ready fiber current, waiting for the clock or a descriptor if need be. False
  // if every fiber is stuck.
  bool advance() {
    if (ready_.empty() && !find_ready()) [[unlikely]] {
      return false;
    }
    current_ = &ready_.pop();
    return true;
  }
  bool find_ready();
  // Wakes those whose time or input has come, waiting at most `patience` seconds.
  void poll(double patience);

  Watchdog& watchdog_;
  Fiber main_;
  std::map<uint64_t, std::unique_ptr<Fiber>> others_;
  uint64_t started_ = 0;
  uint64_t give_up_from_ = 0;  // No fiber with a lower number, bar the main one, may give up.
  Fiber* current_ = &main_;
  WaitQueue ready_;
  std::multimap<double, Fiber*> sleepers_;
  std::vector<Watch> watches_;
  std::function<void()> before_idling_;
};

}  // namespace polyscript
