// How Ego's values pass to and from other dialects.
#pragma once

#include "builtins/ego/containers.h"
#include "core/modules/crossing.h"

namespace polyscript::ego {

class ValueCrossing : public Crossing {
 public:
  explicit ValueCrossing(Engine& engine) : owner_(engine) {}

  Value outgoing(const Value& value) const override {
    if (value.is(Tag::kTuple) && value.as_array().empty()) {
      return Value::nil();
    }
    if (!value.is(Tag::kMap)) {
      return Crossing::outgoing(unwrapped(value));
    }
    // The other side sees the keys in the order that Ego shows them.
    Value sorted = Map::make();
    for (const Map::Entry* entry : sorted_entries(value.as_map())) {
      sorted.as_map().slot(unwrapped(entry->key)) = entry->value;
    }
    return sorted;
  }

  Value incoming(Value value) const override {
    if (!value.is(Tag::kMap)) {
      return value;
    }
    Value typed = make_string_map(owner_);
    for (auto& [key, field] : value.as_map()) {
      typed.as_map().slot(key) = std::move(field);
    }
    return typed;
  }

 private:
  Engine& owner_;
};

}  // namespace polyscript::ego
