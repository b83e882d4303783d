// Assignments, and declarations of variables and constants.
#include <algorithm>

#include "core/source/text.h"
#include "frontends/ego/literals.h"
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

// A built-in that may change its first argument in place, if it is stored where that came from.
bool reuses_target(const ir::Node& value) {
  const ir::Node& call = value.op == ir::Op::kEnsure ? value[0] : value;
  return call.op == ir::Op::kCallBuiltin && call.builtin->reuses_first;
}

uint32_t effects_of(const ir::Node* node) { return node != nullptr ? node->effects : 0; }

bool is_receive(const SyntaxNode& node) {
  return node.is(Rules::unaryExpr) && node[0].is(Tokens::ARROW);
}

bool is_assertion(const SyntaxNode& node) {
  const SyntaxNode* selector = last_suffix(node, Rules::selector);
  return selector != nullptr && selector->size() > 2;
}

bool is_index(const SyntaxNode& node) {
  const SyntaxNode* subscript = last_suffix(node, Rules::subscript);
  return subscript != nullptr && subscript->find(Tokens::COLON) == nullptr;
}

bool can_unpack(size_t count, const SyntaxNode& node) {
  return last_suffix(node, Rules::arguments) != nullptr ||
         (count == 2 && (is_receive(node) || is_assertion(node) || is_index(node)));
}

Operator updating_operator(const SyntaxNode& sign) {
  switch (sign.kind()) {
    case Tokens::ADD_ASSIGN:
    case Tokens::INCREMENT:
      return Operator::kAdd;
    case Tokens::MULTIPLY_ASSIGN:
      return Operator::kMultiply;
    case Tokens::DIVIDE_ASSIGN:
      return Operator::kDivide;
    default:
      return Operator::kSubtract;
  }
}

}  // namespace

ir::Node* Lowering::assignment(const Syntax& node) {
  const Assignment parts(node);
  const Span span = span_of(node);
  if (parts.ranges) {
    fail_syntax(span_of(parts.sign[1]), "'range' belongs in the header of a 'for', with one value");
  }
  if (parts.sign->is(T::DEFINE)) {
    return define_names(parts, span);
  }
  if (parts.sign->is(T::ASSIGN)) {
    return assign(parts, span);
  }
  if (parts.targets.size() > 1) {
    fail_syntax(span_of(*parts.sign), "'{}' takes only one value on its left", parts.sign->text());
  }
  if (parts.sign->is(T::ARROW)) {
    ++changes_;
    return helper("send", {value(node[0]).node, owned(term(node[2]))}, span);
  }
  const Place target = place(node[0]);
  return update(target, updating_operator(*parts.sign), value(node[2]), span, false);
}

ir::Node* Lowering::step(const Place& target, const Syntax& sign, bool yields_old) {
  return update(target, updating_operator(sign), {.node = build_.integer(1), .literal = true},
                target.span.through(span_of(sign)), yields_old);
}

ir::Node* Lowering::update(Place target, Operator op, const Term& operand, Span span,
                           bool yields_old) {
  if (target.kind == Place::Kind::kFault) {
    return target.object;
  }
  Held held(build_);
  const bool stays = (operand.node->effects | effects_of(target.key)) == 0;
  for (Node** part : {&target.object, &target.key}) {
    if (*part != nullptr) {
      *part = stays ? held.share(*part) : held.hold(*part);
    }
  }
  Node* old = yields_old ? held.hold(read(target)) : read(target);
  Term result = binary(op, {.node = old}, operand, span);
  result.span = span;
  return held.around(build_.sequence({write(target, result), yields_old ? old : nullptr}));
}

ir::Node* Lowering::define_names(const Assignment& parts, Span span) {
  const Items& names = parts.targets;
  for (const Syntax& name : names) {
    if (name.is(T::INTEGER)) {
      integer_value(name);
    }
    if (!name.is(T::NAME)) {
      fail_syntax(span_of(name), "only a name can stand before ':='; use '=' to assign to this");
    }
  }
  // A function literal can call itself, as long as that hides no other meaning of the name.
  if (names.size() == 1 && parts.values.size() == 1 && parts.values[0].is(Rules::function) &&
      !locals_.at_top_level() && locals_.find(names[0].text()) == nullptr &&
      names_.find(names[0].text()) == nullptr &&
      context_.language.find(names[0].text()) == nullptr) {
    if (const Symbol* symbol = introduce(names[0].text())) {
      return build_.sequence({build_.declare(symbol->variable, build_.nil()),
                              build_.set(symbol->variable, value(parts.values[0]).node)});
    }
  }
  Held held(build_);
  std::vector<Term> values = values_for(names.size(), parts.values, held, span);
  if (names.size() == 1) {
    return held.around(declare(names[0], owned(values[0])));
  }
  // No value can read a variable that is new here, so only the old ones make the values wait.
  bool reuses = locals_.at_top_level();
  for (const Syntax& name : names) {
    reuses = reuses || find_in_block(name.text()) != nullptr;
  }
  for (Term& value : values) {
    value.node = reuses ? held.hold(owned(value)) : owned(value);
  }
  std::vector<Node*> code(names.size());
  for (size_t i = 0; i < names.size(); ++i) {
    Symbol* existing = find_in_block(names[i].text());
    code[i] = existing != nullptr ? store(variable_place(*existing, span_of(names[i])),
                                          values[i].node, values[i].literal)
                                  : declare(names[i], values[i].node);
  }
  return held.around(build_.sequence(code));
}

