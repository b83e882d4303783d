// Operands and operators.
#include "core/values/arithmetic.h"
#include "core/vm/semantics.h"
#include "frontends/ego/literals.h"
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

constexpr size_t kMaxFoldedBytes = 4096;

Operator operator_of(const SyntaxNode& sign) {
  static constexpr std::pair<grammar::Kind, Operator> kOperators[] = {
      {Tokens::PLUS, Operator::kAdd},
      {Tokens::MINUS, Operator::kSubtract},
      {Tokens::STAR, Operator::kMultiply},
      {Tokens::SLASH, Operator::kDivide},
      {Tokens::PERCENT, Operator::kRemainder},
      {Tokens::EQUAL, Operator::kEqual},
      {Tokens::UNEQUAL, Operator::kNotEqual},
      {Tokens::LESS, Operator::kLess},
      {Tokens::AT_MOST, Operator::kLessEqual},
      {Tokens::GREATER, Operator::kGreater},
      {Tokens::AT_LEAST, Operator::kGreaterEqual},
      {Tokens::AMPERSAND, Operator::kBitAnd},
      {Tokens::BAR, Operator::kBitOr},
      {Tokens::SHIFT_LEFT, Operator::kShiftLeft},
      {Tokens::SHIFT_RIGHT, Operator::kShiftRight}};
  for (const auto& [kind, op] : kOperators) {
    if (sign.is(kind)) {
      return op;
    }
  }
  return Operator::kPower;
}

// The value of a constant that operators can be applied to in advance, or null.
const Value* foldable(const ir::Node& node) {
  const Value* value = node.op == ir::Op::kConstant ? node.constant : nullptr;
  return value != nullptr && value->is(kScalarTypes | Tag::kRecord) &&
                 (!value->is_string() || value->text().size() < kMaxFoldedBytes)
             ? value
             : nullptr;
}

bool is_nil(const ir::Node& node) {
  return node.op == ir::Op::kConstant && node.constant->is_nil();
}

// Unset if it fails, which is then left to happen at run time.
Value fold(Semantics& semantics, Operation operation, const Value& left, const Value& right) {
  try {
    return operation.op == Operator::kNegate ? semantics.unary(operation, left)
                                             : semantics.binary(operation, left, right);
  } catch (const ScriptError&) {
    return Value::unset();
  }
}

}  // namespace

Term Lowering::term(const Syntax& node) {
  check_stack("this expression", span_of(node));
  Term result = bare_term(node);
  result.span = span_of(node);
  return result;
}

Term Lowering::bare_term(const Syntax& node) {
  const Span span = span_of(node);
  switch (node.kind()) {
    case T::NAME:
      return as_term(meaning_of(node), span);
    case T::INTEGER:
      return {build_.constant(integer_value(node)), true};
    case T::REAL:
      return {build_.constant(real_value(node)), true};
    case T::CHARACTER:
      return {build_.constant(character_value(source(), node)), true};
    case T::STRING:
      return {build_.string(string_value(source(), node))};
    case T::NIL:
      return {build_.nil()};
    case Rules::group:
      return term(node[1]);
    case Rules::expression:
    case Rules::andExpr:
      return logical(node);
    case Rules::comparisonExpr:
    case Rules::sumExpr:
    case Rules::productExpr:
    case Rules::powerExpr:
      return operations(node);
    case Rules::unaryExpr:
      return unary(node);
    case Rules::postfixExpr:
      return as_term(chain(node, node.size()), span);
    case Rules::list:
      return {list(node)};
    case Rules::literal:
      return {composite(nullptr, node, span)};
    case Rules::ifValue:
      return {if_value(node)};
    case Rules::assignmentChoice:
      throw ScriptError("expected a value, but this is an assignment", span, ErrorKind::kSyntax)
          .with_note(node[1].is(T::ASSIGN)  ? "'==' compares; '=' assigns"
                     : node[1].is(T::ARROW) ? "'<-' sends to a channel; write '< -' to compare"
                                            : "");
    default:
      const Type* written = as_type(node);
      return {written != nullptr ? context_.type_constant(*written) : function_literal(node)};
  }
}

