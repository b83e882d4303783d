// Literals of arrays, maps and structs.
#include <algorithm>

#include "core/source/text.h"
#include "frontends/ego/literals.h"
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

bool has_key(const SyntaxNode& item) { return item.is(Rules::elementChoice); }

}  // namespace

// `tag` says whether a struct, or a pointer to whatever it is, is wanted.
ir::Node* Lowering::composite(const Type* type, const Syntax& node, Span span, Tag tag) {
  const Items items = Items::inside(node);
  if (type == nullptr) {
    return anonymous_struct(items, span);
  }
  if (type->kind == TypeKind::kRecord) {
    return struct_literal(*type, items, span, tag);
  }
  Node* result = nullptr;
  if (type->kind == TypeKind::kArray) {
    result = array_literal(*type, items, span);
  } else if (type->kind == TypeKind::kMap) {
    result = map_literal(*type, items, span);
  } else if (items.empty()) {
    result = zero(*type, span);
  } else {
    fail_syntax(span_of(node), "a value of type {} cannot be written with braces", type->name);
  }
  return tag == Tag::kRecord ? result : helper("new_pointer", {result}, span);
}

ir::Node* Lowering::list(const Syntax& node) {
  std::vector<Node*> values;
  for (const Syntax& item : Items(node.find(Rules::expressions))) {
    values.push_back(owned(term(item)));
  }
  return build_.array(values, span_of(node));
}

ir::Node* Lowering::array_literal(const Type& type, const Items& items, Span span) {
  std::vector<Node*> values;
  for (const Syntax& item : items) {
    if (has_key(item)) {
      fail_syntax(span_of(item), "the elements of an array have no keys");
    }
    values.push_back(stored(term_for(item, type.element), *type.element));
  }
  return build_.array(values, span, &type);
}

ir::Node* Lowering::map_literal(const Type& type, const Items& items, Span span) {
  Node* empty = build_.assume(helper("make", {context_.type_constant(type)}, span), Tag::kMap);
  return build_.with(empty, [&](ir::Variable* map) {
    std::vector<Node*> code;
    for (const Syntax& item : items) {
      if (!has_key(item)) {
        fail_syntax(span_of(item), "expected 'key: value' in a map");
      }
      Node* key = single(term_for(item[0], type.key)).node;
      code.push_back(build_.store_index(build_.get(map), key,
                                        owned(term_for(item[2], type.element)), span_of(item)));
    }
    code.push_back(build_.take(map));
    return build_.sequence(code);
  });
}

std::string Lowering::member_name(const Syntax& item) const {
  if (!has_key(item) || !is_one_of(item[0].kind(), T::NAME, T::STRING)) {
    fail_syntax(span_of(item), "expected 'name: value' in a struct");
  }
  return item[0].is(T::NAME) ? std::string(item[0].text()) : string_value(source(), item[0]);
}

ir::Node* Lowering::struct_literal(const Type& type, const Items& items, Span span, Tag tag) {
  const bool keyed = !items.empty() && has_key(items[0]);
  if (!keyed && items.size() > type.fields.size()) {
    return fault(span, fmt::format("{} has {}, but this gives {}", type.name,
                                   count_of(type.fields.size(), "field"), items.size()));
  }
  std::vector<std::pair<size_t, Node*>> given;
  for (size_t i = 0; i < items.size(); ++i) {
    if (has_key(items[i]) != keyed) {
      fail_syntax(span_of(items[i]), "either every field of a struct is named, or none is");
    }
    const int position = keyed ? type.find_field(member_name(items[i])) : static_cast<int>(i);
    if (position < 0) {
      return unknown_field(type, items[i]);
    }
    const Type& held = *type.fields[position].type;
    given.emplace_back(position, stored(term_for(keyed ? items[i][2] : items[i], &held), held));
  }

  // The values are computed in the order written, which matters only if one of them acts.
  const bool reorders =
      !std::is_sorted(given.begin(), given.end()) &&
      std::any_of(given.begin(), given.end(), [](const auto& g) { return g.second->effects != 0; });
  Held held(build_);
  std::vector<Node*> values(type.fields.size());
  for (size_t i = 0; i < given.size(); ++i) {
    const auto [position, content] = given[i];
    if (std::exchange(values[position], reorders ? held.hold(content) : content) != nullptr) {
      fail_syntax(span_of(items[i][0]), "'{}' is given twice", type.fields[position].name);
    }
  }
  for (size_t i = 0; i < values.size(); ++i) {
    const Type& field = *type.fields[i].type;
    if (values[i] == nullptr) {
      values[i] = field.kind == TypeKind::kPointer && field.element == &type ? build_.nil()
                                                                             : zero(field, span);
    }
  }
  return held.around(build_.record(type, values, span, tag));
}

ir::Node* Lowering::unknown_field(const Type& type, const Syntax& item) {
  const std::string name = member_name(item);
  Suggestion suggestion(name);
  for (const Field& field : type.fields) {
    suggestion.consider(field.name);
  }
  ScriptError error(fmt::format("{} has no member '{}'", type.name, name), span_of(item[0]));
  error.code = "field.not.found";
  return build_.fail(std::move(error).with_note(suggestion.note()));
}

// Only one that begins empty may gain members.
ir::Node* Lowering::anonymous_struct(const Items& items, Span span) {
  std::vector<Field> members;
  std::unordered_set<std::string> seen;
  std::vector<Node*> values;
  for (const Syntax& item : items) {
    const Field& member = members.emplace_back(Field{.name = member_name(item)});
    if (!seen.insert(member.name).second) {
      fail_syntax(span_of(item[0]), "'{}' is given twice", member.name);
    }
    values.push_back(owned(term(item[2])));
  }
  return build_.record(context_.types.record(members, items.empty()), values, span);
}

}  // namespace polyscript::ego
