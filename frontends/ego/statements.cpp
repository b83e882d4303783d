// Blocks, and the statements that neither loop nor assign.
#include "core/source/text.h"
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

bool is_separator(const SyntaxNode& node) {
  return is_one_of(node.kind(), Tokens::NEWLINE, Tokens::SEMICOLON);
}

bool is_expression(const SyntaxNode& node) {
  return node.is_token() || node.kind() >= Rules::expression ||
         (node.kind() >= Rules::arrayType && node.kind() <= Rules::interfaceType);
}

bool is_step(const SyntaxNode& node) {
  return node.is(Rules::postfixExpr) &&
         is_one_of(node.back().kind(), Tokens::INCREMENT, Tokens::DECREMENT);
}

bool is_dereferenced_step(const SyntaxNode& node) {
  return node.is(Rules::unaryExpr) && node[0].is(Tokens::STAR) && is_step(node[1]);
}

ScriptError not_a_statement(const SyntaxNode& node) {
  const bool compares = node.is(Rules::comparisonExpr) && node[1].is(Tokens::EQUAL);
  return ScriptError("this is a value, not a statement", span_of(node), ErrorKind::kSyntax)
      .with_note(compares ? "'=' assigns; '==' compares" : foreign_keyword_note(node));
}

bool may_be_error(const Type& type) {
  return type.kind == TypeKind::kInterface || type.kind == TypeKind::kPointer || type.declared;
}

}  // namespace

// If `yielding` is an expression, its value goes to `outcome`.
void Lowering::statements(const Syntax& list, std::vector<Node*>& code, const Syntax* yielding,
                          ir::Variable* outcome) {
  for (const Syntax& node : list) {
    if (is_separator(node)) {
      continue;
    }
    if (&node + 1 != list.end() && !is_separator((&node)[1])) {
      check_separation(source(), node, (&node)[1]);
    }
    if (&node == yielding && is_expression(node) && !is_step(node) && !is_dereferenced_step(node)) {
      const Term last = term(node);
      code.push_back(last.quiet ? last.node
                                : build_.set(outcome, unless_among(kSingleValue, last.node,
                                                                   "outcome", last.span)));
    } else if (!node.is(Rules::jump) || &node != fallthrough_) {
      code.push_back(statement(node));
    }
  }
}

// Null for one that has nothing to do at run time.
ir::Node* Lowering::statement(const Syntax& node) {
  check_stack("this statement", span_of(node));
  Node* code = plain_statement(node);
  return code == nullptr || node.is(Rules::block) ? code : build_.statement(code, span_of(node));
}

ir::Node* Lowering::plain_statement(const Syntax& node) {
  const Span span = span_of(node);
  std::vector<Node*> code;
  switch (node.kind()) {
    case Rules::assignmentChoice:
      return assignment(node);
    case Rules::block:
      return scoped(node);
    case Rules::ifStatement:
      return if_statement(node);
    case Rules::forStatement:
      return for_statement(node, "");
    case Rules::switchStatement:
      return switch_statement(node, "");
    case Rules::labelled:
      return node[2].is(Rules::forStatement) ? for_statement(node[2], node[0].text())
                                             : switch_statement(node[2], node[0].text());
    case Rules::jump:
      return jump(node);
    case Rules::returnStatement:
      return return_statement(node);
    case Rules::tryStatement:
      return try_statement(node);
    case Rules::throwStatement:
      return helper("throw_value", {value(node[1]).node}, span);
    case Rules::deferStatement:
      return defer_statement(node);
    case Rules::goStatement:
      return go_statement(node);
    case Rules::printStatement:
      for (const Syntax& item : Items(node.find(Rules::expressions))) {
        code.push_back(value(item).node);
      }
      ++changes_;
      return helper("print_values", code, span);
    case Rules::variables:
      for (const Syntax& item : node) {
        code.push_back(item.is_token() ? nullptr : variable_item(item));
      }
      return build_.sequence(code);
    case Rules::constants:
      return constants(node);
    case Rules::directive:
      return directive(node);
    case Rules::definition:
      return definition(node);
    case Rules::types:
    case Rules::functionDeclaration:
    case Rules::imports:
    case Rules::packageClause:
      inner_declaration(node);
      return nullptr;
    default:
      return expression_statement(node);
  }
}

