// Declarations, assignments, and which variable a name means at a given moment.
#include <algorithm>
#include <bit>
#include <optional>

#include "core/engine/engine.h"
#include "frontends/emu/lowering.h"

namespace polyscript::emu {
namespace {

constexpr std::string_view kPredefined[] = {
    "ret", "true", "false", "input_available", "sockets_available", "termfuncs_available"};

bool is_predefined(std::string_view name) {
  return std::find(std::begin(kPredefined), std::end(kPredefined), name) != std::end(kPredefined);
}

std::optional<Tag> only_tag(TypeSet types) {
  return std::has_single_bit(types.bits()) ? std::optional(types.first()) : std::nullopt;
}

// A function may declare the very variable that its result is for.
bool may_declare(const ir::Node* value) { return (value->effects & ir::kCalls) != 0; }

Kinds kinds_in(const Declarations& declarations, std::string_view name) {
  const auto found = declarations.find(name);
  return found != declarations.end() ? found->second : Kinds{};
}

Operation compound_operation(const SyntaxNode& sign) {
  const Operator op = sign.is(Tokens::ADD_TO)          ? Operator::kAdd
                      : sign.is(Tokens::SUBTRACT_FROM) ? Operator::kSubtract
                      : sign.is(Tokens::MULTIPLY_BY)   ? Operator::kMultiply
                                                       : Operator::kDivide;
  return {op, Numbers::kInt32, 1};
}

}  // namespace

Lowering::Node* Lowering::declaration(const SyntaxNode& node) {
  const SyntaxNode& type = node[0];
  const bool is_local = body_->is_function && type[0].is(Tokens::LOCAL);
  std::vector<Node*> steps;
  for (size_t i = 1; i < node.size(); i += 2) {
    const SyntaxNode& name = node[i][0];
    require_writable(name);
    Node* initial = initial_value(node[i], declared_tag(type), type.find(Tokens::ARRAY) != nullptr);
    steps.push_back(
        write(is_local ? local(name.text()) : global(name.text()), initial, blame(name)));
    if (is_local && body_->certain.insert(name.text()).second) {
      body_->certain_order.push_back(name.text());
    }
  }
  return build_.sequence(steps);
}

Lowering::Node* Lowering::initial_value(const SyntaxNode& declarator, Tag type, bool is_array) {
  const SyntaxNode& given = declarator.back();
  std::vector<Node*> items;
  if (given.is(Rules::items)) {
    if (!is_array) {
      fail_syntax(span_of(given[0]),
                  "only an array takes a list in braces, and '{}' is not declared as one",
                  declarator[0].text());
    }
    for (size_t i = 0; given.size() > 2 && i < given[1].size(); i += 2) {
      items.push_back(convert(value(given[1][i]), type, blame(given[1][i])));
    }
  } else if (declarator.size() > 1) {
    items.push_back(convert(value(given), type, blame(given)));
  }
  if (!is_array) {
    return items.empty() ? zero(type) : items.front();
  }
  const Span span = blame(declarator[0]);
  return build_.call(helper("new array"), {build_.array(items, span), zero(type)}, span);
}

Lowering::Node* Lowering::assignment(const SyntaxNode& target, const SyntaxNode& node) {
  require_writable(target);
  const std::string_view name = target.text();
  const Span span = blame(target);
  const SyntaxNode& sign = node[node.size() - 2];
  const auto combined = [&](Node* present) {
    return build_.binary(compound_operation(sign), present, value(node.back()), blame(sign));
  };
  if (!node[0].is(Rules::subscript)) {
    if (open_ && !sign.is(Tokens::ASSIGN) && node.back().is(Tokens::NUMBER)) {
      return step_variable(name, compound_operation(sign), *value(node.back())->constant, span);
    }
    return assign_variable(
        name, sign.is(Tokens::ASSIGN) ? value(node.back()) : combined(variable(name, span)), span);
  }
  Node* key = subscript(value(node[0][1]), blame(node[0][1]));
  if (sign.is(Tokens::ASSIGN)) {
    return assign_element(name, key, value(node.back()), span);
  }
  return build_.with(key, [&](ir::Variable* held) {
    return assign_element(name, build_.get(held), combined(element(name, build_.get(held), span)),
                          span);
  });
}

// `i += 1` where another file may have changed the type. One test makes it an int's addition.
Lowering::Node* Lowering::step_variable(std::string_view name, Operation operation,
                                        const Value& amount, Span span) {
  const auto stepped = [&](Node* present) {
    return build_.binary(operation, present, build_.constant(amount), span);
  };
  Place first = candidates(name).front();
  first.exists = true;
  Node* as_int = convert(stepped(build_.assume(content(first, span), Tag::kInt)), Tag::kInt, span);
  return build_.if_else(build_.is(content(first, span), Tag::kInt), write(first, as_int, span),
                        assign_variable(name, stepped(variable(name, span)), span));
}

std::optional<Tag> Lowering::fixed_type(const Place& place) {
  return place.exact && place.kinds.elements.empty() ? only_tag(place.kinds.scalars) : std::nullopt;
}

Lowering::Node* Lowering::assign_variable(std::string_view name, Node* value, Span span) {
  const std::vector<Place> places = candidates(name);
  const std::optional<Tag> type = places.size() == 1 ? fixed_type(places[0]) : std::nullopt;
  if (type && (places[0].exists || !may_declare(value))) {
    return build_.sequence({places[0].exists ? nullptr : content(places[0], span),
                            write(places[0], convert(value, *type, span), span)});
  }
  return build_.with(value, [&](ir::Variable* held) {
    return choose(places, name, span,
                  [&](const Place& place) { return convert_and_write(place, held, span); });
  });
}

// The type that this file declares is tried first. Where it is the only one, the rest is removed.
Lowering::Node* Lowering::convert_and_write(const Place& place, ir::Variable* value, Span span) {
  const Tag likely = only_tag(place.kinds.scalars).value_or(Tag::kInt);
  Node* in_general =
      build_.call(helper("convert like"), {build_.get(value), scalar_in(place, span)}, span);
  return build_.if_else(build_.is(content(place, span), likely),
                        write(place, convert(build_.get(value), likely, span), span),
                        write(place, in_general, span));
}

// Where the type of the elements is not known here, the array converts what it is given.
Lowering::Node* Lowering::assign_element(std::string_view name, Node* key, Node* value, Span span) {
  const auto store = [&](Node* position, Node* item) {
    const ArrayOperand target = array_named(name, span);
    const std::optional<Tag> type = only_tag(target.elements);
    return build_.store_index(target.array, position, type ? convert(item, *type, span) : item,
                              span);
  };
  if (!may_declare(key) && !may_declare(value)) {
    return store(key, value);
  }
  return build_.with(key, [&](ir::Variable* position) {
    return build_.with(
        value, [&](ir::Variable* item) { return store(build_.get(position), build_.get(item)); });
  });
}

Lowering::Node* Lowering::variable(std::string_view name, Span span) {
  if (Node* fixed = predefined(name, span)) {
    return fixed;
  }
  return choose(candidates(name), name, span,
                [&](const Place& place) { return scalar_in(place, span); });
}

Lowering::Node* Lowering::element(std::string_view name, Node* key, Span span) {
  const auto read = [&](Node* position) {
    const ArrayOperand source = array_named(name, span);
    return build_.assume(build_.index(source.array, position, span), source.elements);
  };
  return may_declare(key)
             ? build_.with(key, [&](ir::Variable* held) { return read(build_.get(held)); })
             : read(key);
}

Lowering::ArrayOperand Lowering::array_named(std::string_view name, Span span) {
  const auto checked = [&](Node* content) {
    return build_.ensure(content, Tag::kArray, helper("wrong shape"), span, {build_.string(name)});
  };
  if (Node* fixed = predefined(name, span)) {
    return {checked(fixed), kScalars};
  }
  TypeSet elements;
  Node* array = choose(candidates(name), name, span, [&](const Place& place) {
    elements = elements | (place.exact ? place.kinds.elements : kScalars);
    return checked(content(place, span));
  });
  return {array, elements.empty() ? kScalars : elements};
}

// Null for any other name.
Lowering::Node* Lowering::predefined(std::string_view name, Span span) {
  if (!is_predefined(name)) {
    return nullptr;
  }
  if (name == "ret") {
    return build_.assume(build_.require(build_.get(ret_), name, span), kScalars);
  }
  if (name == "termfuncs_available") {
    return build_.call(helper("terminal available"), {}, span);
  }
  const bool has_input = !language_.engine().host().options().background;
  return build_.integer(name == "true" || (name == "input_available" && has_input) ? 1 : 0);
}

void Lowering::require_writable(const SyntaxNode& name) const {
  if (is_predefined(name.text())) {
    fail_syntax(span_of(name), "'{}' is read-only, so it cannot be declared or assigned",
                name.text());
  }
}

Lowering::Place Lowering::global(std::string_view name) {
  ir::Variable* variable = nullptr;
  if (open_) {
    variable = world_of(world_).globals().variable(build_.program(), name);
  } else if (const auto known = globals_.find(name); known != globals_.end()) {
    variable = known->second;
  } else {
    variable = build_.program().add_global(name);
    globals_.emplace(variable->name, variable);
  }
  return {.name = name,
          .variable = variable,
          .kinds = kinds_in(survey_.globals, name),
          .exact = !open_};
}

Lowering::Place Lowering::local(std::string_view name) {
  Place place{.name = name,
              .kinds = kinds_in(body_->usage->locals, name),
              .exists = body_->certain.contains(name)};
  if (body_->local_list != nullptr) {
    place.position = world_of(world_).local_position(name);
    return place;
  }
  ir::Variable*& variable = body_->locals[body_->usage->locals.find(name)->first];
  if (variable == nullptr) {
    variable = build_.program().add_variable(name, body_->code);
  }
  place.variable = variable;
  place.exact = true;
  return place;
}

// In the order they are tried.
std::vector<Lowering::Place> Lowering::candidates(std::string_view name) {
  std::vector<Place> places;
  if (body_->local_list != nullptr || body_->usage->locals.contains(name)) {
    places.push_back(local(name));
  }
  if ((places.empty() || !places[0].exists) && (open_ || survey_.globals.contains(name))) {
    places.push_back(global(name));
  }
  return places;
}

// Uses the first place that exists. If none does, that is an error or `otherwise`.
Lowering::Node* Lowering::choose(std::vector<Place> places, std::string_view name, Span span,
                                 const Use& use, Node* otherwise) {
  std::vector<Node*> arms;
  for (Place& place : places) {
    // A name that this file declares needs no suggestion, so a plain check will do.
    const bool checks_itself = otherwise == nullptr && &place == &places.back() &&
                               !(place.kinds.scalars | place.kinds.elements).empty();
    if (place.exists || checks_itself) {
      arms.push_back(use(place));
      return arms.size() == 1 ? arms.front() : build_.if_chain(arms);
    }
    place.exists = true;
    arms.push_back(build_.is(content(place, span), kAnyType - Tag::kNil));
    arms.push_back(use(place));
  }
  arms.push_back(otherwise != nullptr ? otherwise : unknown(name, Unknown::kVariable, span));
  return arms.size() == 1 ? arms.front() : build_.if_chain(arms);
}

Lowering::Node* Lowering::content(const Place& place, Span span) {
  if (place.variable == nullptr) {
    return build_.index(build_.get(body_->local_list),
                        build_.integer(static_cast<int64_t>(place.position)), span);
  }
  Node* held = build_.get(place.variable);
  return place.exists ? held : build_.require(held, place.name, span);
}

Lowering::Node* Lowering::scalar_in(const Place& place, Span span) {
  if (place.exact && place.kinds.elements.empty()) {
    return build_.assume(content(place, span), place.kinds.scalars);
  }
  return build_.ensure(content(place, span), kScalars, helper("wrong shape"), span,
                       {build_.string(place.name)});
}

Lowering::Node* Lowering::write(const Place& place, Node* value, Span span) {
  if (place.variable != nullptr) {
    return build_.set(place.variable, value);
  }
  return build_.store_index(build_.get(body_->local_list),
                            build_.integer(static_cast<int64_t>(place.position)), value, span);
}

}  // namespace polyscript::emu
