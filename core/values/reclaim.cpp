// Freeing objects: at once when the last reference goes, and by trial deletion for cycles.
#include <algorithm>
#include <memory>

#include "core/values/array.h"
#include "core/values/heap.h"
#include "core/values/map.h"
#include "core/values/objects.h"
#include "core/values/record.h"
#include "core/values/string.h"

namespace polyscript {
namespace {

// Deeper objects wait in a list, so that freeing never exhausts the stack.
constexpr int kMaxDestructionDepth = 100;

// Releases all that a container holds, leaving it valid and empty.
void empty_out(Object* object) {
  switch (object->kind) {
    case ObjectKind::kArray:
      return static_cast<Array*>(object)->clear();
    case ObjectKind::kRecord:
      return static_cast<Record*>(object)->clear();
    case ObjectKind::kMap:
      return static_cast<Map*>(object)->clear();
    case ObjectKind::kCell:
      return static_cast<Cell*>(object)->value.drop();
    case ObjectKind::kPath:
      static_cast<Path*>(object)->start.drop();
      static_cast<Path*>(object)->key.drop();
      return static_cast<Path*>(object)->several.drop();
    case ObjectKind::kClosure: {
      const auto captures = std::exchange(static_cast<Closure*>(object)->captures, {});
      std::destroy(captures.begin(), captures.end());
      return Heap::of(object).free(captures.data(), captures.size_bytes());
    }
    case ObjectKind::kNative:
      return static_cast<NativeBox*>(object)->native.reset();
    case ObjectKind::kFree:
    case ObjectKind::kString:
      return;
  }
}

// Calls `action` with each container that `object` refers to. Gives the number of values seen.
template <typename Action>
size_t for_each_child(Object* object, Action action) {
  struct Visitor final : Tracer {
    explicit Visitor(Action& wanted) : action(wanted) {}
    void visit(Value& value) override {
      ++seen;
      if (value.tag() > Tag::kString) {
        action(value.as_object());
      }
    }
    void visit_all(std::span<Value> values) {
      for (Value& value : values) {
        visit(value);
      }
    }
    Action& action;
    size_t seen = 0;
  } visitor(action);

  switch (object->kind) {
    case ObjectKind::kArray:
      visitor.visit_all(static_cast<Array*>(object)->items());
      break;
    case ObjectKind::kRecord:
      visitor.visit_all(static_cast<Record*>(object)->fields());
      break;
    case ObjectKind::kMap:
      for (Map::Entry& entry : *static_cast<Map*>(object)) {
        visitor.visit(entry.key);
        visitor.visit(entry.value);
      }
      break;
    case ObjectKind::kCell:
      visitor.visit(static_cast<Cell*>(object)->value);
      break;
    case ObjectKind::kPath:
      visitor.visit(static_cast<Path*>(object)->start);
      visitor.visit(static_cast<Path*>(object)->key);
      visitor.visit(static_cast<Path*>(object)->several);
      break;
    case ObjectKind::kClosure:
      visitor.visit_all(static_cast<Closure*>(object)->captures);
      break;
    case ObjectKind::kNative:
      static_cast<NativeBox*>(object)->native->trace(visitor);
      break;
    case ObjectKind::kFree:
    case ObjectKind::kString:
      break;
  }
  return visitor.seen;
}

}  // namespace

void destroy(Object* object) noexcept {
  if (object->kind == ObjectKind::kString) {
    return static_cast<String*>(object)->free();
  }
  Heap& heap = Heap::of(object);
  if (heap.destruction_depth_ == kMaxDestructionDepth) [[unlikely]] {
    return heap.awaiting_destruction_.push_back(object);
  }
  ++heap.destruction_depth_;
  while (true) {
    empty_out(object);
    Heap::free_small(object);
    --heap.container_count_;
    if (heap.awaiting_destruction_.empty() || heap.destruction_depth_ > 1) [[likely]] {
      break;
    }
    object = heap.awaiting_destruction_.back();
    heap.awaiting_destruction_.pop_back();
  }
  --heap.destruction_depth_;
}

// With the references between containers taken away, a count above zero means a holder outside
// the heap. What those containers do not lead to is garbage. No list of roots is needed.
size_t Heap::collect_cycles() {
  std::vector<Object*> objects = containers();
  std::vector<Object*> pending;
  pending.reserve(objects.size());  // Nothing may throw while the counts are off.

  for (Object* object : objects) {
    for_each_child(object, [](Object* child) { --child->references; });
  }
  const auto reach = [&](Object* object) {
    if (!std::exchange(object->reached, true)) {
      pending.push_back(object);
    }
  };
  size_t live_values = 0;
  for (Object* object : objects) {
    if (object->references > 0) {
      reach(object);
    }
    while (!pending.empty()) {
      Object* reached = pending.back();
      pending.pop_back();
      live_values += for_each_child(reached, [&](Object* child) {
        ++child->references;
        reach(child);
      });
    }
  }

  std::erase_if(objects, [](Object* object) { return std::exchange(object->reached, false); });
  for (Object* garbage : objects) {
    for_each_child(garbage, [](Object* child) { ++child->references; });
    ++garbage->references;
  }
  std::for_each(objects.begin(), objects.end(), empty_out);
  std::for_each(objects.begin(), objects.end(), destroy);
  schedule_collection(live_values);
  return objects.size();
}

}  // namespace polyscript
