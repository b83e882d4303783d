// Literals, calls, operators and output.
#include "frontends/ega/lowering.h"

#include <algorithm>
#include <charconv>
#include <optional>

#include "core/engine/engine.h"
#include "generated/ega_grammar.h"

namespace polyscript::ega {
namespace {

// A literal keeps its low 32 bits; one that 63 bits cannot hold is -1.
Value integer_literal(std::string_view digits) {
  int64_t value = -1;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return Value::int32(value);
}

std::string string_literal(std::string_view quoted) {
  std::string text;
  for (size_t i = 1; i + 1 < quoted.size(); i += quoted[i] == '"' ? 2 : 1) {
    text += quoted[i];
  }
  return text;
}

std::optional<Operator> operator_named(std::string_view name) {
  constexpr std::pair<std::string_view, Operator> kOperators[] = {
      {"plus", Operator::kAdd},
      {"minus", Operator::kSubtract},
      {"mul", Operator::kMultiply},
      {"div", Operator::kDivide},
      {"mod", Operator::kRemainder},
      {"bitand", Operator::kBitAnd},
      {"bitor", Operator::kBitOr},
      {"xor", Operator::kBitXor},
      {"compl", Operator::kBitNot},
      {"equal", Operator::kEqual},
      {"not_equal", Operator::kNotEqual},
      {"less", Operator::kLess},
      {"less_equal", Operator::kLessEqual},
      {"greater", Operator::kGreater},
      {"greater_equal", Operator::kGreaterEqual}};
  for (const auto& [known, op] : kOperators) {
    if (known == name) {
      return op;
    }
  }
  return std::nullopt;
}

}  // namespace

Lowering::Form Lowering::form_named(std::string_view name) {
  static constexpr std::pair<std::string_view, Form> kForms[] = {
      {"set", &Lowering::set},
      {"at", &Lowering::at},
      {"if", &Lowering::choice},
      {"for", &Lowering::for_loop},
      {"foreach", &Lowering::foreach_loop},
      {"while", &Lowering::while_loop},
      {"do", &Lowering::do_form},
      {"break", &Lowering::break_form},
      {"define", &Lowering::define},
      {"and", &Lowering::conjunction},
      {"or", &Lowering::disjunction},
      {"not", &Lowering::negation},
      {"print", &Lowering::output<false, false>},
      {"println", &Lowering::output<false, true>},
      {"dump", &Lowering::output<true, false>},
      {"dumpln", &Lowering::output<true, true>}};
  const auto* found = std::find_if(std::begin(kForms), std::end(kForms),
                                   [&](const auto& form) { return form.first == name; });
  return found == std::end(kForms) ? nullptr : found->second;
}

void Lowering::lower_program(const SyntaxNode& program, Purpose purpose) {
  survey(program);
  const bool has_result = purpose != Purpose::kModule;
  const SyntaxNode* last =
      program.end() - (program.size() > 0 && program.back().is(Tokens::SEMICOLON) ? 2 : 1);
  std::vector<Node*> statements;
  for (const SyntaxNode& item : program) {
    if (!item.is(Tokens::SEMICOLON)) {
      statements.push_back(
          build_.statement(lower(item, has_result && &item == last), span_of(item)));
    }
  }
  if (has_result && purpose != Purpose::kInteractive && !statements.empty()) {
    statements.back() =
        build_.call(language_.helper("show result"), {statements.back()}, span_of(*last));
  }
  build_.program().main().body = build_.sequence(statements);
}

// Finds the names that are defined as macros, and whether anything breaks.
void Lowering::survey(const SyntaxNode& node) {
  check_stack("this code", span_of(node));
  if (node.is(Rules::call)) {
    const std::string_view name = node[0].text();
    const CallSyntax call{node[1]};
    program_breaks_ |= name == "break";
    if ((name == "define" || name == ":=") && call.size() == 2 && call[0].is(Tokens::NAME)) {
      ++macros_[call[0].text()].definitions;
    }
  }
  for (const SyntaxNode& child : node) {
    if (!child.is_token()) {
      survey(child);
    }
  }
}

ir::Node* Lowering::lower(const SyntaxNode& node, bool wanted) {
  check_stack("this code", span_of(node));
  switch (node.kind()) {
    case Tokens::INTEGER:
      return build_.constant(integer_literal(node.text()));
    case Tokens::STRING:
      return build_.string(string_literal(node.text()));
    case Tokens::NAME:
      return read(node);
    case Rules::array:
      return array(node);
    case Rules::list:
      return group({node, span_of(node[0]), wanted});
    default:
      return call(node, wanted);
  }
}

ir::Node* Lowering::ensure(Node* value, TypeSet types, Span span) {
  return build_.ensure(value, types, language_.helper("reject"), span,
                       {build_.integer(types.bits())});
}

ir::Node* Lowering::array(const SyntaxNode& node) {
  const Span span = span_of(node[0]);
  std::vector<Node*> items;
  for (size_t i = 1; i + 1 < node.size(); ++i) {
    if (!node[i].is(Tokens::COMMA)) {
      Node* item = lower(node[i]);
      items.push_back(item->op == ir::Op::kConstant && !item->constant->is_nil()
                          ? item
                          : ensure(item, kValueTypes, span));
    }
  }
  return build_.array(items, span);
}

ir::Node* Lowering::group(const CallSyntax& items) {
  std::vector<Node*> steps;
  for (size_t i = 0; i < items.size(); ++i) {
    steps.push_back(build_.statement(lower(items[i], items.wanted && i + 1 == items.size()),
                                     span_of(items[i])));
  }
  return build_.sequence(steps);
}

ir::Node* Lowering::call(const SyntaxNode& node, bool wanted) {
  const CallSyntax call{node[1], span_of(node[0]), wanted};
  const Builtin* builtin = language_.find(node[0].text());
  if (builtin == nullptr) {
    return build_.call_external(
        *language_.engine().find_external(node[0].text()), call.size(),
        [&](size_t i) { return lower(call[i]); }, call.span);
  }
  const bool counted_right = builtin->arity.allows(call.size());
  if (builtin->run == nullptr && counted_right) {
    const Form form = form_named(builtin->name);
    return form != nullptr ? (this->*form)(call) : arithmetic(*operator_named(builtin->name), call);
  }
  std::vector<Node*> arguments(call.size());
  for (size_t i = 0; counted_right && i < call.size(); ++i) {
    arguments[i] = lower(call[i]);
  }
  return build_.call(*builtin, arguments, call.span);
}

ir::Node* Lowering::arithmetic(Operator op, const CallSyntax& call) {
  Node* first = lower(call[0]);
  if (call.size() == 1) {
    return op == Operator::kAdd
               ? ensure(first, Tag::kInt, call.span)
               : build_.unary({op == Operator::kSubtract ? Operator::kNegate : op, Numbers::kInt32},
                              first, call.span);
  }
  ir::Chain chain(build_, first);
  for (size_t i = 1; i < call.size(); ++i) {
    chain.extend(build_.binary({op, Numbers::kInt32}, chain.value(), lower(call[i]), call.span));
  }
  return is_comparison(op) ? as_integer(chain.finish()) : chain.finish();
}

ir::Node* Lowering::condition(const CallSyntax& call, size_t position) {
  return build_.condition(lower(call[position]), call.span);
}

ir::Node* Lowering::as_integer(Node* condition) {
  return build_.if_else(condition, build_.integer(1), build_.integer(0));
}

std::vector<ir::Node*> Lowering::conditions(const CallSyntax& call) {
  std::vector<Node*> all(call.size());
  for (size_t i = 0; i < call.size(); ++i) {
    all[i] = condition(call, i);
  }
  return all;
}

ir::Node* Lowering::negation(const CallSyntax& call) {
  return as_integer(build_.negation(condition(call, 0)));
}

ir::Node* Lowering::conjunction(const CallSyntax& call) {
  return as_integer(build_.all_of(conditions(call)));
}

ir::Node* Lowering::disjunction(const CallSyntax& call) {
  return as_integer(build_.any_of(conditions(call)));
}

// Each argument is written before the next is evaluated.
ir::Node* Lowering::output(const CallSyntax& call, bool dumps, bool ends_line) {
  const Builtin& write = language_.helper("write");
  std::vector<Node*> steps;
  for (size_t i = 0; i < call.size(); ++i) {
    Node* value = lower(call[i]);
    steps.push_back(dumps ? build_.call(language_.helper("write dump"),
                                        {value, build_.string(i == 0 ? "" : ", ")}, call.span)
                          : build_.call(write, {value}, call.span));
  }
  if (ends_line) {
    steps.push_back(build_.call(write, {build_.string("\n")}, call.span));
  }
  return build_.sequence(steps);
}

}  // namespace polyscript::ega
