// An operand with its members, subscripts, calls and literals.
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

bool is_member(const SyntaxNode& node) { return node.is(Rules::selector) && node.size() == 2; }

}  // namespace

// `whole` is false where only a member of the result is wanted. With `called`, arguments follow.
Lowering::Meaning Lowering::chain(const Syntax& node, size_t count, bool whole, bool called) {
  const auto span_up_to = [&](size_t last) {
    return span_of(node[0]).through(span_of(node[last]));
  };
  const auto is_method = [&](size_t i) {
    return is_member(node[i]) && (i + 1 < count ? node[i + 1].is(Rules::arguments) : called);
  };
  if (const Syntax& last = node[count - 1]; is_one_of(last.kind(), T::INCREMENT, T::DECREMENT)) {
    check_stack("this expression", span_of(last));
    return {{step(place(node, count - 1), last, true)}};
  }

  // A method that replaces its array or map is called on the address of the last thing before it.
  size_t next = count - 1;
  const auto& replacing = context_.session.replacing_methods;
  while (next > 0 &&
         (replacing.empty() || !is_method(next) || !replacing.contains(node[next][1].text()) ||
          (next == 1 && node[0].is(T::NAME) && find_package(node[0])))) {
    --next;
  }
  if (next > 0) {
    check_stack("this expression", span_of(node[next]));
  }
  Meaning meaning = next > 0 ? Meaning{{address_of(node, next)}} : head(node, count, whole, next);

  ir::Chain links(build_, nullptr);
  bool linked = false;
  for (; next < count; ++next) {
    const Span span = span_up_to(next);
    if (is_method(next)) {
      meaning = {.term = single(as_term(meaning, span_up_to(next - 1))),
                 .method = node[next][1].text()};
      continue;
    }
    meaning = {suffix(meaning, node[next], span)};
    meaning.term.span = span;
    links.extend(meaning.term.node);
    meaning.term.node = links.value();
    linked = true;
  }
  if (linked && meaning.method.empty()) {
    meaning.term.node = links.finish();
  } else if (linked) {
    links.extend(meaning.term.node);
    meaning.term.node = links.finish();
  }
  return meaning;
}

// Sets `next` to the first suffix that it leaves.
Lowering::Meaning Lowering::head(const Syntax& node, size_t count, bool whole, size_t& next) {
  const Syntax& first = node[0];
  next = 1;
  if (!first.is(T::NAME)) {
    const Type* written = as_type(first);
    return written != nullptr ? Meaning{.type = written} : Meaning{term(first)};
  }
  if (count == 1 || !is_member(node[1])) {
    return meaning_of(first, count > 1 || whole);
  }
  if (const std::optional<Package> package = find_package(first)) {
    next = 2;
    return package_member(*package, first, node[1][1]);
  }
  if (find(first) == nullptr && is_missing_package(first.text())) {
    return {{build_.fail(missing_package(first.text(), span_of(first), ErrorKind::kRuntime))}};
  }
  return meaning_of(first, false);
}

Term Lowering::suffix(const Meaning& base, const Syntax& node, Span span) {
  if (node.is(Rules::arguments)) {
    return call(base, node, span);
  }
  if (node.is(Rules::literal)) {
    if (base.type != nullptr) {
      return {composite(base.type, node, span)};
    }
    if (base.term.node == nullptr ||
        !is_one_of(base.term.node->op, ir::Op::kFail, ir::Op::kRequire)) {
      fail_syntax(span_of(node[0]), "what stands before this '{{' is not a type");
    }
    return {
        build_.sequence({base.term.node, fault(span, "what stands before the '{' is not a type")})};
  }
  if (node.is_token()) {
    fail_syntax(span_of(node), "nothing can follow '{}' without parentheses", node.text());
  }
  Node* subject = single(as_term(base, span)).node;
  if (node.is(Rules::subscript)) {
    return {subscript(subject, node, span)};
  }
  if (is_member(node)) {
    return {build_.field(subject, node[1].text(), span_of(node[1]))};
  }
  if (node[2].is(Rules::namedType) && node[2][0].text() == "type") {
    fail_syntax(span_of(node), "'.(type)' belongs in the header of a switch");
  }
  const Type& wanted = type(node[2]);
  return {unless_among(wanted.kind == TypeKind::kScalar ? wanted.tag : TypeSet(), subject,
                       "assert_type", span, {context_.type_constant(wanted)})};
}

Term Lowering::as_term(const Meaning& meaning, Span span) {
  Term result = meaning.term;
  if (!meaning.method.empty()) {
    result = {build_.field(result.node, meaning.method, span)};
  } else if (meaning.type != nullptr) {
    result.node = context_.type_constant(*meaning.type);
  } else if (meaning.routine != nullptr) {
    result.node = closure(*meaning.routine);
  } else if (meaning.builtin != nullptr) {
    result.node = meaning.builtin->run != nullptr ? build_.constant(Closure::make(*meaning.builtin))
                                                  : eval_function(span);
  }
  result.span = span;
  return result;
}

// What a member or an element is taken from.
ir::Node* Lowering::object(const Syntax& node, size_t count) {
  return single(as_term(chain(node, count, !is_member(node[count])), span_of(node))).node;
}

ir::Node* Lowering::subscript(Node* base, const Syntax& node, Span span) {
  const Syntax* colon = node.find(T::COLON);
  if (colon == nullptr) {
    return build_.index(base, value(node[1]).node, span);
  }
  std::vector<Node*> given{base, colon == &node[1] ? build_.integer(0) : value(node[1]).node};
  if (!colon[1].is(T::RBRACKET)) {
    given.push_back(value(colon[1]).node);
  }
  return helper("slice", given, span);
}

}  // namespace polyscript::ego
