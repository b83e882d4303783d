// Statements and function bodies.
#include "frontends/pg0/lowering.h"
#include "generated/pg0_grammar.h"

namespace polyscript::pg0 {
namespace {

// Adds one to a counter for as long as it lives.
class Raised {
 public:
  explicit Raised(int& counter) : counter_(++counter) {}
  ~Raised() { --counter_; }

 private:
  int& counter_;
};

const SyntaxNode& first_token(const SyntaxNode& node) {
  const SyntaxNode* first = &node;
  while (!first->is_token()) {
    first = first->begin();
  }
  return *first;
}

}  // namespace

Lowering::Lowering(const ProgramContext& context, const File& file, Scopes::Globals& globals,
                   bool in_function)
    : context_(context),
      build_(context.build),
      file_(file),
      scopes_(build_, globals,
              context.sitting != nullptr && !file.directive.known() ? &context.sitting->variables
                                                                    : nullptr,
              file.strict, in_function),
      in_function_(in_function) {}

ir::Node* Lowering::top_level(bool ends_quietly, bool yields) {
  quiet_end_ = ends_quietly ? build_.new_label() : nullptr;
  const SyntaxNode& program = file_.parsed.tree.root;
  std::vector<Node*> steps;
  for (const SyntaxNode& item : program) {
    if (yields && &item == &program.back() && item.is(Rules::simple) &&
        item[0].is(Rules::assignments) && !item[0].back().is(Rules::assignmentExpr)) {
      steps.push_back(build_.statement(simple(item[0], /*wanted=*/true), span_of(item)));
      return build_.sequence(steps);
    }
    steps.push_back(item.is(Rules::definition) ? nullptr : statement(item));
  }
  steps.push_back(ends_quietly ? build_.place(quiet_end_) : nullptr);
  steps.push_back(build_.nil());
  return build_.sequence(steps);
}

// A default sees the parameters before it.
ir::Node* Lowering::function_body(const Definition& definition) {
  std::vector<Node*> steps;
  for (const SyntaxNode& parameter : *definition.syntax) {
    if (!parameter.is(Rules::parameter)) {
      continue;
    }
    const bool by_reference = parameter[0].is(Tokens::BIT_AND);
    const SyntaxNode& name = parameter[by_reference ? 1 : 0];
    ir::Variable* variable = build_.parameter(name.text());
    if (!by_reference && parameter.find(Tokens::ASSIGN) != nullptr) {
      const Raised uncertain(scopes_.uncertainty());
      Node* fallback = build_.set(variable, narrowed(whole_value(parameter.back(), false)));
      steps.push_back(build_.if_else(build_.is_set(variable), nullptr, fallback));
    }
    scopes_.add_parameter(name, variable, by_reference);
  }
  definition.function->required = definition.signature.required;
  steps.push_back(statements(definition.syntax->back()));
  steps.push_back(build_.integer(0));
  return build_.sequence(steps);
}

ir::Node* Lowering::statement(const SyntaxNode& node) {
  check_stack("this code", span_of(node));
  switch (node.kind()) {
    case Rules::block:
      return block(node);
    case Rules::ifStatement:
      return if_statement(node);
    case Rules::whileLoop:
      return build_.statement(while_loop(node), span_of(node));
    case Rules::forLoop:
      return build_.statement(for_loop(node), span_of(node));
    case Rules::switchStatement:
      return build_.statement(switch_statement(node), span_of(node));
    case Rules::simple:
      if (first_token(node).is(Tokens::STRING) && context_.sitting == nullptr) {
        fail_syntax(span_of(first_token(node)), "a statement cannot start with a string");
      }
      return build_.statement(simple(node[0]), span_of(node));
    default:
      return nullptr;
  }
}

ir::Node* Lowering::statements(const SyntaxNode& block) {
  std::vector<Node*> steps;
  for (const SyntaxNode& item : block) {
    steps.push_back(statement(item));
  }
  return build_.sequence(steps);
}

// `node` is a block, or the one bare statement of a `for`.
ir::Node* Lowering::block(const SyntaxNode& node) {
  scopes_.enter_block();
  return scopes_.leave_block(node.is(Rules::block) ? statements(node) : statement(node));
}

ir::Node* Lowering::simple(const SyntaxNode& node, bool wanted) {
  if (node.is(Rules::doLoop)) {
    return do_loop(node);
  }
  if (node.is(Rules::jump)) {
    return jump(node);
  }
  std::vector<Node*> steps;
  for (const SyntaxNode& item : node) {
    if (item.is(Rules::declaration)) {
      steps.push_back(declaration(item));
    } else if (wanted && &item == &node.back()) {
      // What print and its kin return is not worth an echo.
      const bool prints =
          item.is(Rules::callExpr) && (ascii_lower(item[0].text()).starts_with("print") ||
                                       equal_ignoring_case(item[0].text(), "error"));
      steps.insert(steps.end(), {value(item), prints ? build_.nil() : nullptr});
    } else if (!item.is(Tokens::COMMA) && !item.is(Tokens::VAR)) {
      steps.push_back(node.size() == 1                 ? effect(item)
                      : item.is(Rules::assignmentExpr) ? assignment(item, false)
                                                       : value(item));
    }
  }
  return with_queued_steps(build_.sequence(steps), wanted);
}

ir::Node* Lowering::declaration(const SyntaxNode& node) {
  Place place{.root = scopes_.declare(node[0]), .span = span_of(node[0])};
  return node.find(Tokens::ASSIGN) == nullptr
             ? place.root.creation
             : assign(std::move(place), nullptr, node.back(), false);
}

// The value of a condition, a label, a `return` or an `exit`, in which nothing may be assigned.
ir::Node* Lowering::whole_value(const SyntaxNode& node, bool as_condition) {
  may_assign_ = false;
  Node* result = as_condition ? condition(node) : value(node);
  may_assign_ = true;
  return with_queued_steps(result, true);
}

ir::Node* Lowering::uncertain_condition(const SyntaxNode& node) {
  const Raised uncertain(scopes_.uncertainty());
  return whole_value(node, true);
}

ir::Node* Lowering::jump(const SyntaxNode& node) {
  const Span span = span_of(node[0]);
  if (node[0].is(Tokens::BREAK) || node[0].is(Tokens::CONTINUE)) {
    ir::Label* label = node[0].is(Tokens::BREAK) ? break_label_ : continue_label_;
    if (label == nullptr) {
      fail_syntax(span, "'{}' is outside every loop", node[0].text());
    }
    return build_.go_to(label, span);
  }
  Node* result = node.size() > 1 ? narrowed(whole_value(node[1], false)) : nullptr;
  if (in_function_ && node[0].is(Tokens::RETURN)) {
    return build_.return_value(result != nullptr ? result : build_.integer(0));
  }
  if (quiet_end_ != nullptr) {
    return build_.sequence({result, build_.go_to(quiet_end_, span)});
  }
  return result != nullptr ? helper("exit", {result}, span) : helper("exit", {}, span);
}

ir::Node* Lowering::if_statement(const SyntaxNode& node) {
  std::vector<Node*> arms;
  for (const SyntaxNode& part : node) {
    if (part.is(Tokens::ELSE) && arms.size() % 2 == 1) {
      fail_syntax(span_of(part), "this 'if' already has its last 'else'");
    }
    if (part.is(Rules::condition)) {
      arms.push_back(build_.statement(
          arms.empty() ? whole_value(part[1], true) : uncertain_condition(part[1]), span_of(part)));
    } else if (part.is(Rules::block)) {
      arms.push_back(block(part));
    }
  }
  return build_.if_chain(arms);
}

ir::Node* Lowering::loop_body(const SyntaxNode& body, ir::Label* end) {
  ir::Label* next = build_.new_label();
  ir::Label* outer_break = std::exchange(break_label_, end);
  ir::Label* outer_continue = std::exchange(continue_label_, next);
  const Raised deeper(scopes_.loop_depth);
  Node* code = block(body);
  break_label_ = outer_break;
  continue_label_ = outer_continue;
  return build_.sequence({code, build_.place(next)});
}

// Headers belong to the surrounding block, and what they create is there for the body's later
// passes. So in all three loops they are lowered before the body.
ir::Node* Lowering::while_loop(const SyntaxNode& node) {
  ir::Label* end = build_.new_label();
  Node* test = uncertain_condition(node[1][1]);
  return build_.sequence({build_.loop(test, loop_body(node.back(), end), nullptr, span_of(node[0])),
                          build_.place(end)});
}

ir::Node* Lowering::do_loop(const SyntaxNode& node) {
  ir::Label* end = build_.new_label();
  Node* test = build_.statement(uncertain_condition(node[3][1]), span_of(node[3]));
  Node* pass = build_.sequence(
      {loop_body(node[1], end), build_.if_else(build_.negation(test), build_.go_to(end))});
  return build_.sequence(
      {build_.loop(nullptr, pass, nullptr, span_of(node[0])), build_.place(end)});
}

ir::Node* Lowering::for_loop(const SyntaxNode& node) {
  const SyntaxNode* part = node.begin() + 2;
  const auto next_part = [&part](grammar::Kind terminator) {
    const SyntaxNode* found = part->is(terminator) ? nullptr : part++;
    ++part;
    return found;
  };
  const SyntaxNode* first = next_part(Tokens::SEMICOLON);
  const SyntaxNode* second = next_part(Tokens::SEMICOLON);
  const SyntaxNode* third = next_part(Tokens::RPAREN);

  Node* start = first != nullptr ? simple(*first) : nullptr;
  Node* test = second != nullptr ? uncertain_condition(*second) : nullptr;
  Node* step = nullptr;
  if (third != nullptr) {
    const Raised uncertain(scopes_.uncertainty());
    step = simple(*third);
  }
  ir::Label* end = build_.new_label();
  return build_.sequence({start,
                          build_.loop(test, loop_body(node.back(), end), step, span_of(node[0])),
                          build_.place(end)});
}

// All the labels are tested first. Control may enter anywhere, so nothing in it is certain.
ir::Node* Lowering::switch_statement(const SyntaxNode& node) {
  return build_.with(whole_value(node[1][1], false), [&](ir::Variable* subject) {
    scopes_.enter_block();
    ++scopes_.uncertainty();
    ir::Label* end = build_.new_label();
    ir::Label* otherwise = end;
    std::vector<ir::Label*> labels;
    std::vector<Node*> tests;
    for (const SyntaxNode& item : node) {
      if (!item.is(Rules::caseLabel)) {
        continue;
      }
      ir::Label* label = labels.emplace_back(build_.new_label());
      if (item[0].is(Tokens::CASE)) {
        tests.push_back(binary(Operator::kEqual, build_.get(subject), whole_value(item[1], false),
                               span_of(item[0])));
        tests.push_back(build_.go_to(label));
      } else if (otherwise == end) {
        otherwise = label;
      }
    }
    tests.push_back(build_.go_to(otherwise));

    ir::Label* outer_break = std::exchange(break_label_, end);
    std::vector<Node*> steps{build_.if_chain(tests)};
    auto label = labels.begin();
    for (const SyntaxNode& item : node) {
      steps.push_back(item.is(Rules::caseLabel) ? build_.place(*label++) : statement(item));
    }
    break_label_ = outer_break;
    steps.push_back(build_.place(end));
    return scopes_.leave_block(build_.sequence(steps));
  });
}

}  // namespace polyscript::pg0
