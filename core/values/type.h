// The declared type of a value, in languages that have them. The VM reads only the sets of
// accepted tags and the fields' positions, and uses the address as the key of its caches. A type
// must live as long as scripts run, and its fields must not change once an instance exists.
#pragma once

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/values/value.h"

namespace polyscript {

struct Type;

struct Field {
  std::string name;
  const Type* type = nullptr;
  TypeSet accepts = kAnyType;  // Stored as they are; other values go through the dialect.
};

// A prefix of a list that copies share, so a record that gains its fields one at a time passes
// through a series of types in linear space.
class Fields {
 public:
  Fields() = default;
  Fields(std::initializer_list<Field> fields);

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const Field& operator[](size_t position) const { return list_->fields[position]; }
  const Field* begin() const { return empty() ? nullptr : list_->fields.data(); }
  const Field* end() const { return begin() + size_; }
  // The field's position, or -1.
  int find(std::string_view name) const;

  // Says whether the earlier fields had to be copied.
  bool push_back(Field field);

 private:
  struct Index;
  struct List {
    std::vector<Field> fields;
    std::shared_ptr<Index> index;  // Only long lists have one.
  };

  std::shared_ptr<List> list_;
  size_t size_ = 0;
};

enum class TypeKind : uint8_t {
  kRecord,
  kScalar,
  kWrapper,  // A scalar under a name of its own, held as a record with one nameless field.
  kArray,
  kMap,
  kPointer,
  kFunction,
  kInterface,  // Any value. Its methods have names but no functions.
  kNative,
};

struct TypeMethod {
  struct ByName {
    using is_transparent = void;
    bool operator()(std::string_view a, std::string_view b) const { return a < b; }
  };
  operator std::string_view() const { return name; }

  std::string name;
  Value function;  // Its first parameter is the receiver.
  bool by_pointer = false;
};

struct Type {
  std::string name;
  Fields fields;
  TypeSet accepts_element = kAnyType;  // Likewise, for an array's items and a map's values.
  TypeSet accepts_key = kAnyType;

  TypeKind kind = TypeKind::kRecord;
  Tag tag = Tag::kNil;            // Of a scalar, or of the one in a wrapper.
  bool declared = false;          // Its name was chosen, not derived from its structure.
  bool extensible = false;        // A record that may gain fields.
  bool variadic = false;          // A function whose last parameter repeats.
  const Type* element = nullptr;  // Of an array or a map; what a pointer or a wrapper holds.
  const Type* key = nullptr;
  std::vector<const Type*> parameters;
  std::set<TypeMethod, TypeMethod::ByName> methods;
  Value (*make_zero)(const Type&) = nullptr;  // Of a native type; without it the zero is nil.

  // The field's position, or -1.
  int find_field(std::string_view wanted) const { return fields.find(wanted); }
  const TypeMethod* find_method(std::string_view wanted) const;
  // Replaces any of the same name.
  void add_method(TypeMethod method);
};

}  // namespace polyscript
