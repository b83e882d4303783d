// Blocks, loops and jumps.
#include <algorithm>

#include "frontends/emu/lowering.h"

namespace polyscript::emu {
namespace {

// Longer text is printed from the source, and never copied.
constexpr size_t kMaxCopiedText = 1024;

// The name that a `label` statement places, or null.
const SyntaxNode* label_in(const SyntaxNode& statement) {
  const bool places = statement.is(Rules::simple) && statement[0][0].is(Tokens::LABEL);
  return places ? &statement[0][1] : nullptr;
}

}  // namespace

Lowering::Node* Lowering::block(const SyntaxNode& statements) {
  check_stack("this block", span_of(statements));
  for (const SyntaxNode& node : statements) {
    if (const SyntaxNode* name = label_in(node)) {
      body_->reachable_labels.emplace(name->text(), build_.new_label());
    }
  }
  const size_t certain_on_entry = body_->certain_order.size();
  std::vector<Node*> steps;
  for (const SyntaxNode& node : statements) {
    if (const SyntaxNode* name = label_in(node)) {
      forget_certain_from(certain_on_entry);
      steps.push_back(build_.place_always(body_->reachable_labels.at(name->text())));
    } else if (Node* step = statement(node)) {
      steps.push_back(step);
    }
  }
  for (const SyntaxNode& node : statements) {
    if (const SyntaxNode* name = label_in(node)) {
      body_->reachable_labels.erase(name->text());
    }
  }
  return steps.empty() ? build_.nil() : build_.sequence(steps);
}

void Lowering::forget_certain_from(size_t count) {
  for (; body_->certain_order.size() > count; body_->certain_order.pop_back()) {
    body_->certain.erase(body_->certain_order.back());
  }
}

// Null for one that does nothing where it stands.
Lowering::Node* Lowering::statement(const SyntaxNode& node) {
  switch (node.kind()) {
    case Tokens::TEXT:
      return build_.statement(text(node), {node.first(), node.first() + 1});
    case Rules::simple:
      start_line(node, node[0]);
      return build_.statement(simple_statement(node[0]), line_);
    case Rules::ifBlock:
      return if_block(node);
    case Rules::whileLoop:
      return while_loop(node);
    case Rules::forLoop:
      return for_loop(node);
    case Rules::function:
      lower_function(functions_.at(node[1].text()));
      return nullptr;
    case Rules::returnLine:
      if (!body_->is_function) {
        fail_syntax(span_of(node[0]), "this 'return' has no 'func' to close");
      }
      start_line(node, node[node.size() - 2]);
      return build_.statement(leave_function(node), line_);
    default:
      return nullptr;
  }
}

// Also the first and last parts of a `for`.
Lowering::Node* Lowering::simple_statement(const SyntaxNode& node) {
  switch (node[0].kind()) {
    case Rules::type:
      return declaration(node);
    case Tokens::RETNOW:
      return leave_function(node);
    case Tokens::BREAK:
    case Tokens::CONTINUE:
      return leave_loop(node);
    case Tokens::GOTO:
      return go_to(node[1]);
    default:
      return node.back().is(Rules::assignment) ? assignment(node[0], node[1])
                                               : call(node[0], node.find(Rules::arguments));
  }
}

Lowering::Node* Lowering::text(const SyntaxNode& token) {
  const Span start{token.first(), token.first() + 1};
  if (token.text().size() <= kMaxCopiedText) {
    return build_.call(helper("print"), {build_.string(token.text())}, start);
  }
  return build_.call(helper("echo source"),
                     {build_.integer(token.first()), build_.integer(token.last())}, start);
}

Lowering::Node* Lowering::if_block(const SyntaxNode& node) {
  const size_t certain_before = body_->certain_order.size();
  std::vector<Node*> arms;
  for (size_t i = 1; i < node.size(); i += 2) {
    const SyntaxNode& arm = node[i];
    if (arm.is(Rules::arm)) {
      start_line(node[i - 1], arm[0]);
      arms.push_back(build_.statement(condition(arm[0]), line_));
    }
    arms.push_back(block(arm.is(Rules::arm) ? arm[2] : arm));
    forget_certain_from(certain_before);
  }
  return build_.if_chain(arms);
}

Lowering::Node* Lowering::while_loop(const SyntaxNode& node) {
  const SyntaxNode& arm = node[1];
  start_line(node, arm[0]);
  const Span line = line_;
  return build_.statement(loop(condition(arm[0]), arm[2], nullptr, line), line);
}

Lowering::Node* Lowering::for_loop(const SyntaxNode& node) {
  start_line(node, node[5]);
  const Span line = line_;
  Node* start = simple_statement(node[1]);
  Node* test = condition(node[3]);
  Node* step = simple_statement(node[5]);
  return build_.statement(build_.sequence({start, loop(test, node[7], step, line)}), line);
}

Lowering::Node* Lowering::loop(Node* test, const SyntaxNode& statements, Node* step, Span span) {
  const size_t certain_before = body_->certain_order.size();
  const Loop labels = body_->loops.emplace_back(Loop{build_.new_label(), build_.new_label()});
  Node* pass = build_.sequence({block(statements), build_.place(labels.next)});
  body_->loops.pop_back();
  forget_certain_from(certain_before);
  return build_.sequence({build_.loop(test, pass, step, span), build_.place(labels.after)});
}

// Too many levels mean the outermost loop, and fewer than one do nothing.
Lowering::Node* Lowering::leave_loop(const SyntaxNode& node) {
  const Span span = blame(node[0]);
  Node* levels = node.size() > 1 ? convert(value(node[1]), Tag::kInt, span) : build_.integer(1);
  const auto depth = static_cast<int64_t>(body_->loops.size());
  if (depth == 0) {
    const std::string message =
        fmt::format("this '{}' is not inside a loop, so it does nothing", node[0].text());
    build_.program().advice.emplace_back(message, span);
    return build_.sequence(
        {levels, build_.call(helper("give warning"), {build_.string(message)}, span)});
  }
  const auto jump = [&](int64_t level) {
    const Loop& target = body_->loops[depth - level];
    return build_.go_to(node[0].is(Tokens::BREAK) ? target.after : target.next, span);
  };
  if (levels->op == ir::Op::kConstant) {
    const int64_t level = std::min(levels->constant->as_int(), depth);
    return level >= 1 ? jump(level) : build_.nil();
  }
  return build_.with(levels, [&](ir::Variable* wanted) {
    std::vector<Node*> arms;
    for (int64_t level = depth; level >= 1; --level) {
      arms.push_back(build_.binary({Operator::kGreaterEqual, Numbers::kInt32}, build_.get(wanted),
                                   build_.integer(level), span));
      arms.push_back(jump(level));
    }
    return build_.if_chain(arms);
  });
}

// `retnow [e]`, or `return [e]` with its line end.
Lowering::Node* Lowering::leave_function(const SyntaxNode& node) {
  const bool has_value = node.size() > (node.is(Rules::returnLine) ? 2 : 1);
  Node* result = has_value ? value(node[1]) : build_.integer(0);
  if (!body_->is_function) {
    return build_.sequence(
        {result, fail_at(blame(node[0]), "'retnow' has no function to return from")});
  }
  return build_.return_value(result);
}

Lowering::Node* Lowering::go_to(const SyntaxNode& name) {
  const auto label = body_->reachable_labels.find(name.text());
  if (label != body_->reachable_labels.end()) {
    return build_.go_to(label->second, line_);
  }
  if (body_->usage->labels.contains(name.text())) {
    fail_syntax(line_, "the label '{}' is inside a block, which this 'goto' cannot enter",
                name.text());
  }
  Suggestion suggestion(name.text());
  for (const std::string_view known : body_->usage->labels) {
    suggestion.consider(known);
  }
  throw ScriptError(fmt::format("there is no label '{}' {}", name.text(),
                                body_->usage->definition != nullptr ? "in this function"
                                                                    : "at this file's top level"),
                    line_, ErrorKind::kSyntax)
      .with_note(suggestion.note());
}

}  // namespace polyscript::emu
