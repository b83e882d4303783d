// `for` in all its forms, and `switch`.
#include <algorithm>

#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

// The `x` of `x.(type)`, as the number of children that spell it; otherwise 0.
size_t type_switch_subject(const SyntaxNode& node) {
  const SyntaxNode* selector = last_suffix(node, Rules::selector);
  const bool asks = selector != nullptr && selector->size() > 2 &&
                    (*selector)[2].is(Rules::namedType) && (*selector)[2][0].text() == "type";
  return asks ? node.size() - 1 : 0;
}

// Whether every case is a name or a literal, so that testing it cannot change a variable.
bool has_plain_cases(const SyntaxNode& statement) {
  return std::all_of(statement.begin(), statement.end(), [](const SyntaxNode& clause) {
    return !clause.is(Rules::clause) || !clause[0].is(Tokens::CASE) ||
           std::all_of(clause[1].begin(), clause[1].end(), std::mem_fn(&SyntaxNode::is_token));
  });
}

}  // namespace

ir::Node* Lowering::loop_body(const Syntax& body, const Exit& exit) {
  function_->exits.push_back(exit);
  Node* code = scoped(body);
  function_->exits.pop_back();
  return build_.sequence({code, build_.place(exit.next)});
}

ir::Node* Lowering::for_statement(const Syntax& node, std::string_view label) {
  const Locals::Block block(locals_);
  const Syntax& header = node[1];
  const Span span = span_of(node[0]);
  const Exit exit{label, build_.new_label(), build_.new_label()};
  const Syntax* clauses = header.find(Rules::loopClauses);
  const Syntax* first = header.size() > 0 && header.begin() != clauses ? header.begin() : nullptr;
  if (first != nullptr && first->is(T::RANGE)) {
    return range_loop(nullptr, header[1], node.back(), exit);
  }
  if (clauses == nullptr && first != nullptr && first->is(Rules::assignmentChoice)) {
    if (const Assignment parts(*first); parts.ranges && parts.values.size() == 1) {
      return range_loop(&parts, parts.values[0], node.back(), exit);
    }
  }

  const size_t first_variable = locals_.entries().size();
  Node* start = clauses != nullptr && first != nullptr ? plain_statement(*first) : nullptr;
  const Syntax* test = clauses == nullptr               ? first
                       : (*clauses)[1].is(T::SEMICOLON) ? nullptr
                                                        : &(*clauses)[1];
  Node* goes_on = test != nullptr ? condition(*test) : nullptr;
  Node* advance = nullptr;
  if (clauses != nullptr && !clauses->back().is(T::SEMICOLON)) {
    const Locals::Block step_block(locals_);
    advance = plain_statement(clauses->back());
  }
  Node* body = loop_body(node.back(), exit);

  // Each pass has its own variable, which only a closure or a pointer can tell.
  std::vector<Node*> step;
  for (size_t i = first_variable; i < locals_.entries().size(); ++i) {
    if (ir::Variable* variable = locals_.entries()[i].symbol.variable; variable->boxed) {
      step.push_back(build_.declare(variable, owned({.node = build_.get(variable), .span = span})));
    }
  }
  step.push_back(advance);
  return build_.sequence(
      {start, build_.loop(goes_on, body, build_.sequence(step), span), build_.place(exit.leave)});
}

// Arrays and integers are counted through. Anything else is behind a cursor, which is a native
// object; where the subject's type is known, the compiler keeps only one of the two ways.
ir::Node* Lowering::range_loop(const Assignment* parts, const Syntax& subject, const Syntax& body,
                               const Exit& exit) {
  const Span span = span_of(subject);
  const Items targets = parts != nullptr ? parts->targets : Items();
  if (targets.size() > 2) {
    fail_syntax(span_of(targets[2]), "'range' gives at most two values");
  }
  Held held(build_);
  Node* over =
      held.hold(unless_among(Tag::kArray | Tag::kInt, value(subject).node, "range_subject", span));

  std::array<ir::Variable*, 2> variables{};
  std::vector<Node*> assignments;
  for (size_t i = 0; i < targets.size(); ++i) {
    if (targets[i].is(T::NAME) && targets[i].text() == "_") {
      continue;
    }
    if (parts->sign->is(T::ASSIGN)) {
      variables[i] = build_.local("");
      assignments.push_back(
          write(place(targets[i]), {.node = build_.get(variables[i]), .span = span}));
    } else if (const Symbol* symbol =
                   targets[i].is(T::NAME) ? introduce(targets[i].text()) : nullptr) {
      variables[i] = symbol->variable;
    } else {
      fail_syntax(span_of(targets[i]), "expected a new name here");
    }
  }
  const size_t changes_before = changes_;
  Node* code = loop_body(body, exit);
  const auto bind = [&](size_t which, Node* item) {
    return variables[which] == nullptr
               ? nullptr
               : build_.declare(variables[which], changes_ != changes_before
                                                      ? owned({.node = item, .span = span})
                                                      : item);
  };

  ir::Variable* pass = build_.local("");
  const bool pairs = targets.size() == 2;
  Node* next = helper("range_next", {over, build_.get(pass), build_.boolean(pairs)}, span);
  Node* by_cursor = build_.with(next, [&](ir::Variable* item) {
    return build_.sequence(
        {build_.if_else(build_.is(build_.get(item), Tag::kTuple), build_.go_to(exit.leave)),
         pairs ? bind(0, helper("range_key", {over}, span)) : nullptr,
         bind(pairs ? 1 : 0, build_.assume(build_.take(item), kSingleValue))});
  });
  Node* by_count = build_.sequence(
      {bind(0, build_.get(pass)), bind(1, build_.index(over, build_.get(pass), span))});
  Node* each = build_.sequence({build_.if_else(build_.is(over, Tag::kNative), by_cursor, by_count),
                                build_.sequence(assignments), code});
  Node* loop =
      build_.counted_loop(pass, build_.integer(0), helper("range_last", {over}, span), each, span);
  return build_.sequence({held.around(loop), build_.place(exit.leave)});
}