// The whole right side comes first, then the targets' own operands, then the stores.
ir::Node* Lowering::assign(const Assignment& parts, Span span) {
  Held held(build_);
  const std::vector<Term> values = values_for(parts.targets.size(), parts.values, held, span);
  std::vector<Node*> code(values.size());
  std::transform(values.begin(), values.end(), code.begin(),
                 [&](const Term& v) { return owned(v); });
  if (values.size() == 1) {
    const Place target = place(parts.targets[0]);
    const uint32_t target_effects = effects_of(target.object) | effects_of(target.key);
    const bool order_matters =
        target.object != nullptr &&
        (target_effects != 0 || ((code[0]->effects & ~ir::kActs) != 0 && !reuses_target(*code[0])));
    return held.around(
        store(target, order_matters ? held.hold(code[0]) : code[0], values[0].literal));
  }
  std::transform(code.begin(), code.end(), code.begin(),
                 [&](Node* value) { return held.hold(value); });
  bool variables_change = false;
  for (size_t i = 0; i < values.size(); ++i) {
    Place target = place(parts.targets[i]);
    for (Node** part : {&target.object, &target.key}) {
      if (*part != nullptr && target.kind != Place::Kind::kFault) {
        *part = variables_change ? held.hold(*part) : held.share(*part);
      }
    }
    variables_change = variables_change || target.kind == Place::Kind::kVariable ||
                       target.kind == Place::Kind::kPointee;
    code[i] = store(target, code[i], values[i].literal);
  }
  return held.around(build_.sequence(code));
}

std::vector<Term> Lowering::values_for(size_t count, const Items& values, Held& held, Span span,
                                       const Type* expected) {
  if (values.size() == count) {
    std::vector<Term> terms;
    terms.reserve(count);
    for (const Syntax& node : values) {
      terms.push_back(term_for(node, expected));
    }
    return terms;
  }
  if (values.size() != 1 || !can_unpack(count, without_parentheses(values[0]))) {
    fail_syntax(span, "this has {} but {}", count_of(count, "target"),
                count_of(values.size(), "value"));
  }
  return unpack(count, without_parentheses(values[0]), held);
}

std::vector<Term> Lowering::unpack(size_t count, const Syntax& source, Held& held) {
  const Span span = span_of(source);
  if (is_receive(source)) {
    ++changes_;
    return items_of(2, helper("receive_or_not", {value(source[1]).node}, span), held, span);
  }
  if (last_suffix(source, Rules::arguments) != nullptr) {
    return unpack_call(count, term(source), held);
  }
  Node* base = single(as_term(chain(source, source.size() - 1), span)).node;
  Node* item = nullptr;
  Node* found = nullptr;
  if (is_assertion(source)) {
    base = held.hold(base);
    found = held.hold(has_type(base, type(source.back()[2]), span));
    item = build_.if_else(found, base, build_.nil());
  } else {
    Node* key = value(source.back()[1]).node;
    base = key->effects == 0 ? held.share(base) : held.hold(base);
    key = held.share(key);
    item = held.hold(build_.index(base, key, span));
    found = build_.any_of(
        {build_.is(item, kAnyType - Tag::kNil), helper("has_key", {base, key}, span)});
  }
  return {{.node = item, .span = span}, {.node = found, .span = span, .fresh = true}};
}

std::vector<Term> Lowering::unpack_call(size_t count, const Term& call, Held& held) {
  if (call.routine == nullptr || call.routine->results.size() != count) {
    return items_of(count, helper("expect_results", {call.node, build_.integer(count)}, call.span),
                    held, call.span);
  }
  std::vector<Term> items = items_of(count, call.node, held, call.span);
  for (size_t i = 0; i < count; ++i) {
    items[i].fresh = is_scalar(*call.routine->results[i].type);
  }
  return items;
}