// Braces without a type before them take the one that their place calls for.
Term Lowering::term_for(const Syntax& node, const Type* expected) {
  if (!node.is(Rules::literal) || expected == nullptr || expected->kind == TypeKind::kInterface) {
    return term(node);
  }
  const Span span = span_of(node);
  check_stack("this expression", span);
  const bool points = expected->kind == TypeKind::kPointer;
  return {.node = composite(points ? expected->element : expected, node, span,
                            points ? Tag::kRecordPointer : Tag::kRecord),
          .span = span};
}

ir::Node* Lowering::condition(const Syntax& node) {
  Node* test = value(node).node;
  const Span span = span_of(node);
  return build_.condition(
      is_strict() ? unless_among(Tag::kBool, test, "strict_condition", span) : test, span);
}

Term Lowering::logical(const Syntax& node) {
  std::vector<Node*> tests;
  for (const Syntax& item : Items(&node)) {
    tests.push_back(condition(item));
  }
  return {node.is(Rules::andExpr) ? build_.all_of(tests) : build_.any_of(tests)};
}

Term Lowering::operations(const Syntax& node) {
  Term left = value(node[0]);
  ir::Chain links(build_, left.node);
  for (size_t i = 1; i < node.size(); i += 2) {
    const Term right = value(node[i + 1]);
    left = binary(operator_of(node[i]), left, right, span_of(node[i]));
    if (left.node->op == ir::Op::kConstant && i + 2 == node.size()) {
      return left;
    }
    if (left.node->op != ir::Op::kConstant) {
      links.extend(left.node);
      left.node = links.value();
    }
  }
  return {links.finish()};
}

Term Lowering::binary(Operator op, const Term& left, const Term& right, Span span) {
  if ((op == Operator::kEqual || op == Operator::kNotEqual) &&
      (is_nil(*left.node) || is_nil(*right.node))) {
    return {build_.is(is_nil(*left.node) ? right.node : left.node,
                      op == Operator::kEqual ? Tag::kNil : kAnyType - Tag::kNil)};
  }
  const Operation operation{op, is_strict() ? Numbers::kInt64Unmixed : Numbers::kInt64,
                            static_cast<uint8_t>((left.literal ? kLeftIsLiteral : 0) |
                                                 (right.literal ? kRightIsLiteral : 0))};
  const Value* a = foldable(*left.node);
  const Value* b = foldable(*right.node);
  if (a != nullptr && b != nullptr) {
    if (Value result = fold(context_.program.semantics(), operation, *a, *b);
        !result.is(Tag::kUnset)) {
      const bool literal = left.literal && right.literal && result.is(kNumericTypes);
      return {build_.constant(std::move(result)), literal};
    }
  }
  return {build_.binary(operation, left.node, right.node, span)};
}

Term Lowering::unary(const Syntax& node) {
  const Span span = span_of(node);
  switch (node[0].kind()) {
    case T::NOT:
      return {build_.negation(condition(node[1]))};
    case T::AMPERSAND:
      return {address_of(node[1])};
    case T::STAR:
      if (const Type* pointer = as_type(node)) {
        return {context_.type_constant(*pointer)};
      }
      return {build_.load(pointer(node[1]), span)};
    case T::ARROW:
      ++changes_;
      return {helper("receive", {value(node[1]).node}, span)};
    case T::QUESTION: {
      Node* attempt = value(node[1]).node;
      return {build_.try_catch(attempt, build_.temporary(), value(node[3]).node)};
    }
    default:
      break;
  }
  if (node[1].is(T::INTEGER) && node[1].text() == "9223372036854775808") {
    return {build_.integer(INT64_MIN), true};
  }
  const Term operand = value(node[1]);
  const Operation negation{Operator::kNegate, Numbers::kInt64};
  if (const Value* known = foldable(*operand.node)) {
    if (Value result = fold(context_.program.semantics(), negation, *known, {});
        !result.is(Tag::kUnset)) {
      return {build_.constant(std::move(result)), operand.literal};
    }
  }
  return {build_.unary(negation, operand.node, span)};
}

