#include "core/compiler/function_compiler.h"

#include <algorithm>

#include "core/vm/builtin.h"

namespace polyscript::compiler {
namespace {

using ir::Op;

bool may_hold_object(const ir::Variable& variable) {
  return variable.boxed || variable.assigned.meets(kObjectTypes);
}

// The parameter that `declare(x, ensure(get(parameter)))` is the only use of, or null.
const ir::Variable* sole_source(const ir::Node& node) {
  if (node.op != Op::kDeclare || node.variable->boxed || node.variable->owner == nullptr ||
      node.variable->is_parameter || node.variable->slot >= 0) {
    return nullptr;
  }
  const ir::Node* value = &node[0];
  while (value->op == Op::kEnsure || value->op == Op::kNarrow || value->op == Op::kAssume) {
    value = &(*value)[0];
  }
  const bool reads = value->op == Op::kGet || value->op == Op::kTake;
  return reads && value->variable->is_parameter && value->variable->mentions == 1 &&
                 !value->variable->boxed && !node.variable->read_unset
             ? value->variable
             : nullptr;
}

// A test that has no effect, so that it need not run if its outcome is known.
bool is_pure_test(const ir::Node& node) {
  return node.op == Op::kConstant || (node.op == Op::kNot && is_pure_test(node[0])) ||
         (node.op == Op::kIs && node[0].op == Op::kGet);
}

}  // namespace

void FunctionCompiler::compile(int32_t reserved) {
  lay_out_frame(reserved);
  prologue();
  if (function_.body != nullptr) {
    into(*function_.body, Target::caller());
  }
  deliver_constant(Value::nil(), Target::caller());
  code_.finish(context_.optimise);

  Function& compiled = *function_.compiled;
  compiled.frame_bytes = static_cast<size_t>(frame_slots_) * kSlotBytes;
  compiled.parameter_count = function_.parameters.size();
  compiled.required = function_.required;
  compiled.variadic = function_.variadic;
  for (const auto& [literal, callee] : calls_) {
    context_.calls.emplace_back(code_.address_of<CallTarget>(literal), callee);
  }
}

// Variables that may hold objects come first, so that returning releases few registers.
void FunctionCompiler::lay_out_frame(int32_t reserved) {
  int32_t next = reserved;
  std::vector<const Variable*> occupants(function_.parameters.begin(), function_.parameters.end());
  for (Variable* parameter : function_.parameters) {
    parameter->slot = next++;
  }
  const Node* body = function_.body;
  while (body != nullptr && body->op == Op::kSequence && body->count > 0 && context_.optimise) {
    size_t item = 0;
    for (; item < body->count; ++item) {
      const Variable* parameter = sole_source((*body)[item]);
      if (parameter == nullptr) {
        break;
      }
      (*body)[item].variable->slot = parameter->slot;
      occupants[parameter->slot] = (*body)[item].variable;
    }
    body = item < body->count ? &(*body)[item] : nullptr;
  }
  for (const Variable* occupant : occupants) {
    slots_to_release_ = may_hold_object(*occupant) ? occupant->slot + 1 : slots_to_release_;
  }
  if (!function_.captures.empty()) {
    function_.compiled->closure_slot = next;
    slots_to_release_ = ++next;
  }
  for (const bool objects : {true, false}) {
    for (Variable* local : function_.locals) {
      if (local->slot < 0 && local->mentions > 0 && may_hold_object(*local) == objects) {
        local->slot = next++;
        slots_to_release_ = objects ? next : slots_to_release_;
      }
    }
  }
  frame_slots_ = first_temporary_ = next;
}

void FunctionCompiler::prologue() {
  for (const Variable* local : function_.locals) {
    const bool starts_unset = !local->is_parameter && local->read_unset && local->slot >= 0;
    if (starts_unset) {
      deliver_constant(Value::unset(), {.slot = local->slot});
    }
    if (local->boxed && (starts_unset || local->is_parameter)) {
      code_.emit({Opcode::kBox, Field::reg(local->slot), Field::reg(local->slot)});
    }
  }
}

Target FunctionCompiler::new_temporary() {
  const Target target{.slot = next_temporary()};
  temporaries_.push_back(0);
  frame_slots_ = std::max(frame_slots_, next_temporary());
  return target;
}

void FunctionCompiler::note_content(int32_t temporary, TypeSet types) {
  temporaries_[temporary - first_temporary_] = types.meets(kObjectTypes) ? 1 : 0;
}

void FunctionCompiler::drop_temporaries(int32_t from, int32_t except) {
  for (int32_t slot = from; slot < next_temporary(); ++slot) {
    if (temporaries_[slot - first_temporary_] != 0 && slot != except) {
      code_.emit({.opcode = Opcode::kDrop, .b = Field::reg(slot)});
    }
  }
}

// Looks through guards that cannot fail and choices that are already made.
const ir::Node& FunctionCompiler::simplified(const Node& start) const {
  const Node* node = &start;
  while (node->op == Op::kAssume || context_.optimise) {
    const Op op = node->op;
    const TypeSet inner = node->count > 0 ? (*node)[0].inferred : TypeSet();
    if (op == Op::kAssume || (op == Op::kRequire && !inner.meets(node->types)) ||
        (op == Op::kEnsure && inner.within(node->types)) ||
        (op == Op::kNarrow && !inner.has(Tag::kReal)) ||
        (op == Op::kSequence && node->count == 1 && (*node)[0].op != Op::kLabel)) {
      node = &(*node)[0];
      continue;
    }
    if (op == Op::kLet) {
      const Node& body = simplified((*node)[1]);
      if ((body.op == Op::kGet || body.op == Op::kTake) && body.variable == node->variable) {
        node = &(*node)[0];
        continue;
      }
    }
    if (op != Op::kIf) {
      break;
    }
    size_t arm = 0;
    while (arm + 1 < node->count && (*node)[arm].outcomes == ir::kMayBeFalse &&
           is_pure_test((*node)[arm])) {
      arm += 2;
    }
    if (arm + 1 < node->count &&
        ((*node)[arm].outcomes != ir::kMayBeTrue || !is_pure_test((*node)[arm]))) {
      break;
    }
    node = &(*node)[std::min<size_t>(arm + 1, node->count - 1)];
  }
  return *node;
}

const Value* FunctionCompiler::constant_of(const Node& start) const {
  const Node& node = simplified(start);
  if (node.op == Op::kGet && !node.inferred.has(Tag::kUnset)) {
    return node.variable->constant;
  }
  return node.op == Op::kConstant ? node.constant : nullptr;
}

bool FunctionCompiler::is_unchecked(const Node& start) const {
  const Node& node = simplified(start);
  return context_.optimise && node.op == Op::kRequire &&
         node.types.within(Tag::kUnset | Tag::kNil) && node[0].op == Op::kGet &&
         in_register(*node[0].variable);
}

// If both fail, the first operand's error must be the one reported.
uint8_t FunctionCompiler::unchecked_before(const Node& second) const {
  const Op op = simplified(second).op;
  return op == Op::kConstant || op == Op::kGet || is_unchecked(second) ? kOrUnchecked : 0;
}

Operand FunctionCompiler::temporary(const Node& node) {
  const Target target = new_temporary();
  into(node, target);
  note_content(target.slot, node.inferred);
  return {target.field(), node.inferred.meets(kObjectTypes)};
}

Field FunctionCompiler::window(std::span<Node* const> nodes) {
  const Field first = Field::reg(next_temporary());
  for (const Node* node : nodes) {
    temporary(*node);
  }
  return first;
}

Operand FunctionCompiler::operand(const Node& start, uint32_t later, uint8_t accepts) {
  if (const Value* value = constant_of(start);
      value != nullptr && (accepts & kOrConstant) != 0 && context_.optimise) {
    return {code_.constant(*value)};
  }
  const Node& node = simplified(start);
  const bool deferred = (accepts & kOrUnchecked) != 0 && is_unchecked(node);
  const Node& read = deferred ? node[0] : node;
  if ((read.op == Op::kGet || read.op == Op::kSet || read.op == Op::kTake) &&
      in_register(*read.variable)) {
    const Variable& variable = *read.variable;
    const uint32_t threats = variable.effect_bit() | (variable.shared ? ir::kCalls : 0);
    if ((later & threats) == 0) {
      if (read.op == Op::kSet) {
        set(read, Target::nowhere());
      }
      return {Field::reg(variable.slot), read.op == Op::kTake && read.inferred.meets(kObjectTypes),
              deferred ? &node : nullptr};
    }
  }
  const bool only_checks = node.op == Op::kEnsure && node.builtin->returns.empty();
  if (only_checks ||
      (node.op == Op::kRequire && (node[0].op != Op::kGet || in_register(*node[0].variable)))) {
    return checked_in_place(node, later);
  }
  return temporary(start);
}

void FunctionCompiler::deliver(Operand value, TypeSet types, Target target) {
  if (target.kind == Target::kCaller) {
    return leave(value, types);
  }
  if (target.kind == Target::kNowhere) {
    if (value.dies) {
      code_.emit({.opcode = Opcode::kDrop, .b = value.field});
    }
  } else if (value.slot() != target.slot) {
    const bool scalar = context_.optimise && target.clean && !types.meets(kObjectTypes);
    code_.emit({scalar       ? Opcode::kMoveScalar
                : value.dies ? Opcode::kTake
                             : Opcode::kMove,
                target.field(), value.field});
  }
}

void FunctionCompiler::deliver_constant(const Value& value, Target target) {
  if (target.kind == Target::kNowhere || !code_.reachable()) {
    return;
  }
  const Temporaries scope(*this);
  const Target place = target.kind == Target::kCaller ? new_temporary() : target;
  code_.emit(
      {.opcode = place.clean && !value.is_object() ? Opcode::kConstantScalar : Opcode::kConstant,
       .a = place.field(),
       .c = code_.constant(value)});
  deliver({place.field(), value.is_object()}, value.tag(), target);
}

void FunctionCompiler::note_requirement(const Node& require, int32_t slot) {
  if (code_.reachable()) {
    function_.compiled->requirements.push_back(
        {code_.position(), slot, require.types, require.span, *require.constant});
  }
}

void FunctionCompiler::emit_checking(Draft draft, Span span, const Operand& first,
                                     const Operand& second) {
  for (const Operand* operand : {&first, &second}) {
    if (operand->unchecked != nullptr) {
      note_requirement(*operand->unchecked, operand->slot());
      draft.flags |= kUnchecked;
    }
  }
  code_.emit(draft, span);
}

void FunctionCompiler::into(const Node& start, Target target) {
  if (!code_.reachable()) {
    return;
  }
  check_stack("this code", start.span);
  const Node& node = simplified(start);
  const Temporaries scope(*this);
  switch (node.op) {
    case Op::kConstant:
      return deliver_constant(*node.constant, target);
    case Op::kSet:
    case Op::kDeclare:
      return set(node, target);
    case Op::kLet:
      return let(node, target);
    case Op::kSequence:
      return sequence(node, target);
    case Op::kIf:
      return choice(node, target);
    case Op::kTry:
      return try_catch(node, target);
    case Op::kGoto:
      return go_to(node);
    case Op::kReturn:
      return into(node[0], Target::caller());
    case Op::kFail:
      return code_.emit({.opcode = Opcode::kFail, .c = code_.constant(*node.constant)}, node.span);
    case Op::kLoop:
      loop(node);
      break;
    case Op::kCount:
      counted_loop(node);
      break;
    case Op::kStore:
      store(node);
      break;
    case Op::kStoreIndex:
      store_index(node);
      break;
    case Op::kStoreField:
      store_field(node);
      break;
    case Op::kStoreElement:
      element(node, target);
      break;
    default:
      if (target.kind == Target::kRegister) {
        return into_register(node, target);
      }
      if (node.op == Op::kGet && target.kind == Target::kNowhere) {
        return;
      }
      return deliver(operand(start), start.inferred, target);
  }
  deliver_constant(Value::nil(), target);
}

void FunctionCompiler::into_register(const Node& node, Target target) {
  switch (node.op) {
    case Op::kGet:
    case Op::kTake:
      if (in_register(*node.variable)) {
        return deliver(operand(node), node.inferred, target);
      }
      if (const Value* value = constant_of(node)) {
        return deliver_constant(*value, target);
      }
      return get(*node.variable, target);
    case Op::kRequire:
      return require(node, target);
    case Op::kEnsure:
      return ensure(node, target);
    case Op::kReference:
      return reference(*node.variable, target);
    case Op::kAddress:
      return address(node, target);
    case Op::kLoad:
      return load(node, target);
    case Op::kUnary:
    case Op::kNarrow:
      return unary(node, target);
    case Op::kBinary:
      return is_comparison(node.operation.op) ? truth_value(node, target) : binary(node, target);
    case Op::kArray:
      return array(node, target);
    case Op::kRecord:
      return record(node, target);
    case Op::kIndex:
      return index(node, target);
    case Op::kField:
      return field(node, target);
    case Op::kElement:
      return element(node, target);
    case Op::kClosure:
      return closure(node, target);
    case Op::kCall:
      return call(node, target);
    case Op::kCallBuiltin:
      return call_builtin(node, target);
    case Op::kCallValue:
    case Op::kCallMethod:
      return call_indirect(node, target);
    default:
      return truth_value(node, target);
  }
}

}  // namespace polyscript::compiler