std::vector<Term> Lowering::items_of(size_t count, Node* tuple, Held& held, Span span) {
  tuple = held.hold(tuple);
  std::vector<Term> items(count);
  for (size_t i = 0; i < count; ++i) {
    items[i] = {.node = build_.index(tuple, build_.integer(i), span), .span = span};
  }
  return items;
}

// With a `count`, only so many children of a postfixExpr.
Lowering::Place Lowering::place(const Syntax& written, size_t count) {
  const Syntax& node = count > 1 ? written : without_parentheses(count == 1 ? written[0] : written);
  count = count > 1 ? count : node.is(Rules::postfixExpr) ? node.size() : 0;
  const Span span = count > 0 ? span_of(node[0]).through(span_of(node[count - 1])) : span_of(node);
  if (node.is(T::NAME)) {
    return name_place(node);
  }
  if (node.is(Rules::unaryExpr) && node[0].is(T::STAR)) {
    return {.kind = Place::Kind::kPointee, .span = span, .object = pointer(node[1])};
  }
  const Syntax& last = count > 0 ? node[count - 1] : node;
  if (last.is(Rules::subscript) && last.find(T::COLON) == nullptr) {
    Node* container = object(node, count - 1);
    return {.kind = Place::Kind::kElement,
            .span = span,
            .object = container,
            .key = value(last[1]).node};
  }
  if (!last.is(Rules::selector) || last.size() > 2) {
    fail_syntax(span, "this is not a variable, a member or an element, so it cannot be changed");
  }
  if (const auto package =
          count == 2 && node[0].is(T::NAME) ? find_package(node[0]) : std::nullopt) {
    if (Symbol* symbol = package_symbol(*package, last[1].text())) {
      return variable_place(*symbol, span);
    }
    return {.kind = Place::Kind::kFault,
            .object = fault(span, fmt::format("cannot change '{}'", source().text(span)))};
  }
  return {.kind = Place::Kind::kField,
          .span = span,
          .object = object(node, count - 1),
          .field = last[1].text()};
}

Lowering::Place Lowering::name_place(const Syntax& name) {
  const Span span = span_of(name);
  if (Symbol* symbol = find(name)) {
    return variable_place(*symbol, span);
  }
  if (name.text() == "_") {
    return {.span = span};
  }
  return {.kind = Place::Kind::kFault,
          .object = name.text() == "_version"
                        ? fault(span, "cannot change '_version': it is read-only")
                        : unknown(name, "variable")};
}

Lowering::Place Lowering::variable_place(Symbol& symbol, Span span) {
  if (symbol.kind == Symbol::Kind::kVariable && !symbol.read_only) {
    symbol.used_whole = true;
    return {.kind = Place::Kind::kVariable, .span = span, .symbol = &symbol};
  }
  return {.kind = Place::Kind::kFault,
          .object = fault(span, fmt::format("cannot change '{}': it is read-only", symbol.name))};
}

ir::Node* Lowering::read(const Place& place) {
  switch (place.kind) {
    case Place::Kind::kVariable:
      return read(*place.symbol, place.span);
    case Place::Kind::kField:
      return build_.field(place.object, place.field, place.span);
    case Place::Kind::kElement:
      return build_.index(place.object, place.key, place.span);
    case Place::Kind::kPointee:
      return build_.load(place.object, place.span);
    default:
      return fault(place.span, "'_' only discards values, and cannot be read");
  }
}

// `value` is already the place's own.
ir::Node* Lowering::store(Place place, Node* value, bool literal) {
  if (place.kind == Place::Kind::kVariable) {
    return store_variable(place, value, literal);
  }
  if (place.kind == Place::Kind::kBlank || place.kind == Place::Kind::kFault) {
    return build_.sequence({value, place.object});
  }
  ++changes_;
  if (place.kind == Place::Kind::kPointee) {
    return build_.store(place.object, value, place.span);
  }
  Held held(build_);
  if (is_strict() && !reuses_target(*value)) {
    place.object = held.share(place.object);
    place.key = place.key != nullptr ? held.share(place.key) : build_.string(place.field);
    value = helper("store_strictly", {value, build_.boolean(literal), place.object, place.key},
                   place.span);
  }
  return held.around(place.kind == Place::Kind::kField
                         ? build_.store_field(place.object, place.field, value, place.span)
                         : build_.store_index(place.object, place.key, value, place.span));
}

