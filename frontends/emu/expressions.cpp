// Operators, literals, arguments and `&` insertions.
#include <algorithm>
#include <charconv>

#include "core/engine/engine.h"
#include "core/source/text.h"
#include "frontends/emu/lowering.h"

namespace polyscript::emu {
namespace {

Operator operator_of(const SyntaxNode& token) {
  switch (token.kind()) {
    case Tokens::PLUS:
      return Operator::kAdd;
    case Tokens::MINUS:
      return Operator::kSubtract;
    case Tokens::TIMES:
      return Operator::kMultiply;
    case Tokens::DIVIDE:
      return Operator::kDivide;
    case Tokens::BIT_AND:
      return Operator::kBitAnd;
    case Tokens::BIT_OR:
      return Operator::kBitOr;
    case Tokens::BIT_XOR:
      return Operator::kBitXor;
    case Tokens::EQ:
      return Operator::kEqual;
    case Tokens::NE:
      return Operator::kNotEqual;
    case Tokens::LT:
      return Operator::kLess;
    case Tokens::LE:
      return Operator::kLessEqual;
    case Tokens::GT:
      return Operator::kGreater;
    default:
      return Operator::kGreaterEqual;
  }
}

// Brackets around anything but a call or a lone name, which may be one.
bool only_groups(const SyntaxNode& node) {
  return node.is(Rules::group) && node.size() == 3 && !node[1].is(Tokens::NAME);
}

}  // namespace

Lowering::Node* Lowering::value(const SyntaxNode& node) {
  check_stack("this expression", span_of(node));
  switch (node.kind()) {
    case Tokens::NUMBER:
      return number(node.text());
    case Tokens::STRING:
      return build_.string(string_value(node.text()));
    case Tokens::ARGUMENT:
    case Tokens::ARGUMENT_COUNT:
      return argument(node.text(), blame(node));
    case Tokens::NAME:
      return variable(node.text(), blame(node));
    case Rules::elementExpr:
      return element(node[0].text(), subscript(value(node[1][1]), blame(node[1][1])), blame(node));
    case Rules::group:
      return only_groups(node)          ? value(node[1])
             : node[1].is(Tokens::NAME) ? variable_or_call(node[1], true)
                                        : call_for_value(node[1], &node[2]);
    case Rules::signedExpr:
      return signed_value(node);
    case Rules::expression:
    case Rules::comparisonExpr:
      return one_or_zero(condition(node));
    default:
      return operations(node);
  }
}

Lowering::Node* Lowering::condition(const SyntaxNode& node) {
  check_stack("this expression", span_of(node));
  return only_groups(node)                ? condition(node[1])
         : node.is(Rules::expression)     ? logical(node)
         : node.is(Rules::comparisonExpr) ? operations(node)
                                          : build_.condition(value(node), blame(node));
}

// They group to the right, so each operand either settles the whole or hands on to the next.
Lowering::Node* Lowering::logical(const SyntaxNode& node) {
  std::vector<Node*> tests;
  for (size_t i = 0; i < node.size(); i += 2) {
    tests.push_back(condition(node[i]));
  }
  if (node.find(Tokens::OR) == nullptr || node.find(Tokens::AND) == nullptr) {
    return node[1].is(Tokens::AND) ? build_.all_of(tests) : build_.any_of(tests);
  }
  std::vector<Node*> arms;
  for (size_t i = 0; i + 1 < tests.size(); ++i) {
    const bool settles_when = node[2 * i + 1].is(Tokens::OR);
    arms.push_back(settles_when ? tests[i] : build_.negation(tests[i]));
    arms.push_back(build_.boolean(settles_when));
  }
  arms.push_back(tests.back());
  return build_.if_chain(arms);
}

// One level of operators that group to the left. Comparisons yield a condition.
Lowering::Node* Lowering::operations(const SyntaxNode& node) {
  ir::Chain chain(build_, value(node[0]));
  for (size_t i = 1; i < node.size(); i += 2) {
    const Operator op = operator_of(node[i]);
    Node* link =
        build_.binary({op, Numbers::kInt32}, chain.value(), value(node[i + 1]), blame(node[i]));
    chain.extend(is_comparison(op) && i + 2 < node.size() ? one_or_zero(link) : link);
  }
  return chain.finish();
}

Lowering::Node* Lowering::signed_value(const SyntaxNode& node) {
  const auto minuses =
      std::count_if(node.begin(), node.end(), [](auto& sign) { return sign.is(Tokens::MINUS); });
  Node* operand = value(node.back());
  return minuses % 2 == 1
             ? build_.unary({Operator::kNegate, Numbers::kInt32}, operand, blame(node))
             : build_.ensure(operand, kScalars - Tag::kString, helper("to real"), blame(node));
}

Lowering::Node* Lowering::number(std::string_view digits) {
  int32_t whole = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), whole);
  if (error == std::errc() && end == digits.end()) {
    return build_.integer(whole);
  }
  // Any other literal means what `toval` makes of it.
  Value text = Value::string(digits);
  Call call(language_.engine().vm(), helper("toval"), &text, 1);
  return build_.constant(call.builtin().run(call));
}

