#include "core/values/type_table.h"

#include "core/values/heap.h"

namespace polyscript {
namespace {

// Names nest, so unbounded ones would take quadratic space.
constexpr size_t kMaxNameBytes = 400;

// Types are part of keys by address, since two declared ones may share a name.
std::string key_of(const Type* type) {
  const auto address = reinterpret_cast<uintptr_t>(type);
  return {reinterpret_cast<const char*>(&address), sizeof address};
}

std::string names_of(std::span<const Type* const> types, bool variadic) {
  std::string names;
  for (size_t i = 0; i < types.size(); ++i) {
    names += i == 0 ? "" : ", ";
    names += variadic && i + 1 == types.size() ? "..." : "";
    names += types[i]->name;
  }
  return names;
}

// A map takes nothing on the strength of its tag unless that settles its type.
TypeSet exact_tags(const Type& type) {
  switch (type.kind) {
    case TypeKind::kScalar:
      return type.tag;
    case TypeKind::kInterface:
      return kAnyType;
    case TypeKind::kFunction:
      return Tag::kFunction;
    default:
      return {};
  }
}

}  // namespace

std::string_view scalar_name(Tag tag) {
  switch (tag) {
    case Tag::kReal:
      return "float64";
    case Tag::kReal32:
      return "float32";
    case Tag::kUInt8:
      return "byte";
    default:
      return tag_name(tag);
  }
}

TypeSet stored_tags(const Type& type) {
  switch (type.kind) {
    case TypeKind::kScalar:
      return type.tag;
    case TypeKind::kWrapper:
      return {};
    case TypeKind::kInterface:
    case TypeKind::kPointer:
      return kAnyType;
    default:
      return kAnyType - kScalarTypes;
  }
}

// Scripts can make types without end, so they count against the memory limit.
Type& TypeTable::add(TypeKind kind, std::string name) {
  Heap::current().charge(sizeof(Type));
  return types_.emplace_back(Type{.name = std::move(name), .kind = kind});
}

template <typename Fill>
const Type& TypeTable::intern(std::string key, TypeKind kind, Fill fill) {
  key += static_cast<char>(kind);
  const Type*& known = derived_[std::move(key)];
  if (known == nullptr) {
    Type& type = add(kind, "");
    fill(type);
    if (type.name.size() > kMaxNameBytes) {
      type.name = type.name.substr(0, kMaxNameBytes) + "...";
    }
    known = &type;
  }
  return *known;
}

const Type& TypeTable::any() {
  return intern("", TypeKind::kInterface, [](Type& type) { type.name = "interface{}"; });
}

const Type& TypeTable::scalar(Tag tag) {
  const Type*& known = scalars_[static_cast<size_t>(tag)];
  if (known == nullptr) {
    Type& type = add(TypeKind::kScalar, std::string(scalar_name(tag)));
    type.tag = tag;
    known = &type;
  }
  return *known;
}

const Type& TypeTable::array_of(const Type& element) {
  return intern(key_of(&element), TypeKind::kArray, [&](Type& type) {
    type.name = "[]" + element.name;
    type.element = &element;
    type.accepts_element = stored_tags(element);
  });
}

const Type& TypeTable::map_of(const Type& key, const Type& element) {
  return intern(key_of(&key) + key_of(&element), TypeKind::kMap, [&](Type& type) {
    type.name = "map[" + key.name + "]" + element.name;
    type.key = &key;
    type.element = &element;
    // The dialect must copy a key that could change afterwards.
    type.accepts_key = exact_tags(key) & kScalarTypes;
    type.accepts_element = exact_tags(element);
  });
}

const Type& TypeTable::pointer_to(const Type& target) {
  return intern(key_of(&target), TypeKind::kPointer, [&](Type& type) {
    type.name = "*" + target.name;
    type.element = &target;
  });
}

const Type& TypeTable::function(std::span<const Type* const> parameters, bool variadic,
                                std::span<const Type* const> results) {
  std::string key = variadic ? "v" : "";
  for (const auto types : {parameters, results}) {
    for (const Type* type : types) {
      key += key_of(type);
    }
    key += key_of(nullptr);
  }
  return intern(std::move(key), TypeKind::kFunction, [&](Type& type) {
    type.name = "func(" + names_of(parameters, variadic) + ")";
    if (!results.empty()) {
      const std::string names = names_of(results, false);
      type.name += results.size() == 1 ? " " + names : " (" + names + ")";
    }
    type.parameters.assign(parameters.begin(), parameters.end());
    type.variadic = variadic;
  });
}

const Type& TypeTable::record(std::span<const Field> fields, bool extensible) {
  std::string key = extensible ? "e" : "f";
  for (const Field& field : fields) {
    key += fmt::format("{}:{}{}", field.name.size(), field.name, key_of(field.type));
  }
  return intern(key, TypeKind::kRecord, [&](Type& type) {
    Heap::current().charge(key.size() + fields.size_bytes());
    type.name = "struct";
    type.extensible = extensible;
    for (const Field& field : fields) {
      type.fields.push_back(field);
    }
  });
}

const Type& TypeTable::with_field(const Type& record, std::string_view name) {
  return intern("+" + key_of(&record) + std::string(name), TypeKind::kRecord, [&](Type& type) {
    type = record;
    const bool copied = type.fields.push_back({.name = std::string(name)});
    Heap::current().charge((copied ? type.fields.size() : 1) * sizeof(Field) + name.size());
  });
}

Type& TypeTable::declare(std::string name) {
  Type& type = add(TypeKind::kRecord, std::move(name));
  type.declared = true;
  declared_.push_back(&type);
  return type;
}

void TypeTable::make_wrapper(Type& type, Tag tag) {
  type.kind = TypeKind::kWrapper;
  type.tag = tag;
  type.element = &scalar(tag);
  type.fields = {{.type = type.element, .accepts = tag}};
}

const Type* TypeTable::signature(const Function& code) const {
  const auto found = known_.find(&code);
  return found == known_.end() ? nullptr : found->second;
}

}  // namespace polyscript
