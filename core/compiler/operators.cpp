// Choosing the instruction for an operator: typed where inference allows, generic otherwise.
#include <bit>

#include "core/compiler/function_compiler.h"
#include "core/values/arithmetic.h"

namespace polyscript::compiler {
namespace {

using ir::Op;

// Families of instructions lie in the order of their operators, each followed by its K twin.
Opcode in_family(Opcode first, int member) {
  return static_cast<Opcode>(static_cast<int>(first) + 2 * member);
}

int distance(Operator from, Operator to) { return static_cast<int>(to) - static_cast<int>(from); }

Operator mirrored(Operator op) {
  constexpr Operator kMirrors[] = {Operator::kGreater, Operator::kGreaterEqual, Operator::kLess,
                                   Operator::kLessEqual};
  return is_comparison(op) && op >= Operator::kLess ? kMirrors[distance(Operator::kLess, op)] : op;
}

Operator opposite(Operator comparison) {
  constexpr Operator kOpposites[] = {Operator::kNotEqual,     Operator::kEqual,
                                     Operator::kGreaterEqual, Operator::kGreater,
                                     Operator::kLessEqual,    Operator::kLess};
  return kOpposites[distance(Operator::kEqual, comparison)];
}

Draft operator_draft(Opcode opcode, Field a, Operation operation, const Operand& left,
                     const Operand& right) {
  const auto flags = static_cast<uint8_t>(left.drop_flag(kDropB) | right.drop_flag(kDropC) |
                                          static_cast<int>(operation.numbers) << kModeShift);
  return {with_constant(opcode, right),
          a,
          left.field,
          right.field,
          flags,
          static_cast<uint16_t>(static_cast<int>(operation.op) | operation.variant << 8)};
}

Opcode generic_opcode(Operation operation) {
  const Operator op = operation.op;
  const bool wide = operation.numbers >= Numbers::kInt64;
  const bool narrows = operation.numbers == Numbers::kInt32Narrowing;
  if (wide && (op == Operator::kShiftLeft || op == Operator::kShiftRight)) {
    return in_family(Opcode::kShiftLeft64, distance(Operator::kShiftLeft, op));
  }
  if (operation.numbers == Numbers::kNone || op == Operator::kPower ||
      (wide && op >= Operator::kShiftLeft)) {
    return Opcode::kBinary;
  }
  if (op <= Operator::kMultiply) {
    return in_family(wide      ? Opcode::kAdd64
                     : narrows ? Opcode::kAddNarrowing
                               : Opcode::kAdd32,
                     distance(Operator::kAdd, op));
  }
  if (op == Operator::kDivide) {
    return narrows ? Opcode::kDivideNarrowing : Opcode::kDivide;
  }
  return op == Operator::kRemainder ? Opcode::kRemainder
                                    : in_family(Opcode::kBitAnd, distance(Operator::kBitAnd, op));
}

// Granlund and Montgomery, "Division by invariant integers using multiplication", theorem 4.2.
Reciprocal reciprocal_of(uint64_t divisor) {
  const uint64_t bits = std::bit_width(divisor - 1);
  return {static_cast<uint64_t>((static_cast<__uint128_t>(1) << (63 + bits)) / divisor + 1),
          bits - 1};
}

}  // namespace

// An operator's operands, arranged for the best instruction.
struct FunctionCompiler::Sides {
  Operation operation;
  const Node* left;
  const Node* right;
  std::optional<Value> constant;  // In place of `right`.
  Tag both = Tag::kUnset;         // kInt or kReal if both are known to have it.
};

FunctionCompiler::Sides FunctionCompiler::sides_of(const Node& node) const {
  Sides sides{node.operation, &node[0], &node[1]};
  const Numbers numbers = node.operation.numbers;
  if (!context_.optimise || numbers == Numbers::kNone) {
    return sides;
  }
  // The dialect must never see operands changed, so only what the VM does itself is rearranged.
  const Operator op = node.operation.op;
  const TypeSet types = node[0].inferred | node[1].inferred;
  const bool numeric =
      types.within(kNumberTypes) && (numbers != Numbers::kInt64Unmixed || types != kNumberTypes);
  const bool commutes = op == Operator::kAdd || op == Operator::kMultiply || is_comparison(op);
  if (numeric && commutes && simplified(node[0]).op == Op::kConstant) {
    std::swap(sides.left, sides.right);
    sides.operation.op = mirrored(op);
  }
  TypeSet right = sides.right->inferred;
  if (const Value* constant = constant_of(*sides.right)) {
    const bool as_real =
        numeric && sides.left->inferred == Tag::kReal && (commutes || op == Operator::kSubtract);
    sides.constant = as_real ? Value::real(constant->as_number()) : *constant;
    right = sides.constant->tag();
  }
  if (!is_unchecked(node[0]) && !is_unchecked(node[1]) && sides.left->inferred == right) {
    sides.both = right == Tag::kInt ? Tag::kInt : right == Tag::kReal ? Tag::kReal : Tag::kUnset;
  }
  return sides;
}

std::pair<Operand, Operand> FunctionCompiler::evaluate(const Sides& sides) {
  const uint8_t accepts = sides.both == Tag::kUnset ? kOrUnchecked : 0;
  const Operand left =
      operand(*sides.left, sides.right->effects, accepts & unchecked_before(*sides.right));
  return {left, sides.constant.has_value() ? Operand{code_.constant(*sides.constant)}
                                           : operand(*sides.right, 0, accepts | kOrConstant)};
}

void FunctionCompiler::unary(const Node& node, Target target) {
  const Operand value = operand(node[0]);
  if (node.op == Op::kNarrow) {
    return code_.emit({Opcode::kNarrow, target.field(), value.field, {}, value.drop_flag(kDropB)});
  }
  Operation operation = node.operation;
  const TypeSet types = node[0].inferred;
  if (context_.optimise && operation.op == Operator::kNegate &&
      operation.numbers != Numbers::kNone && types.within(kNumberTypes) &&
      (operation.numbers != Numbers::kInt64Unmixed || types != kNumberTypes)) {
    operation.op = Operator::kMultiply;
    const Operand factor{
        code_.constant(types == Tag::kReal ? Value::real(-1) : Value::integer(-1))};
    return code_.emit(
        operator_draft(generic_opcode(operation), target.field(), operation, value, factor));
  }
  code_.emit(operator_draft(Opcode::kUnary, target.field(), operation, value, {}), node.span);
}

void FunctionCompiler::binary(const Node& node, Target target) {
  Sides sides = sides_of(node);
  const Operation operation = sides.operation;
  const bool typed = target.clean && operation.op <= Operator::kMultiply &&
                     (sides.both == Tag::kInt ||
                      (sides.both == Tag::kReal && operation.numbers != Numbers::kInt32Narrowing));
  const auto [left, right] = evaluate(sides);
  Opcode opcode = generic_opcode(operation);
  if (typed) {
    opcode = in_family(sides.both == Tag::kReal               ? Opcode::kAddReal
                       : operation.numbers >= Numbers::kInt64 ? Opcode::kAddInt64
                                                              : Opcode::kAddInt32,
                       distance(Operator::kAdd, operation.op));
  }
  if (!typed && context_.optimise && target.clean && operation.op <= Operator::kMultiply &&
      operation.numbers == Numbers::kInt32Narrowing &&
      (node[0].inferred | node[1].inferred).within(kNumberTypes) && left.unchecked == nullptr &&
      right.unchecked == nullptr) {
    opcode = in_family(Opcode::kAddNumber, distance(Operator::kAdd, operation.op));
  }
  Draft draft = operator_draft(opcode, target.field(), operation, left, right);
  if ((opcode == Opcode::kDivide || opcode == Opcode::kRemainder) && sides.constant.has_value() &&
      sides.constant->is_int() && sides.constant->as_int() > 1) {
    code_.literal(reciprocal_of(sides.constant->as_int()));
    draft.opcode = opcode == Opcode::kDivide ? Opcode::kDivideBy : Opcode::kRemainderBy;
  }
  emit_checking(draft, node.span, left, right);
}

void FunctionCompiler::compare(const Node& node, bool when, Field label) {
  const Sides sides = sides_of(node);
  const auto [left, right] = evaluate(sides);
  const Operator test = when ? sides.operation.op : opposite(sides.operation.op);
  Opcode opcode = in_family(sides.both == Tag::kInt ? Opcode::kJumpEqualInt : Opcode::kJumpEqual,
                            distance(Operator::kEqual, test));
  if (sides.operation.numbers == Numbers::kNone) {
    opcode = Opcode::kJumpCompare;
  } else if (sides.both == Tag::kReal && test >= Operator::kLess) {
    opcode = in_family(Opcode::kJumpLessReal, distance(Operator::kLess, test));
  }
  Draft draft = operator_draft(opcode, label, sides.operation, left, right);
  draft.flags |= when ? 0 : kInverted;
  emit_checking(draft, node.span, left, right);
}

}  // namespace polyscript::compiler