// Those of the top level have been dealt with before its first statement.
void Lowering::inner_declaration(const Syntax& node) {
  if (locals_.at_top_level()) {
    return;
  }
  if (node.is(Rules::functionDeclaration)) {
    return nested_function(node);
  }
  for (const Syntax& item : node) {
    if (item.is(Rules::importItem)) {
      import(item);
    } else if (item.is(Rules::typeItem)) {
      announce_type(item);
    }
  }
  for (const Syntax& item : node) {
    if (item.is(Rules::typeItem)) {
      resolve(*locals_.find_in_block(item[0].text()));
    }
  }
}

// A block, a list of statements or a single one, in a scope of its own.
ir::Node* Lowering::scoped(const Syntax& node) {
  const Locals::Block block(locals_);
  const Typing outer_typing = typing_;
  std::vector<Node*> code;
  if (node.is(Rules::block) || node.is(Rules::statements)) {
    statements(node.is(Rules::block) ? node[1] : node, code);
  } else {
    code.push_back(statement(node));
  }
  typing_ = outer_typing;
  return build_.sequence(code);
}

ir::Node* Lowering::expression_statement(const Syntax& written) {
  const Syntax& node = without_parentheses(written);
  const Span span = span_of(node);
  if (is_step(node)) {
    return step(place(node, node.size() - 1), node.back(), false);
  }
  // As in Go, `*p++` changes what p points to.
  if (is_dereferenced_step(node)) {
    Node* pointer = as_term(chain(node[1], node[1].size() - 1), span).node;
    return step({.kind = Place::Kind::kPointee, .span = span, .object = pointer}, node[1].back(),
                false);
  }
  const bool is_call = last_suffix(node, Rules::arguments) != nullptr;
  const bool acts = node.is(Rules::unaryExpr) && is_one_of(node[0].kind(), T::ARROW, T::QUESTION);
  if (!is_call && !acts && role_ != Role::kInteractive) {
    throw not_a_statement(node);
  }
  const Term result = term(node);
  const bool never_an_error =
      result.routine != nullptr &&
      (result.routine->results.empty() || !may_be_error(*result.routine->results.back().type));
  if (!is_call || result.quiet || never_an_error) {
    return result.node;
  }
  return unless_among(kScalarTypes | Tag::kNil | Tag::kArray | Tag::kMap | Tag::kFunction,
                      result.node, "raise_if_error", span);
}

// The names that a condition's first part declares reach every later arm.
ir::Node* Lowering::if_statement(const Syntax& node) {
  std::deque<Locals::Block> blocks;
  std::vector<Node*> arms;
  for (size_t i = 0; i < node.size(); i += 3) {
    if (node[i].is(T::ELSE)) {
      arms.push_back(scoped(node[i + 1]));
      break;
    }
    const Syntax& header = node[i + 1];
    Node* first = nullptr;
    if (header.find(T::SEMICOLON) != nullptr) {
      blocks.emplace_back(locals_);
      first = plain_statement(header[0]);
    }
    Node* test = condition(header[first != nullptr ? 2 : 0]);
    arms.push_back(first != nullptr
                       ? build_.condition(build_.sequence({first, test}), span_of(header))
                       : test);
    arms.push_back(scoped(node[i + 2]));
  }
  while (!blocks.empty()) {
    blocks.pop_back();
  }
  return build_.if_chain(arms);
}