// With a `count`, of only so many children of a postfixExpr.
ir::Node* Lowering::address_of(const Syntax& written, size_t count) {
  const Syntax& node = count > 1 ? written : without_parentheses(count == 1 ? written[0] : written);
  count = count > 1 ? count : node.is(Rules::postfixExpr) ? node.size() : 0;
  const Span span = span_of(node);
  ++changes_;
  Symbol* symbol = node.is(T::NAME) ? find(node) : nullptr;
  const Syntax& last = count > 0 ? node[count - 1] : node;
  const bool is_member = last.is(Rules::selector) && last.size() == 2;
  const auto package =
      is_member && count == 2 && node[0].is(T::NAME) ? find_package(node[0]) : std::nullopt;
  symbol = package ? package_symbol(*package, last[1].text()) : symbol;
  if (symbol != nullptr && symbol->kind == Symbol::Kind::kVariable && !symbol->read_only) {
    return address_of(*symbol, span);
  }
  if (node.is(Rules::unaryExpr) && node[0].is(T::STAR)) {
    return value(node[1]).node;
  }
  if (!package && (is_member || (last.is(Rules::subscript) && last.find(T::COLON) == nullptr))) {
    return helper(
        "element_pointer",
        {object(node, count - 1), is_member ? build_.string(last[1].text()) : value(last[1]).node},
        span);
  }
  Node* target = count > 0 ? single(as_term(chain(node, count), span)).node : value(node).node;
  if (target->op == ir::Op::kRecord) {
    return build_.record(*target->type, target->children(), target->span, Tag::kRecordPointer);
  }
  return helper("new_pointer", {target}, span);
}

// A pointer straight to a struct is quicker than one to its variable, and the same thing if the
// variable never gets another.
ir::Node* Lowering::address_of(Symbol& symbol, Span span) {
  symbol.used_whole = true;
  ir::Variable* variable = variable_of(symbol);
  Node* exists =
      may_be_unset(symbol) ? build_.require(build_.get(variable), symbol.name, span) : nullptr;
  Node* pointer = build_.reference(variable);
  const bool all_in_view =
      symbol.home == nullptr || (role_ == Role::kProgram && symbol.home == &names_ && !names_.open);
  if (all_in_view && !symbol.holds_any() && !file_->reassigned.contains(symbol.name)) {
    pointer = build_.if_else(build_.is(build_.get(variable), Tag::kRecord),
                             helper("pointer_receiver", {build_.get(variable)}, span), pointer);
  }
  return build_.sequence({exists, pointer});
}

// The operand of `*`. After `var p *int`, p holds a zero, which gets an address when it needs one.
ir::Node* Lowering::pointer(const Syntax& node) {
  Node* operand = value(node).node;
  Symbol* symbol = node.is(T::NAME) ? find(node) : nullptr;
  if (symbol == nullptr || !symbol->unset_pointer) {
    return operand;
  }
  const TypeSet plain = kScalarTypes | Tag::kArray | Tag::kRecord;
  return build_.set(variable_of(*symbol),
                    unless_among(kAnyType - plain, operand, "new_pointer", span_of(node)));
}

ir::Node* Lowering::if_value(const Syntax& node) {
  std::vector<Node*> arms;
  for (size_t i = 0; !node[i].is(T::ELSE); i += 5) {
    arms.push_back(condition(node[i + 1]));
    arms.push_back(value(node[i + 3]).node);
  }
  arms.push_back(value(node[node.size() - 2]).node);
  return build_.if_chain(arms);
}

}  // namespace polyscript::ego
