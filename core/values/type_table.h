// The types of one engine: `engine.state<TypeTable>()`. A type that is derived from its structure
// exists once, so types compare by address. Names are in the notation `[]int`, `map[K]V`, `*T`.
#pragma once

#include <array>
#include <deque>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/values/integers.h"
#include "core/values/objects.h"
#include "core/values/type.h"

namespace polyscript {

class Engine;

constexpr TypeSet kRealTypes = Tag::kReal | Tag::kReal32;
constexpr TypeSet kNumericTypes = kIntegerTypes | kRealTypes;
constexpr TypeSet kScalarTypes = kNumericTypes | Tag::kBool | Tag::kString;

// Bits of Operation::variant, for languages in which a literal takes the other operand's type.
constexpr uint8_t kLeftIsLiteral = 1;
constexpr uint8_t kRightIsLiteral = 2;

// "int", "float64", "byte", "string".
std::string_view scalar_name(Tag tag);

// Under its own name or a declared one.
inline bool is_scalar(const Type& type) {
  return type.kind == TypeKind::kScalar || type.kind == TypeKind::kWrapper;
}

// The tags that a field or an array's item of this type holds without conversion.
TypeSet stored_tags(const Type& type);

// A type as a script's value.
struct TypeValue final : Native {
  explicit TypeValue(const Type& held) : type(held) {}
  const Type& type;
};

// Of a value that is known to be a TypeValue.
inline const Type& held_type(const Value& value) {
  return static_cast<const TypeValue&>(*value.as_box().native).type;
}

class TypeTable {
 public:
  explicit TypeTable(Engine&) {}

  const Type& any();
  const Type& scalar(Tag tag);
  const Type& array_of(const Type& element);
  const Type& map_of(const Type& key, const Type& element);
  const Type& pointer_to(const Type& target);
  const Type& function(std::span<const Type* const> parameters, bool variadic,
                       std::span<const Type* const> results);
  // A record without a name. A field without a type holds anything.
  const Type& record(std::span<const Field> fields, bool extensible = false);
  const Type& with_field(const Type& record, std::string_view name);

  // A new type, unlike every other, for the caller to fill in.
  Type& declare(std::string name);
  // Completes a declared type as a name for a scalar.
  void make_wrapper(Type& type, Tag tag);
  // The one type that stands for `identity`, such as a library's constant description of it.
  // It is null until the caller has set it.
  const Type*& known_as(const void* identity) { return known_[identity]; }
  // In the order of their declaration.
  std::span<const Type* const> declared() const { return declared_; }

  // The type of a compiled function, where its front end has noted one.
  void set_signature(const Function& code, const Type& type) { known_[&code] = &type; }
  const Type* signature(const Function& code) const;

 private:
  Type& add(TypeKind kind, std::string name);
  // `fill` completes a type that is new.
  template <typename Fill>
  const Type& intern(std::string key, TypeKind kind, Fill fill);

  std::deque<Type> types_;
  std::array<const Type*, kTagCount> scalars_{};
  std::map<std::string, const Type*> derived_;
  std::map<const void*, const Type*> known_;
  std::vector<const Type*> declared_;
};

}  // namespace polyscript