ir::Node* Lowering::store_variable(const Place& place, Node* value, bool literal) {
  Symbol& symbol = *place.symbol;
  ir::Variable* variable = variable_of(symbol);
  Node* exists = may_be_unset(symbol)
                     ? build_.require(build_.get(variable), symbol.name, place.span)
                     : nullptr;
  const bool keeps_type = typing_ != Typing::kDynamic && !symbol.holds_any() &&
                          !(reuses_target(*value) && value->count > 0 &&
                            (*value)[0].op == ir::Op::kGet && (*value)[0].variable == variable);
  if (keeps_type) {
    // The usual types are tested here, where the compiler can often settle the matter.
    value = build_.with(value, [&](ir::Variable* given) {
      std::vector<Node*> arms;
      for (const Tag tag : {Tag::kInt, Tag::kReal, Tag::kString, Tag::kBool}) {
        arms.push_back(build_.all_of(
            {build_.is(build_.get(given), tag), build_.is(build_.get(variable), tag)}));
        arms.push_back(build_.get(given));
      }
      arms.push_back(
          is_strict()
              ? helper("assign_strictly",
                       {build_.get(given), build_.boolean(literal), build_.get(variable)},
                       place.span)
              : helper("assign_relaxed", {build_.get(given), build_.get(variable)}, place.span));
      return build_.if_chain(arms);
    });
  }
  return build_.sequence({exists, build_.set(variable, value)});
}

ir::Node* Lowering::variable_item(const Syntax& item) {
  const Span span = span_of(item);
  const Items names(item.begin());
  const Items written(item.find(Rules::expressions));
  const Type* declared = item.size() > 1 && !item[1].is_token() ? &type(item[1]) : nullptr;
  Held held(build_);
  std::vector<Term> values;
  if (written.size() == 1 && names.size() > 1 &&
      (last_suffix(written[0], Rules::arguments) != nullptr ||
       !can_unpack(names.size(), written[0]))) {
    // One value goes to every name.
    Term one = term_for(written[0], declared);
    if (one.results && (one.routine == nullptr || one.routine->results.size() > 1)) {
      values = unpack_call(names.size(), one, held);
    } else {
      one = single(one);
      one.node = held.hold(one.node);
      values.assign(names.size(), one);
    }
  } else if (!written.empty()) {
    values = values_for(names.size(), written, held, span, declared);
  } else if (declared == nullptr) {
    fail_syntax(span, "expected a type or '=' after this");
  }
  std::vector<Node*> code(names.size());
  for (size_t i = 0; i < names.size(); ++i) {
    code[i] = declare(names[i],
                      values.empty()        ? zero(*declared, span)
                      : declared != nullptr ? stored(values[i], *declared, "declare_as")
                                            : owned(values[i]),
                      declared);
    if (Symbol* symbol = values.empty() ? find(names[i]) : nullptr) {
      symbol->unset_pointer = symbol->type == declared && declared->kind == TypeKind::kPointer;
    }
  }
  return held.around(build_.sequence(code));
}

// A line without a value repeats the one before. A value that is not known now makes a variable
// that cannot be changed.
ir::Node* Lowering::constants(const Syntax& node) {
  const std::optional<int64_t> outer_iota = std::exchange(iota_, 0);
  std::vector<Node*> code;
  const Syntax* pattern = nullptr;
  for (const Syntax& item : node) {
    if (item.is_token()) {
      continue;
    }
    pattern = item.size() > 1 ? &item : pattern;
    const Items names(item.begin());
    const Items written(pattern != nullptr ? pattern->find(Rules::expressions) : nullptr);
    if (written.size() != names.size()) {
      fail_syntax(span_of(item), "each constant needs '=' and one value");
    }
    for (size_t i = 0; i < names.size(); ++i) {
      Term content = value(written[i]);
      if (!(*pattern)[1].is_token()) {
        content = cast(type((*pattern)[1]), {{content}}, span_of(item));
      }
      code.push_back(constant(names[i], content));
    }
    iota_ = iota_.value_or(0) + 1;
  }
  iota_ = outer_iota;
  std::erase(code, nullptr);
  return code.empty() ? nullptr : build_.sequence(code);
}

ir::Node* Lowering::constant(const Syntax& name, const Term& content) {
  Symbol* symbol = introduce(name.text());
  if (symbol == nullptr) {
    return declare(name, content.node);
  }
  symbol->read_only = true;
  if (content.node->op != ir::Op::kConstant) {
    return initialise(*symbol, owned(content));
  }
  // What was lowered before it, or will be by a later program, may take it for a variable.
  const bool needs_variable =
      symbol->home != nullptr && (names_.open || symbol->variable != nullptr);
  Node* code = needs_variable ? initialise(*symbol, owned(content)) : nullptr;
  symbol->kind = Symbol::Kind::kConstant;
  symbol->value = *content.node->constant;
  symbol->literal = content.literal;
  return code;
}

}  // namespace polyscript::ego
