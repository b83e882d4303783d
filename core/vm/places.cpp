#include "core/vm/places.h"

namespace polyscript {
namespace {

const Value* find(Semantics& semantics, const Value* value, std::span<const Value> keys) {
  for (size_t i = 0; i < keys.size() && value != nullptr; ++i) {
    const Value* item = item_at(*value, keys[i]);
    value = item != nullptr ? item : semantics.find_element(*value, keys[i]);
  }
  return value;
}

Value* make(Semantics& semantics, Value* value, std::span<const Value> keys) {
  for (const Value& key : keys) {
    value = item_at(*value, key) != nullptr && value->as_array().type() == nullptr
                ? &unshared_array(*value)[key.as_int()]
                : &semantics.make_element(*value, key);
  }
  return value;
}

}  // namespace

Place Place::behind(Semantics& semantics, const Value& reference) {
  const bool is_path = reference.is(Tag::kPath);
  Value* root = direct_target(is_path ? reference.as_path().start : reference);
  if (root == nullptr) {
    fail("{} does not point to anything", semantics.describe(reference.tag()));
  }
  Place place(semantics, *root);
  if (is_path) {
    place.path_ = reference.as_path().keys();
  }
  return place;
}

const Value& Place::read(std::span<const Value> keys) const {
  const Value* found = find(semantics_, find(semantics_, root_, path_), keys);
  return found != nullptr ? *found : open_for_writing(keys);
}

Value& Place::open_for_writing(std::span<const Value> keys) const {
  return *make(semantics_, make(semantics_, root_, path_), keys);
}

Value Place::peek(std::span<const Value> keys) const {
  const bool exists = find(semantics_, find(semantics_, root_, path_), keys) != nullptr;
  return exists ? open_for_writing(keys) : Value();
}

void Place::write(std::span<const Value> keys, Value value) const {
  if (keys.empty() && path_.empty()) {
    *root_ = std::move(value);
    return;
  }
  const std::span<const Value> last = keys.empty() ? path_ : keys;
  Value* start = keys.empty() ? root_ : make(semantics_, root_, path_);
  Value& container = *make(semantics_, start, last.first(last.size() - 1));
  if (item_at(container, last.back()) != nullptr && container.as_array().type() == nullptr) {
    unshared_array(container)[last.back().as_int()] = std::move(value);
  } else {
    semantics_.store_element(container, last.back(), std::move(value));
  }
}

}  // namespace polyscript
