// The small kinds of object: cells, paths, closures, and objects that a library defines.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <typeinfo>
#include <utility>

#include "core/values/array.h"
#include "core/values/type.h"
#include "core/values/value.h"

namespace polyscript {

struct Builtin;
struct Function;

// A variable that outlives its frame, or the target of a pointer.
struct Cell : Object {
  static Value make(Value content);

  explicit Cell(Value content) : Object(ObjectKind::kCell), value(std::move(content)) {}
  Value value;
};

// A reference to an element: where to start, and the subscripts or field names from there. It is
// followed anew at each use, so it stays right when its array grows or is copied on write.
struct Path : Object {
  // `start` is an address or a pointer. Either `key` is the only key, or `several` is their array.
  static Value make(Value start, Value key, Value several);

  Path(Value from, Value only, Value all)
      : Object(ObjectKind::kPath),
        start(std::move(from)),
        key(std::move(only)),
        several(std::move(all)) {}
  std::span<const Value> keys() const {
    return several.is_nil() ? std::span(&key, 1)
                            : std::span<const Value>(several.as_array().items());
  }

  Value start;
  Value key;
  Value several;
};

// A function as a value: compiled code with the cells it captured, or a built-in with values
// bound to it (see Call::bound).
struct Closure : Object {
  static Value make(const Function& code, std::span<const Value> captures = {});
  static Value make(const Builtin& builtin, std::span<const Value> bound = {});

  Closure() : Object(ObjectKind::kClosure) {}
  const Function* code = nullptr;
  const Builtin* builtin = nullptr;
  std::span<Value> captures;
};

// Visits the values that an object holds.
class Tracer {
 public:
  virtual void visit(Value& value) = 0;

 protected:
  ~Tracer() = default;
};

// The base of a library's own objects: a channel, a file, an error.
class Native {
 public:
  virtual ~Native() = default;
  // An object that holds values shows each once, so that cycles through it can be freed.
  virtual void trace(Tracer&) {}
};

struct NativeBox : Object {
  // `type`, if given, lets the VM cache the object's methods.
  static Value make(std::unique_ptr<Native> native, const Type* type = nullptr);

  NativeBox(std::unique_ptr<Native> content, const Type* content_type)
      : Object(ObjectKind::kNative), native(std::move(content)), type(content_type) {}
  std::unique_ptr<Native> native;
  const Type* type;
};

template <typename T, typename... Arguments>
Value make_native(Arguments&&... arguments) {
  return NativeBox::make(std::make_unique<T>(std::forward<Arguments>(arguments)...));
}

// The value's object if it is exactly a T, otherwise null.
template <typename T>
T* native_as(const Value& value) {
  Native* native = value.is(Tag::kNative) ? value.as_box().native.get() : nullptr;
  return native != nullptr && typeid(*native) == typeid(T) ? static_cast<T*>(native) : nullptr;
}

}  // namespace polyscript
