// A queue of values between goroutines.
#pragma once

#include "builtins/ego/types.h"
#include "core/values/array.h"
#include "core/vm/scheduler.h"

namespace polyscript::ego {

class Channel final : public LibraryObject {
 public:
  explicit Channel(size_t capacity = 1) : capacity_(capacity) {}

  void trace(Tracer& tracer) override { tracer.visit(items_); }

  size_t size() const { return items_.as_array().size() - taken_; }
  bool closed() const { return closed_; }
  // Whether a receiver must wait.
  bool pending() const { return size() == 0 && !closed_; }

  // These two give what a waiting built-in must return.
  Value send(Scheduler& scheduler, const Value& value);
  Value await(Scheduler& scheduler, bool may_give_up = false);
  // Nil if it is empty.
  Value take(Scheduler& scheduler);
  void close(Scheduler& scheduler);

 private:
  Value items_ = Array::make();
  size_t taken_ = 0;  // Items at the front that are gone.
  size_t capacity_;
  bool closed_ = false;
  WaitQueue senders_;
  WaitQueue receivers_;
};

const Type& channel_type(Engine& engine);

}  // namespace polyscript::ego
