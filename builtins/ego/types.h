// How Ego's values are held, and what type each has.
//
//   bool, numbers, string   their own tags
//   []T, map[K]V            Array and Map with that Type; an untyped array has none
//   struct                  kRecord; a pointer to one is usually kRecordPointer (see pointers.h)
//   named scalar            kRecord of a TypeKind::kWrapper
//   several results         kTuple; a function that returns nothing gives an empty one
//   error, chan, files...   a LibraryObject
//
// A package is a BuiltinTable. An entry whose `usage` has no parenthesis is a constant: the front
// end runs it once, without arguments. A constant that gives type_value(...) is a type.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/values/record.h"
#include "core/values/type_table.h"
#include "core/vm/builtin.h"

namespace polyscript::ego {

TypeTable& types(Engine& engine);

// The base of every object that a package defines. Assignment shares it.
class LibraryObject : public Native {
 public:
  // How it prints; by default the name of its type.
  virtual std::optional<std::string> text() const { return std::nullopt; }
  // `object.name`, if it has such a member.
  virtual std::optional<Value> member(std::string_view /*name*/) const { return std::nullopt; }
  // `other` is of the same class.
  virtual bool equals(const LibraryObject& other) const { return this == &other; }
};

// Null if the value is anything else.
LibraryObject* library_object(const Value& value);

// A package's type, described by a constant.
struct LibraryType {
  std::string_view name;  // "strings.Builder"
  // Argument 0 is the receiver, never a pointer to it, and counts in the arity.
  std::span<const Builtin> methods;
  // What `var x T`, `T{}` and `new(T)` hold, usually zero_object<T>. Without it, nil.
  Value (*make_zero)(const Type&) = nullptr;
  // Set for a named scalar, such as time.Duration, whose values come from wrap().
  Tag scalar = Tag::kNil;
};

const Type& library_type(Engine& engine, const LibraryType& description);

template <typename T, typename... Arguments>
Value make_object(const Type& type, Arguments&&... arguments) {
  return NativeBox::make(std::make_unique<T>(std::forward<Arguments>(arguments)...), &type);
}

template <typename T>
Value zero_object(const Type& type) {
  return make_object<T>(type);
}

// The object whose method is being called.
template <typename T>
T& receiver(const Call& call) {
  return static_cast<T&>(*call[0].as_box().native);
}

inline Value type_value(const Type& type) { return make_native<TypeValue>(type); }

template <const LibraryType& kDescription>
Value type_constant(Call& call) {
  return type_value(library_type(call.engine(), kDescription));
}

inline bool is_wrapper(const Value& value) {
  return value.is(Tag::kRecord) && value.as_record().type().kind == TypeKind::kWrapper;
}
inline bool is_struct(const Value& value) { return value.is(Tag::kRecord) && !is_wrapper(value); }
// The scalar inside a named one; any other value as it is.
inline const Value& unwrapped(const Value& value) {
  return is_wrapper(value) ? value.as_record()[0] : value;
}
// `scalar` must already have the type's tag.
inline Value wrap(const Type& type, Value scalar) { return Record::taking(type, &scalar); }

Value zero_value(const Type& type);

// The Type that the value's object carries, which is where its methods are. May be null.
const Type* carried_type(const Value& value);
// typeof(value).
const Type& type_of(Engine& engine, const Value& value);
// As %T and messages spell it: "float64", "[]string", "Point", "*Point", "nil".
std::string type_name(const Value& value);
// What `value.(type)` tests.
bool has_type(const Value& value, const Type& type);

}  // namespace polyscript::ego
