#include "builtins/ego/channel.h"

#include "builtins/ego/display.h"
#include "builtins/ego/errors.h"
#include "builtins/ego/pointers.h"
#include "builtins/ego/tables.h"
#include "core/vm/vm.h"

namespace polyscript::ego {
namespace {

constexpr LibraryType kChannel{.name = "chan", .make_zero = zero_object<Channel>};

Channel& channel_of(const Value& value, const char* action) {
  auto* channel = native_as<Channel>(value);
  if (channel == nullptr) {
    fail("cannot {} {}, which is not a channel", action, describe_value(value));
  }
  return *channel;
}

Value send(Call& call) {
  return channel_of(call[0], "send to").send(call.vm().scheduler(), call[1]);
}

Value receive(Call& call) {
  Channel& channel = channel_of(call[0], "receive from");
  Scheduler& scheduler = call.vm().scheduler();
  return channel.pending() ? channel.await(scheduler) : channel.take(scheduler);
}

Value receive_or_not(Call& call) {
  Channel& channel = channel_of(call[0], "receive from");
  Scheduler& scheduler = call.vm().scheduler();
  if (channel.pending()) {
    return channel.await(scheduler);
  }
  const bool received = channel.size() > 0;
  return results({channel.take(scheduler), Value::boolean(received)});
}

// As in the original, it also closes anything with a Close method, such as a file.
Value close(Call& call) {
  const Type* type = carried_type(call[0]);
  if (const TypeMethod* method = type != nullptr ? type->find_method("Close") : nullptr) {
    return call_function(call.vm(), method->function, call.arguments());
  }
  channel_of(call[0], "close").close(call.vm().scheduler());
  return {};
}

Value spawn(Call& call) {
  call.vm().spawn(call[0], call.arguments(1));
  return {};
}

constexpr Builtin kChannelEntries[] = {
    {.name = "close",
     .arity = {1, 1},
     .usage = "close(channel)",
     .help = "Closes a channel: what it holds can still be received, but nothing more sent.",
     .run = close,
     .returns = kOneValue},
    helper("channel_type", {0, 0},
           [](Call& call) { return type_value(channel_type(call.engine())); }),
    helper("send", {2, 2}, send, Tag::kNil),
    helper("receive", {1, 1}, receive),
    helper("receive_or_not", {1, 1}, receive_or_not, Tag::kTuple),
    helper("spawn", {1, Arity::kAny}, spawn, Tag::kNil),
};

}  // namespace

constinit const BuiltinTable kChannelFunctions{kChannelEntries};

const Type& channel_type(Engine& engine) { return library_type(engine, kChannel); }

Value Channel::send(Scheduler& scheduler, const Value& value) {
  if (closed_) {
    fail("cannot send to a closed channel");
  }
  if (size() >= capacity_) {
    return scheduler.wait(senders_, "to send to a channel");
  }
  items_.as_array().push(value);
  scheduler.wake_one(receivers_);
  return {};
}

Value Channel::await(Scheduler& scheduler, bool may_give_up) {
  return scheduler.wait(receivers_, "to receive from a channel", may_give_up);
}

Value Channel::take(Scheduler& scheduler) {
  if (size() == 0) {
    return {};
  }
  Array& items = items_.as_array();
  Value item = std::move(items[taken_++]);
  if (taken_ * 2 >= items.size()) {
    items.splice(0, std::exchange(taken_, 0));
  }
  scheduler.wake_one(senders_);
  return item;
}

void Channel::close(Scheduler& scheduler) {
  if (std::exchange(closed_, true)) {
    fail("cannot close a closed channel");
  }
  scheduler.wake_all(senders_);
  scheduler.wake_all(receivers_);
}

}  // namespace polyscript::ego
