#include "core/vm/scheduler.h"

#include <poll.h>

#include <algorithm>
#include <cmath>

namespace polyscript {
namespace {

// How late an idle scheduler may notice a time limit.
constexpr double kIdleStep = 0.02;

double deadline_after(double seconds) {
  return seconds < 0 ? INFINITY : monotonic_seconds() + seconds;
}

}  // namespace

WaitQueue::~WaitQueue() {
  while (!empty()) {
    pop();
  }
}

void WaitQueue::push(Fiber& fiber) {
  fiber.queue = this;
  fiber.previous = last_;
  fiber.next = nullptr;
  (last_ == nullptr ? first_ : last_->next) = &fiber;
  last_ = &fiber;
}

Fiber& WaitQueue::pop() {
  Fiber& fiber = *first_;
  remove(fiber);
  return fiber;
}

void WaitQueue::remove(Fiber& fiber) {
  (fiber.previous == nullptr ? first_ : fiber.previous->next) = fiber.next;
  (fiber.next == nullptr ? last_ : fiber.next->previous) = fiber.previous;
  fiber.queue = nullptr;
}

Scheduler::Scheduler(Watchdog& watchdog) : watchdog_(watchdog) {}

Scheduler::~Scheduler() = default;

Value Scheduler::wait(WaitQueue& queue, const char* what, bool may_give_up) {
  current_->waiting_for = what;
  current_->may_give_up = may_give_up;
  queue.push(*current_);
  if (may_give_up) {
    give_up_from_ = current_ == &main_ ? give_up_from_ : std::min(give_up_from_, current_->number);
  }
  return Value::unset();
}

Value Scheduler::sleep(double seconds) {
  sleepers_.emplace(deadline_after(seconds), current_);
  return Value::unset();
}

Value Scheduler::wait_until_readable(int descriptor, double seconds) {
  watches_.push_back({current_, descriptor, deadline_after(seconds)});
  return Value::unset();
}

void Scheduler::wake_all(WaitQueue& queue) {
  while (!queue.empty()) {
    wake_one(queue);
  }
}

Fiber& Scheduler::add() {
  auto fiber = std::make_unique<Fiber>();
  fiber->number = ++started_;
  return *others_.emplace_hint(others_.end(), started_, std::move(fiber))->second;
}

void Scheduler::remove(Fiber& fiber) {
  if (current_ == &fiber) {
    current_ = &main_;
  }
  others_.erase(fiber.number);
}

void Scheduler::remove_all_but_main() {
  for (const auto& [number, fiber] : others_) {
    if (fiber->queue != nullptr) {
      fiber->queue->remove(*fiber);
    }
  }
  sleepers_.clear();
  watches_.clear();
  current_ = &main_;
  others_.clear();
}

void Scheduler::withdraw(Fiber& fiber) {
  if (fiber.queue != nullptr) {
    fiber.queue->remove(fiber);
  }
  std::erase_if(sleepers_, [&](const auto& sleeper) { return sleeper.second == &fiber; });
  std::erase_if(watches_, [&](const Watch& watch) { return watch.fiber == &fiber; });
  fiber.resumed = false;
  fiber.progress = Value();
}

void Scheduler::poll(double patience) {
  if (sleepers_.empty() && watches_.empty()) {
    return;
  }
  double deadline = sleepers_.empty() ? INFINITY : sleepers_.begin()->first;
  std::vector<pollfd> watched;
  for (const Watch& watch : watches_) {
    watched.push_back({watch.descriptor, POLLIN});
    deadline = std::min(deadline, watch.deadline);
  }
  const double pause = std::clamp(deadline - monotonic_seconds(), 0.0, patience);
  if (pause > 0 || !watched.empty()) {
    const timespec time{0, static_cast<long>(pause * 1e9)};
    ::ppoll(watched.data(), watched.size(), &time, nullptr);
  }

  const double now = monotonic_seconds();
  const auto resume = [this](Fiber& fiber) {
    fiber.resumed = true;
    ready_.push(fiber);
  };
  while (!sleepers_.empty() && sleepers_.begin()->first <= now) {
    resume(*sleepers_.extract(sleepers_.begin()).mapped());
  }
  size_t kept = 0;
  for (size_t i = 0; i < watches_.size(); ++i) {
    if (watched[i].revents != 0 || watches_[i].deadline <= now) {
      resume(*watches_[i].fiber);
    } else {
      watches_[kept++] = watches_[i];
    }
  }
  watches_.resize(kept);
}

bool Scheduler::find_ready() {
  if (!sleepers_.empty() || !watches_.empty()) {
    before_idling_();
    while (ready_.empty()) {
      watchdog_.check();
      poll(kIdleStep);
    }
    return true;
  }
  // The main fiber gives up last, as another's giving up may bring it what it waits for.
  const auto gives_up = [this](Fiber& fiber) {
    if (fiber.queue == nullptr || !std::exchange(fiber.may_give_up, false)) {
      return false;
    }
    fiber.queue->remove(fiber);
    fiber.resumed = true;
    ready_.push(fiber);
    return true;
  };
  for (auto other = others_.lower_bound(give_up_from_); other != others_.end(); ++other) {
    give_up_from_ = other->first + 1;
    if (gives_up(*other->second)) {
      return true;
    }
  }
  return gives_up(main_);
}

}  // namespace polyscript
