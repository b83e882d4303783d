// Reading and writing variables and elements: assignment, ++ and --.
#include <algorithm>

#include "frontends/pg0/lowering.h"
#include "generated/pg0_grammar.h"

namespace polyscript::pg0 {
namespace {

using ir::Op;

// Finding every prefix of a long chain of subscripts would take quadratic time.
constexpr size_t kMaxLocatedPrefixes = 16;

// Whether evaluating `source` begins by reading `target`, written the same way.
bool starts_with(const Source& text, const SyntaxNode& source, const SyntaxNode& target) {
  const SyntaxNode* first = &source;
  while (!first->is_token() && !first->is(Rules::postfixExpr)) {
    first = first->begin();
  }
  return text.text(span_of(*first)) == text.text(span_of(target));
}

}  // namespace

// `use(variable, by_reference)` for whichever of the candidates exists.
template <typename Use>
ir::Node* Lowering::on_root(const Place& place, Use use) {
  std::vector<Node*> arms;
  for (ir::Variable* candidate : place.root.candidates) {
    arms.push_back(build_.is_set(candidate));
    arms.push_back(use(candidate, false));
  }
  Node* last = use(place.root.last, place.root.by_reference);
  if (arms.empty()) {
    return last;
  }
  arms.push_back(last);
  return build_.if_chain(arms);
}

uint32_t Lowering::mentions(const Place& place) const {
  uint32_t count = place.root.last->mentions;
  for (const ir::Variable* candidate : place.root.candidates) {
    count += candidate->mentions;
  }
  return count;
}

// Makes the keys safe to evaluate again.
void Lowering::pin(Place& place, Steps& steps, bool against_changes) {
  against_changes |= std::any_of(place.keys.begin(), place.keys.end(),
                                 [](const Node* key) { return key->effects != 0; });
  for (Node*& key : place.keys) {
    const Node* plain = key->op == Op::kAssume ? &key->last() : key;
    if (plain->op != Op::kConstant &&
        (plain->op != Op::kGet || (against_changes && !plain->variable->scoped))) {
      key = build_.get(steps.hold(key));
    }
  }
}

// Evaluates the keys for good, and makes the element exist.
void Lowering::locate(Place& place, Steps& steps) {
  const std::vector<Node*> keys = std::exchange(place.keys, {});
  for (size_t i = 0; i < keys.size(); ++i) {
    place.keys.push_back(keys[i]->op == Op::kConstant ? keys[i] : build_.get(steps.hold(keys[i])));
    if (i + 1 == keys.size() || (place.keys_mutate && i < kMaxLocatedPrefixes)) {
      steps.run(read(place));
    }
  }
  place.keys_mutate = false;
}

ir::Node* Lowering::read(const Place& place) {
  Node* value = on_root(place, [&](ir::Variable* variable, bool by_reference) {
    Node* root =
        by_reference ? build_.load(build_.get(variable), place.span) : build_.get(variable);
    return place.keys.empty() ? root : build_.element(root, place.keys, place.span);
  });
  return build_.assume(value, kValueTypes);
}

ir::Node* Lowering::write(const Place& place, Node* value) {
  return on_root(place, [&](ir::Variable* variable, bool by_reference) {
    if (place.keys.empty()) {
      return by_reference ? build_.store(build_.get(variable), value, place.span)
                          : build_.set(variable, value);
    }
    Node* root =
        by_reference ? build_.load(build_.get(variable), place.span) : build_.get(variable);
    return build_.store_element(root, place.keys, value, place.span);
  });
}

ir::Node* Lowering::address(const Place& place) {
  return on_root(place, [&](ir::Variable* variable, bool by_reference) {
    return build_.address(
        by_reference ? build_.load(build_.get(variable), place.span) : build_.get(variable),
        place.keys, place.span);
  });
}

// The target is found first. That needs code of its own only if the source can tell, and does not
// itself start by finding it (`reads_first`). `op` is that of a compound assignment, or null.
ir::Node* Lowering::assign(Place place, const SyntaxNode* op, const SyntaxNode& source, bool wanted,
                           bool reads_first) {
  const size_t mutations_before = mutations_;
  const uint32_t mentions_before = mentions(place);
  Node* result = value(source);
  const bool mutates = mutations_ != mutations_before;
  const bool looks = mentions(place) != mentions_before;
  ++mutations_;

  Steps steps(build_);
  const bool seen_by_calls = mutates && place.root.last->owner == nullptr;
  if (!place.root.certainly_new || looks || seen_by_calls || op != nullptr || !place.keys.empty()) {
    steps.run(place.root.creation);
  }
  const bool several = !place.root.candidates.empty();
  if (mutates || place.keys_mutate) {
    locate(place, steps);
  } else if (op != nullptr || several || looks) {
    pin(place, steps, false);
    steps.run(looks && op == nullptr && !reads_first && !place.keys.empty() ? read(place)
                                                                            : nullptr);
  }
  if (op == nullptr) {
    result = narrowed(result);
  }
  if (mutates && (op != nullptr || several)) {
    result = build_.take(steps.hold(result));
  }
  if (op != nullptr) {
    result = binary(operator_named(op->text().substr(0, op->text().size() - 1)), read(place),
                    result, span_of(*op));
  }
  if (!wanted) {
    return steps.then(write(place, result));
  }
  ir::Variable* held = steps.hold(result);
  steps.run(write(place, build_.get(held)));
  return steps.then(build_.take(held));
}

ir::Node* Lowering::assignment(const SyntaxNode& node, bool wanted) {
  if (!may_assign_) {
    throw ScriptError("an assignment cannot stand here", span_of(node[1]), ErrorKind::kSyntax)
        .with_note(node[1].is(Tokens::ASSIGN) ? "to compare two values, write '=='" : "");
  }
  const bool compound = node[1].is(Tokens::COMPOUND_ASSIGN);
  const size_t mutations_before = mutations_;
  Operand target = operand(node[0], compound);
  if (!target.place.has_value()) {
    fail_syntax(span_of(node[0]), "only a variable or an element of one can be assigned to");
  }
  const bool reads_first = mutations_ == mutations_before && queued_steps_.empty() &&
                           starts_with(*file_.source, node[2], node[0]);
  return assign(std::move(*target.place), compound ? &node[1] : nullptr, node[2], wanted,
                reads_first);
}

ir::Node* Lowering::stepped(Node* value, const SyntaxNode& op) {
  return build_.binary({Operator::kAdd, Numbers::kInt32Narrowing, kStepVariant}, value,
                       build_.integer(op.text() == "++" ? 1 : -1), span_of(op));
}

ir::Node* Lowering::step_now(Operand target, const SyntaxNode& op, bool wanted) {
  if (!target.place.has_value()) {
    return stepped(target.value, op);
  }
  ++mutations_;
  Place& place = *target.place;
  Steps steps(build_);
  steps.run(place.root.creation);
  if (place.keys_mutate) {
    locate(place, steps);
  } else {
    pin(place, steps, false);
  }
  Node* update = write(place, stepped(read(place), op));
  return steps.then(wanted ? build_.sequence({update, build_.narrow(read(place))}) : update);
}

// The keys, and whether the operator was reached at all, are kept until the update is applied.
void Lowering::step_later(Operand& target, const SyntaxNode& op) {
  if (!target.place.has_value()) {
    return;
  }
  Place& place = *target.place;
  Place later = place;
  for (size_t i = 0; i < place.keys.size(); ++i) {
    ir::Variable* key = step_holders_.emplace_back(build_.temporary());
    place.keys[i] = build_.set(key, place.keys[i]);
    later.keys[i] = build_.get(key);
  }
  Node* update = write(later, stepped(read(later), op));
  if (skippable_ > 0) {
    ir::Variable* reached = step_holders_.emplace_back(build_.temporary());
    place.root.creation =
        build_.sequence({place.root.creation, build_.set(reached, build_.integer(1))});
    place.root.certainly_new = false;
    update = build_.if_else(build_.get(reached), update);
  }
  queued_steps_.push_back(update);
}

// An expression that is all of its statement, so that `x++` need not wait.
ir::Node* Lowering::effect(const SyntaxNode& node) {
  if (node.is(Rules::assignmentExpr)) {
    return assignment(node, false);
  }
  if (node.is(Rules::prefixExpr) && node.size() == 2 && node[0].is(Tokens::STEP)) {
    return step_now(operand(node[1]), node[0], false);
  }
  if (node.is(Rules::postfixExpr) && node.back().is(Tokens::STEP)) {
    const SyntaxNode target(node.kind(), node.first(), node.last(), node.begin(), node.size() - 1);
    return step_now(postfix(target, true), node.back(), false);
  }
  return value(node);
}

ir::Node* Lowering::with_queued_steps(Node* code, bool wanted) {
  if (queued_steps_.empty()) {
    return code;
  }
  Node* updates = build_.sequence(std::exchange(queued_steps_, {}));
  code = !wanted ? build_.sequence({code, updates}) : build_.with(code, [&](ir::Variable* result) {
    return build_.sequence({updates, build_.take(result)});
  });
  for (ir::Variable* holder : std::exchange(step_holders_, {})) {
    code = build_.let(holder, build_.integer(0), code);
  }
  return code;
}

}  // namespace polyscript::pg0