ir::Node* Lowering::case_test(const Syntax& clause, const Term& subject, bool of_types) {
  std::vector<Node*> tests;
  for (const Syntax& item : Items(&clause[1])) {
    const Span span = span_of(item);
    if (subject.node == nullptr) {
      tests.push_back(condition(item));
    } else if (!of_types || item.is(T::NIL)) {
      tests.push_back(binary(Operator::kEqual, subject, value(item), span).node);
    } else if (const Type* wanted = as_type(item)) {
      tests.push_back(has_type(subject.node, *wanted, span));
    } else {
      fail_syntax(span, "expected a type, since this switch is on '.(type)'");
    }
  }
  return tests.size() == 1 ? tests[0] : build_.any_of(tests);
}

// What the header leaves to compare with; no node if the cases are conditions.
Term Lowering::switch_subject(const Syntax* written, bool plain_cases, Held& held, bool& of_types) {
  if (written == nullptr) {
    return {};
  }
  const Syntax* name = nullptr;
  if (written->is(Rules::assignmentChoice)) {
    const Assignment parts(*written);
    if (!parts.sign->is(T::DEFINE) || parts.ranges || written->size() != 3 ||
        !parts.targets[0].is(T::NAME)) {
      fail_syntax(span_of(*written), "expected a value to switch on, or 'name := value'");
    }
    name = &parts.targets[0];
    written = &parts.values[0];
  }
  const size_t count = type_switch_subject(*written);
  of_types = count > 0;
  Term subject =
      of_types ? single(as_term(chain(*written, count), span_of(*written))) : value(*written);
  subject.node = name != nullptr ? declare(*name, owned(subject)) : subject.node;
  subject.node = plain_cases ? held.share(subject.node) : held.hold(subject.node);
  return subject;
}

ir::Node* Lowering::switch_statement(const Syntax& node, std::string_view label) {
  const Locals::Block outer(locals_);
  const Syntax& header = node[1];
  const Syntax* semicolon = header.find(T::SEMICOLON);
  Node* start =
      semicolon != nullptr && semicolon != header.begin() ? plain_statement(header[0]) : nullptr;
  const Locals::Block inner(locals_);
  Held held(build_);
  bool of_types = false;
  const Term subject =
      switch_subject(header.size() > 0 && &header.back() != semicolon ? &header.back() : nullptr,
                     has_plain_cases(node), held, of_types);

  // The tests choose a label, and the bodies follow in the order written.
  const Exit exit{label, build_.new_label(), nullptr};
  function_->exits.push_back(exit);
  std::vector<Node*> arms;
  std::vector<Node*> code{nullptr};
  ir::Label* otherwise = nullptr;
  for (const Syntax& clause : node) {
    if (!clause.is(Rules::clause)) {
      continue;
    }
    ir::Label* entry = build_.new_label();
    if (clause[0].is(T::CASE)) {
      arms.push_back(case_test(clause, subject, of_types));
      arms.push_back(build_.go_to(entry));
    } else if (std::exchange(otherwise, entry) != nullptr) {
      fail_syntax(span_of(clause[0]), "this switch already has a 'default'");
    }
    const Syntax* last = last_statement(clause.back());
    const bool falls = last != nullptr && last->is(Rules::jump) && (*last)[0].is(T::FALLTHROUGH) &&
                       (&clause)[1].is(Rules::clause);
    const Syntax* const outer_fallthrough = std::exchange(fallthrough_, falls ? last : nullptr);
    code.insert(code.end(), {build_.place_always(entry), scoped(clause.back()),
                             falls ? nullptr : build_.go_to(exit.leave)});
    fallthrough_ = outer_fallthrough;
  }
  function_->exits.pop_back();
  arms.push_back(build_.go_to(otherwise != nullptr ? otherwise : exit.leave));
  code[0] = held.around(arms.size() == 1 ? arms[0] : build_.if_chain(arms));
  code.push_back(build_.place(exit.leave));
  return build_.sequence({start, build_.sequence(code)});
}

}  // namespace polyscript::ego