Lowering::Node* Lowering::subscript(Node* key, Span span) {
  return build_.ensure(key, Tag::kInt, helper("to subscript"), span);
}

Lowering::Node* Lowering::one_or_zero(Node* test) {
  return build_.if_else(test, build_.integer(1), build_.integer(0));
}

Lowering::Node* Lowering::zero(Tag type) {
  return type == Tag::kString ? build_.string("")
         : type == Tag::kReal ? build_.real(0)
                              : build_.constant(Value::integer(0, type));
}

Lowering::Node* Lowering::convert(Node* value, Tag type, Span span) {
  if (value->op == ir::Op::kConstant && value->constant->is(type)) {
    return value;
  }
  if (value->op == ir::Op::kConstant && value->constant->is_int() && type == Tag::kReal) {
    return build_.real(value->constant->as_number());
  }
  const std::string_view name = type == Tag::kInt      ? "to int"
                                : type == Tag::kUInt32 ? "to uint"
                                : type == Tag::kReal   ? "to real"
                                                       : "to str";
  return build_.ensure(value, type, helper(name), span);
}

// "$#", or "$0" and so on.
Lowering::Node* Lowering::argument(std::string_view name, Span span) {
  ir::Variable* list = body_->argument_list;
  if (name == "$#") {
    return !body_->is_function ? build_.integer(0)
           : list != nullptr   ? build_.call(helper("list length"), {build_.get(list)}, span)
                               : build_.get(body_->argument_count);
  }
  const size_t position = argument_number(name);
  const auto missing = [&] {
    return build_.call(helper("missing argument"), {build_.nil(), build_.string(name)}, span);
  };
  if (list != nullptr) {
    Node* given =
        build_.index(build_.get(list), build_.integer(static_cast<int64_t>(position)), span);
    return build_.ensure(given, kScalars, helper("missing argument"), span, {build_.string(name)});
  }
  if (!body_->is_function) {
    return missing();
  }
  ir::Variable* given = body_->arguments[position];
  return build_.if_else(build_.is(build_.get(given), kScalars),
                        build_.assume(build_.get(given), kScalars), missing());
}

void Lowering::add_insertions(const SyntaxNode& literal, std::vector<Node*>& parts) {
  for (const Piece& piece : split_insertions(literal.text())) {
    if (!piece.text.empty()) {
      parts.push_back(build_.string(piece.text));
    }
    if (!piece.name.empty()) {
      parts.push_back(insertion(piece, blame(literal)));
    }
  }
}

// What names no visible variable stays as written, and so do brackets after one that is no array.
Lowering::Node* Lowering::insertion(const Piece& piece, Span span) {
  const std::string& name = piece.name;
  if (name.starts_with('$')) {
    return argument(name, span);
  }
  const std::string brackets = piece.subscript.empty() ? "" : "[" + piece.subscript + "]";
  const auto with_brackets = [&](Node* scalar) {
    return brackets.empty() ? scalar
                            : build_.binary({Operator::kAdd, Numbers::kInt32}, scalar,
                                            build_.string(brackets), span);
  };
  if (Node* fixed = predefined(name, span)) {
    return with_brackets(fixed);
  }
  const auto insert = [&](const Place& place) {
    Node* scalar = with_brackets(scalar_in(place, span));
    if (brackets.empty() || (place.exact && place.kinds.elements.empty())) {
      return scalar;
    }
    Node* key =
        is_digit(piece.subscript[0]) ? number(piece.subscript) : variable(piece.subscript, span);
    Node* item = build_.index(content(place, span), subscript(key, span), span);
    return build_.if_else(build_.is(content(place, span), Tag::kArray),
                          build_.assume(item, kScalars), scalar);
  };
  return choose(candidates(name), name, span, insert, build_.string("&" + name + brackets));
}

}  // namespace polyscript::emu
