// Calls, and handing a callee the very object that its result is going to replace.
#include <algorithm>

#include "core/compiler/function_compiler.h"
#include "core/vm/builtin.h"

namespace polyscript::compiler {
namespace {

using ir::Op;

uint16_t argument_count(const ir::Node& call, size_t count) {
  if (count >= Arity::kAny) {
    fail_syntax(call.span, "a call may have at most {} arguments", Arity::kAny - 1);
  }
  return count;
}

bool mentions(const ir::Node& node, const ir::Variable& variable) {
  const auto children = node.children();
  return ((node.op == Op::kGet || node.op == Op::kSet) && node.variable == &variable) ||
         std::any_of(children.begin(), children.end(),
                     [&](const ir::Node* child) { return mentions(*child, variable); });
}

Opcode builtin_opcode(const Builtin& builtin, size_t count, bool optimise) {
  if (builtin.needs != Access::kNone) {
    return Opcode::kCallGuarded;
  }
  constexpr Opcode kByIntrinsic[] = {Opcode::kCallBuiltin,    Opcode::kLength,
                                     Opcode::kCharacterCount, Opcode::kToReal,
                                     Opcode::kToDecimal,      Opcode::kToInteger};
  return kByIntrinsic[optimise && count == 1 ? static_cast<size_t>(builtin.intrinsic) : 0];
}

}  // namespace

void FunctionCompiler::note_replacement(const Node& value, Reread reread,
                                        const Variable* variable) {
  const Node* node = &simplified(value);
  while (node->op == Op::kEnsure || node->op == Op::kNarrow || node->op == Op::kLet) {
    node = &simplified(node->op == Op::kLet ? node->last() : (*node)[0]);
  }
  const bool reuses = node->op == Op::kCallBuiltin && node->builtin->reuses_first &&
                      node->count > 0 && (*node)[0].inferred.meets(Tag::kArray | Tag::kString);
  // The variable is empty during the call, which must not show if the call fails.
  const bool moves = node->op == Op::kCall && variable != nullptr && in_register(*variable) &&
                     !variable->seen_elsewhere && !context_.program.catches &&
                     variable->assigned.has(Tag::kArray);
  if (context_.optimise && code_.reachable() && (reuses || moves)) {
    replacements_.insert_or_assign(node, Replacement{std::move(reread), variable});
  }
}

void FunctionCompiler::closure(const Node& node, Target target) {
  const Field first = Field::reg(next_temporary());
  for (const Variable* captured : node.function->captures) {
    const Target cell = new_temporary();
    const Temporaries scope(*this);
    reference(*captured, cell);
  }
  code_.emit({Opcode::kNewClosure, target.field(), first,
              code_.literal<const Function*>(node.function->compiled), 0,
              argument_count(node, node.function->captures.size())});
}

void FunctionCompiler::call(const Node& node, Target target) {
  const auto replacement = replacements_.extract(&node);
  const Variable* replaced = replacement.empty() ? nullptr : replacement.mapped().variable;
  size_t last_use = node.count;
  while (replaced != nullptr && last_use > 0 && !mentions(node[last_use - 1], *replaced) &&
         (node[last_use - 1].effects & ir::kActs) == 0) {
    --last_use;
  }
  new_temporary();
  const Field first = Field::reg(next_temporary());
  for (size_t i = 0; i < node.count; ++i) {
    const Node& argument = simplified(node[i]);
    if (i + 1 == last_use && argument.op == Op::kGet && argument.variable == replaced) {
      const Target moved = new_temporary();
      deliver({Field::reg(replaced->slot), true}, argument.inferred, moved);
      note_content(moved.slot, argument.inferred);
    } else {
      temporary(node[i]);
    }
  }
  const Field callee = code_.literal(CallTarget{});
  calls_.emplace_back(callee, node.function->compiled);
  code_.emit({Opcode::kCall, target.field(), first, callee, 0, argument_count(node, node.count)},
             node.span);
}

void FunctionCompiler::call_builtin(const Node& node, Target target) {
  const Builtin& builtin = *node.builtin;
  const auto replacement = replacements_.extract(&node);
  Draft draft{.opcode = builtin_opcode(builtin, node.count, context_.optimise),
              .a = target.field(),
              .c = code_.literal(&builtin),
              .x = argument_count(node, node.count)};
  if (node.count == 1 && replacement.empty() && context_.optimise) {
    // A built-in may run scripts, which could free what it has only borrowed.
    const Operand argument =
        operand(node[0], builtin.intrinsic == Intrinsic::kNone ? ir::kCalls : 0);
    draft.b = argument.field;
    draft.flags = argument.drop_flag(kDropB);
    return code_.emit(draft, node.span);
  }
  draft.b = window(node.children());
  const auto arguments = node.children();
  if (std::any_of(arguments.begin(), arguments.end(),
                  [](const Node* n) { return n->inferred.meets(kObjectTypes); })) {
    draft.flags = kDropB;
  }
  if (!replacement.empty()) {
    replacement.mapped().reread(new_temporary());
    draft.flags |= kReplaces;
  }
  code_.emit(draft, node.span);
}

// A callee that is computed waits in the register below the arguments.
void FunctionCompiler::call_indirect(const Node& node, Target target) {
  Draft draft{.opcode = Opcode::kCallMethod, .a = target.field()};
  auto arguments = node.children();
  const int32_t link = next_temporary();
  if (node.op == Op::kCallValue) {
    arguments = arguments.subspan(1);
    uint32_t later = 0;
    for (const Node* argument : arguments) {
      later |= argument->effects;
    }
    const bool taken = simplified(node[0]).op == Op::kTake;
    draft.opcode = Opcode::kCallValue;
    draft.c = (taken ? temporary(node[0]) : operand(node[0], later)).field;
  } else {
    draft.c = code_.constant(*node.constant);
    context_.program.unit().calls_methods = true;
  }
  if (next_temporary() == link) {
    new_temporary();
  }
  draft.b = window(arguments);
  draft.x = argument_count(node, arguments.size());
  code_.emit(draft, node.span);
}

}  // namespace polyscript::compiler
