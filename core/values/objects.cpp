#include "core/values/objects.h"

#include <array>

#include "core/values/heap.h"

namespace polyscript {
namespace {

template <typename T, typename... Arguments>
Value make_container(Tag tag, Arguments&&... arguments) {
  void* block = Heap::current().allocate_container(sizeof(T));
  return Value::adopt(tag, new (block) T(std::forward<Arguments>(arguments)...));
}

Value make_closure(std::span<const Value> captures) {
  Value result = make_container<Closure>(Tag::kFunction);
  if (!captures.empty()) {
    auto* kept = static_cast<Value*>(Heap::current().allocate(captures.size_bytes()));
    std::uninitialized_copy(captures.begin(), captures.end(), kept);
    result.as_closure().captures = {kept, captures.size()};
  }
  return result;
}

}  // namespace

std::string_view tag_name(Tag tag) {
  static constexpr std::array<std::string_view, kTagCount> kNames = {
      "unset",  "nil",     "bool",   "int",      "real",   "real32",         "int8",
      "int16",  "int32",   "int64",  "uint",     "uint8",  "uint16",         "uint32",
      "uint64", "address", "string", "array",    "record", "record-pointer", "tuple",
      "map",    "pointer", "path",   "function", "native"};
  return kNames[static_cast<size_t>(tag)];
}

Value Cell::make(Value content) { return make_container<Cell>(Tag::kPointer, std::move(content)); }

Value Path::make(Value start, Value key, Value several) {
  return make_container<Path>(Tag::kPath, std::move(start), std::move(key), std::move(several));
}

Value Closure::make(const Function& code, std::span<const Value> captures) {
  Value result = make_closure(captures);
  result.as_closure().code = &code;
  return result;
}

Value Closure::make(const Builtin& builtin, std::span<const Value> bound) {
  Value result = make_closure(bound);
  result.as_closure().builtin = &builtin;
  return result;
}

Value NativeBox::make(std::unique_ptr<Native> native, const Type* type) {
  return make_container<NativeBox>(Tag::kNative, std::move(native), type);
}

}  // namespace polyscript
