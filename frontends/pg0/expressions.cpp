// Operators, subscripts and array literals.
#include <algorithm>
#include <array>

#include "core/values/array.h"
#include "frontends/pg0/lowering.h"
#include "generated/pg0_grammar.h"

namespace polyscript::pg0 {

using ir::Op;

Operator operator_named(std::string_view symbol) {
  auto op = Operator::kAdd;
  while (symbol_of(op) != (symbol == "<<<" ? "<<" : symbol)) {
    op = static_cast<Operator>(static_cast<int>(op) + 1);
  }
  return op;
}

Lowering::Operand Lowering::operand(const SyntaxNode& node, bool reads) {
  check_stack("this code", span_of(node));
  Operand result;
  if (node.is(Tokens::NAME)) {
    result.place =
        Place{.root = scopes_.resolve(node, reads), .span = span_of(node), .name = node.text()};
  } else if (node.is(Rules::group)) {
    return operand(node[1], reads);
  } else if (node.is(Rules::postfixExpr)) {
    result = postfix(node, reads);
  } else {
    result.value = computed(node);
  }
  result.mutations_after = mutations_;
  return result;
}

ir::Node* Lowering::value_of(Operand operand) {
  if (!operand.place.has_value()) {
    return operand.value;
  }
  Place& place = *operand.place;
  Steps steps(build_);
  steps.run(place.root.creation);
  if (place.keys_mutate) {
    locate(place, steps);
  } else if (!place.root.candidates.empty()) {
    pin(place, steps, false);
  }
  return steps.then(read(place));
}

ir::Node* Lowering::computed(const SyntaxNode& node) {
  switch (node.kind()) {
    case Tokens::INTEGER:
    case Tokens::REAL:
      return build_.constant(literal_value(*file_.source, node));
    case Tokens::STRING:
      return build_.string(literal_value(*file_.source, node).text());
    case Rules::assignmentExpr:
      return assignment(node, true);
    case Rules::expression:
    case Rules::andExpr:
      return as_integer(junction(node));
    case Rules::prefixExpr:
      return prefix(node);
    case Rules::callExpr:
      return call(node);
    case Rules::list:
      return list(node);
    default:
      return binary_chain(node);
  }
}

ir::Node* Lowering::condition(const SyntaxNode& node) {
  return build_.condition(value(node), span_of(node));
}

ir::Node* Lowering::as_integer(Node* condition) {
  return build_.if_else(condition, build_.integer(1), build_.integer(0));
}

// Operators' results, variables and what script functions return are already narrow.
ir::Node* Lowering::narrowed(Node* value) {
  const Node* last = value;
  while (last->op == Op::kLet || last->op == Op::kAssume ||
         (last->op == Op::kSequence && last->count > 0)) {
    last = &last->last();
  }
  switch (last->op) {
    case Op::kConstant:
      return value == last && last->constant->is_real()
                 ? build_.constant(Value::narrowed(last->constant->as_real()))
                 : build_.narrow(value);
    case Op::kBinary:
    case Op::kUnary:
    case Op::kCall:
    case Op::kArray:
    case Op::kNarrow:
      return value;
    case Op::kGet:
      return last->variable->scoped ? build_.narrow(value) : value;
    case Op::kElement:
    case Op::kLoad:
    case Op::kIf:
      return context_.elements_need_narrowing ? build_.narrow(value) : value;
    default:
      return build_.narrow(value);
  }
}

// If a later operand may change a place, everything before the last such operand is located or
// held in order, and the places are read afterwards.
std::vector<ir::Node*> Lowering::values_read_late(std::span<Operand> operands, Steps& steps) {
  bool any_late = false;
  uint32_t later_effects = 0;
  for (size_t i = operands.size(); i-- > 0;) {
    const Operand& operand = operands[i];
    if (!operand.place.has_value()) {
      later_effects |= operand.value->effects;
      continue;
    }
    const Place& place = *operand.place;
    // Even reading an element may turn a variable into an array, or make it longer.
    any_late |= operand.mutations_after < mutations_ ||
                (place.keys.empty() && (later_effects & place.root.last->effect_bit()) != 0);
    later_effects |= place.keys.empty() ? 0 : place.root.last->effect_bit();
  }
  std::vector<Node*> values;
  for (Operand& operand : operands) {
    if (!any_late) {
      values.push_back(value_of(std::move(operand)));
    } else if (operand.place.has_value()) {
      steps.run(std::exchange(operand.place->root.creation, nullptr));
      locate(*operand.place, steps);
      values.push_back(read(*operand.place));
    } else {
      values.push_back(operand.value->op == Op::kConstant ? operand.value
                                                          : build_.take(steps.hold(operand.value)));
    }
  }
  return values;
}

ir::Node* Lowering::junction(const SyntaxNode& node) {
  std::vector<Node*> conditions{condition(node[0])};
  ++skippable_;
  ++scopes_.uncertainty();
  for (size_t i = 2; i < node.size(); i += 2) {
    conditions.push_back(condition(node[i]));
  }
  --scopes_.uncertainty();
  --skippable_;
  return node.is(Rules::andExpr) ? build_.all_of(conditions) : build_.any_of(conditions);
}

// Adding a literal goes through a built-in, which can grow the array in place wherever it is kept.
ir::Node* Lowering::binary(Operator op, Node* left, Node* right, Span span) {
  const bool literal =
      right->op == Op::kArray || (right->op == Op::kCallBuiltin && right->builtin->hidden);
  return op == Operator::kAdd && literal
             ? helper("concatenate", {left, right}, span)
             : build_.binary({op, Numbers::kInt32Narrowing}, left, right, span);
}

ir::Node* Lowering::binary_chain(const SyntaxNode& node) {
  const auto apply = [&](const SyntaxNode& symbol, Node* left, Node* right) {
    const Operator op = operator_named(symbol.text());
    Node* result = binary(op, left, right, span_of(symbol));
    return is_comparison(op) ? as_integer(result) : result;
  };
  std::array<Operand, 2> first{operand(node[0]), operand(node[2])};
  Steps steps(build_);
  const std::vector<Node*> values = values_read_late(first, steps);
  ir::Chain chain(build_, steps.then(apply(node[1], values[0], values[1])));
  for (size_t i = 3; i < node.size(); i += 2) {
    chain.extend(apply(node[i], chain.value(), value(node[i + 1])));
  }
  return chain.finish();
}

ir::Node* Lowering::prefix(const SyntaxNode& node) {
  size_t position = node.size() - 1;
  const SyntaxNode& innermost = node[position - 1];
  Node* start = nullptr;
  if (innermost.is(Tokens::STEP)) {
    start = step_now(operand(node.back()), innermost, true);
    --position;
  } else if (innermost.text() == "-" && node.back().is(Tokens::INTEGER) &&
             node.back().text() == "2147483648") {
    start = build_.integer(INT32_MIN);
    --position;
  } else {
    start = value(node.back());
  }
  ir::Chain chain(build_, start);
  while (position-- > 0) {
    const std::string_view symbol = node[position].text();
    const Span span = span_of(node[position]);
    const auto accepting = [&](TypeSet types) {
      return build_.ensure(chain.value(), types, context_.language.helper("reject operand"), span,
                           {build_.string(symbol)});
    };
    if (symbol == "!") {
      chain.extend(as_integer(
          build_.negation(build_.condition(accepting(kNumberTypes | Tag::kString), span))));
    } else if (symbol == "+") {
      chain.extend(build_.narrow(accepting(kNumberTypes)));
    } else if (node[position].is(Tokens::STEP)) {
      chain.extend(stepped(chain.value(), node[position]));
    } else {
      chain.extend(build_.unary(
          {symbol == "-" ? Operator::kNegate : Operator::kBitNot, Numbers::kInt32Narrowing},
          chain.value(), span));
    }
  }
  return chain.finish();
}

Lowering::Operand Lowering::postfix(const SyntaxNode& node, bool reads) {
  Operand result = operand(node[0], reads);
  std::vector<Node*> keys_of_temporary;
  for (size_t i = 1; i < node.size(); ++i) {
    const SyntaxNode& suffix = node[i];
    if (suffix.is(Tokens::STEP)) {
      step_later(result, suffix);
    }
    if (suffix.size() < 3) {
      continue;
    }
    const bool outer_may_assign = std::exchange(may_assign_, false);
    const size_t mutations_before = mutations_;
    const uint32_t mentions_before = result.place.has_value() ? mentions(*result.place) : 0;
    Node* key = value(suffix[1]);
    may_assign_ = outer_may_assign;
    if (!result.place.has_value()) {
      keys_of_temporary.push_back(key);
      continue;
    }
    Place& place = *result.place;
    place.keys_mutate |= !place.keys.empty() &&
                         (mutations_ != mutations_before || mentions(place) != mentions_before);
    place.keys.push_back(key);
    place.span = span_of(node[0]).through(span_of(suffix));
  }
  if (!keys_of_temporary.empty()) {
    result.value = build_.with(result.value, [&](ir::Variable* temporary) {
      return build_.assume(build_.element(build_.get(temporary), keys_of_temporary, span_of(node)),
                           kValueTypes);
    });
  }
  return result;
}

// Constant keys are kept in one array, which every value of the literal shares them with.
ir::Node* Lowering::list(const SyntaxNode& node) {
  std::vector<Operand> items;  // A key and a value in turn.
  Node* no_key = build_.nil();
  const auto constant = [&](Node* value) {
    return Operand{.value = value, .mutations_after = mutations_};
  };
  for (size_t i = 1; i + 1 < node.size(); ++i) {
    if (node[i].is(Rules::entryExpr)) {
      items.push_back(operand(node[i][0]));
      items.push_back(operand(node[i][2]));
    } else if (!node[i].is(Tokens::COMMA)) {
      Operand item = operand(node[i]);
      const bool named = item.place.has_value() && item.place->keys.empty();
      items.push_back(constant(named ? build_.string(ascii_lower(item.place->name)) : no_key));
      items.push_back(std::move(item));
    } else if (node[i - 1].is(Tokens::COMMA) || i == 1) {
      items.push_back(constant(no_key));
      items.push_back(constant(build_.integer(0)));
    }
  }
  Steps steps(build_);
  const std::vector<Node*> parts = values_read_late(items, steps);
  const Span span = span_of(node[0]);
  Value keys = Array::make();
  keys.as_array().resize(parts.size() / 2);
  std::vector<Node*> values;
  for (size_t i = 0; i < parts.size(); i += 2) {
    if (parts[i]->op != Op::kConstant) {
      return steps.then(helper("pair up", {build_.array(parts, span)}, span));
    }
    if (const Value& key = *parts[i]->constant; key.is_string() && !key.text().empty()) {
      keys.as_array().set_key(i / 2, key);
    }
    values.push_back(parts[i + 1]);
  }
  Node* plain = build_.array(values, span);
  return steps.then(keys.as_array().has_keys()
                        ? helper("with keys", {plain, build_.constant(keys)}, span)
                        : plain);
}

}  // namespace polyscript::pg0
