// The package sync.
#include "builtins/ego/convert.h"
#include "builtins/ego/tables.h"
#include "builtins/ego/types.h"
#include "core/vm/vm.h"

namespace polyscript::ego {
namespace {

struct WaitGroup final : LibraryObject {
  int64_t count = 0;
  WaitQueue waiting;
};

Value change_count(Call& call, int64_t change) {
  WaitGroup& group = receiver<WaitGroup>(call);
  int64_t count = 0;
  if (__builtin_add_overflow(group.count, change, &count) || count < 0) {
    fail("the counter of a WaitGroup cannot go below zero");
  }
  group.count = count;
  if (count == 0) {
    call.vm().scheduler().wake_all(group.waiting);
  }
  return {};
}

Value add(Call& call) { return change_count(call, integer_argument(call, 1)); }

Value done(Call& call) { return change_count(call, -1); }

Value wait(Call& call) {
  WaitGroup& group = receiver<WaitGroup>(call);
  return group.count == 0 ? Value() : call.vm().scheduler().wait(group.waiting, "for a WaitGroup");
}

// Both kinds: a plain one never has readers.
struct Mutex final : LibraryObject {
  bool try_lock() { return readers == 0 && !std::exchange(locked, true); }
  bool try_share() {
    readers += locked ? 0 : 1;
    return !locked;
  }

  bool locked = false;
  size_t readers = 0;
  WaitQueue waiting_writers;
  WaitQueue waiting_readers;
};

Value lock(Call& call) {
  Mutex& mutex = receiver<Mutex>(call);
  return mutex.try_lock() ? Value()
                          : call.vm().scheduler().wait(mutex.waiting_writers, "to lock a mutex");
}

Value unlock(Call& call) {
  Mutex& mutex = receiver<Mutex>(call);
  if (!std::exchange(mutex.locked, false)) {
    fail("cannot unlock a mutex that is not locked");
  }
  call.vm().scheduler().wake_all(mutex.waiting_readers);
  call.vm().scheduler().wake_one(mutex.waiting_writers);
  return {};
}

Value read_lock(Call& call) {
  Mutex& mutex = receiver<Mutex>(call);
  return mutex.try_share()
             ? Value()
             : call.vm().scheduler().wait(mutex.waiting_readers, "to lock a mutex for reading");
}

Value read_unlock(Call& call) {
  Mutex& mutex = receiver<Mutex>(call);
  if (mutex.readers == 0) {
    fail("cannot unlock a mutex that is not locked for reading");
  }
  if (--mutex.readers == 0) {
    call.vm().scheduler().wake_one(mutex.waiting_writers);
  }
  return {};
}

Value try_lock(Call& call) { return Value::boolean(receiver<Mutex>(call).try_lock()); }

Value try_read_lock(Call& call) { return Value::boolean(receiver<Mutex>(call).try_share()); }

constexpr Builtin kWaitGroupMethods[] = {
    {.name = "Add", .arity = {2, 2}, .usage = "Add(count)", .run = add},
    {.name = "Done", .arity = {1, 1}, .usage = "Done()", .run = done},
    {.name = "Wait", .arity = {1, 1}, .usage = "Wait()", .run = wait},
};

constexpr size_t kPlainMutexMethods = 3;
constexpr Builtin kMutexMethods[] = {
    {.name = "Lock", .arity = {1, 1}, .usage = "Lock()", .run = lock},
    {.name = "Unlock", .arity = {1, 1}, .usage = "Unlock()", .run = unlock},
    {.name = "TryLock", .arity = {1, 1}, .usage = "TryLock()", .run = try_lock},
    {.name = "RLock", .arity = {1, 1}, .usage = "RLock()", .run = read_lock},
    {.name = "RUnlock", .arity = {1, 1}, .usage = "RUnlock()", .run = read_unlock},
    {.name = "TryRLock", .arity = {1, 1}, .usage = "TryRLock()", .run = try_read_lock},
};

constexpr LibraryType kWaitGroup{"sync.WaitGroup", kWaitGroupMethods, zero_object<WaitGroup>};
constexpr LibraryType kMutex{"sync.Mutex", {kMutexMethods, kPlainMutexMethods}, zero_object<Mutex>};
constexpr LibraryType kReadWriteMutex{"sync.RWMutex", kMutexMethods, zero_object<Mutex>};

constexpr Builtin kSyncEntries[] = {
    {.name = "WaitGroup",
     .usage = "sync.WaitGroup",
     .help = "A count of goroutines to wait for: Add(n), Done(), Wait().",
     .run = type_constant<kWaitGroup>},
    {.name = "Mutex",
     .usage = "sync.Mutex",
     .help = "A lock: Lock(), Unlock(), TryLock().",
     .run = type_constant<kMutex>},
    {.name = "RWMutex",
     .usage = "sync.RWMutex",
     .help = "A Mutex that readers can share: RLock(), RUnlock(), TryRLock().",
     .run = type_constant<kReadWriteMutex>},
};

}  // namespace

constinit const BuiltinTable kSyncPackage{kSyncEntries, "sync"};

}  // namespace polyscript::ego