ir::Node* Lowering::try_statement(const Syntax& node) {
  Node* body = scoped(node[1]);
  ir::Variable* failure = build_.temporary();
  if (node.size() == 2) {
    return build_.try_catch(body, failure, nullptr);
  }
  const Locals::Block block(locals_);
  ir::Variable* error = introduce("_error_")->variable;
  const Syntax* name = node.find(T::NAME);
  Symbol* own = name != nullptr ? introduce(name->text()) : nullptr;
  Node* handler = scoped(node.back());
  Node* naming =
      own != nullptr && own->variable->mentions > 0 ? initialise(*own, build_.get(error)) : nullptr;
  Node* catching =
      error->mentions > 0
          ? build_.declare(error, helper("caught", {build_.get(failure)}, span_of(node[2])))
          : nullptr;
  return build_.try_catch(body, failure, build_.sequence({catching, naming, handler}));
}

ir::Node* Lowering::jump(const Syntax& node) {
  const Span span = span_of(node);
  if (node[0].is(T::FALLTHROUGH)) {
    fail_syntax(span, "'fallthrough' can only end a case that another follows");
  }
  const bool leaves = node[0].is(T::BREAK);
  for (auto exit = function_->exits.rbegin(); exit != function_->exits.rend(); ++exit) {
    ir::Label* target = leaves ? exit->leave : exit->next;
    if (target != nullptr && (node.size() == 1 || exit->label == node[1].text())) {
      return build_.go_to(target, span);
    }
  }
  if (node.size() > 1) {
    fail_syntax(span_of(node[1]), "no loop around this has the label '{}'", node[1].text());
  }
  fail_syntax(span, "'{}' is not inside a loop{}", node[0].text(), leaves ? " or a switch" : "");
}

Typing Lowering::typing_of(const Syntax& directive) const {
  const std::string_view mode =
      directive.size() > 1 ? trim(source().text(span_of(directive[1])), "\"") : "";
  if (mode == "strict" || mode == "static") {
    return Typing::kStrict;
  }
  if (mode != "dynamic" && mode != "relaxed") {
    fail_syntax(span_of(directive), "@type needs dynamic, relaxed, strict or static");
  }
  return mode == "dynamic" ? Typing::kDynamic : Typing::kRelaxed;
}

ir::Node* Lowering::directive(const Syntax& node) {
  const std::string_view name = node[0].text();
  const Span span = span_of(node);
  const Items items(node.find(Rules::expressions));
  if (name == "@type") {
    typing_ = typing_of(node);
    return nullptr;
  }
  if (name == "@fail") {
    return items.empty() ? helper("fail_test", {}, span)
                         : helper("fail_test", {value(items[0]).node}, span);
  }
  if (name == "@test" || name == "@pass") {
    if (context_.role != Role::kTest) {
      fail_syntax(span, "{} belongs in a test: run this file with --test", name);
    }
    return nullptr;
  }
  if (name != "@error" && name != "@assert") {
    throw ScriptError(fmt::format("unknown directive '{}'", name), span_of(node[0]),
                      ErrorKind::kSyntax)
        .with_note("there are @assert, @error, @fail, @global, @pass, @template, @test and @type");
  }
  if (items.empty()) {
    fail_syntax(span, "expected a value after {}", name);
  }
  if (name == "@error") {
    return helper("throw_value", {value(items[0]).node}, span);
  }
  // T.Equal and its kin say what is wrong in a second result.
  Node* claim = unless_among(kSingleValue, term(items[0]).node, "outcome", span);
  Node* message =
      items.size() > 1 ? value(items[1]).node : build_.string(source().text(span_of(items[0])));
  return build_.if_else(build_.condition(claim, span), nullptr,
                        helper("assertion_failed", {message}, span));
}

// @global and @template.
ir::Node* Lowering::definition(const Syntax& node) {
  const bool has_value = node.size() > 2 && !node.back().is(T::ASSIGN);
  Node* content = has_value ? owned(term(node.back())) : build_.string("");
  if (node[0].is(T::TEMPLATE)) {
    return declare(node[1], content);
  }
  return initialise(*context_.session.everywhere.find(node[1].text()), content);
}

}  // namespace polyscript::ego
