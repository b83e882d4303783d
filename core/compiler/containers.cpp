// Arrays, records, elements and references.
#include <algorithm>

#include "core/compiler/function_compiler.h"

namespace polyscript::compiler {
namespace {

using ir::Op;

// A long literal is built this many items at a time, to keep the frame small.
constexpr size_t kItemsAtOnce = 64;

uint32_t effects_from(const ir::Node& node, size_t first) {
  uint32_t effects = 0;
  for (const ir::Node* child : node.children().subspan(first)) {
    effects |= child->effects;
  }
  return effects;
}

uint8_t root_flags(Root root) { return static_cast<int>(root) << kModeShift; }

}  // namespace

void FunctionCompiler::array(const Node& node, Target target) {
  const Tag tag = node.types.has(Tag::kTuple) ? Tag::kTuple : Tag::kArray;
  const Target array = node.count > kItemsAtOnce ? new_temporary() : target;
  for (size_t done = 0; done == 0 || done < node.count; done += kItemsAtOnce) {
    const Temporaries scope(*this);
    const auto items = node.children().subspan(done, std::min(kItemsAtOnce, node.count - done));
    const Field first = window(items);
    code_.emit({done == 0 ? Opcode::kNewArray : Opcode::kExtendArray, array.field(), first,
                done == 0 ? code_.literal(Instance{node.type, tag}) : Field(), 0,
                static_cast<uint16_t>(items.size())},
               node.span);
    if (array.slot != target.slot) {
      note_content(array.slot, tag);
    }
  }
  deliver({array.field(), true}, tag, target);
}

void FunctionCompiler::record(const Node& node, Target target) {
  const Tag tag = node.types.has(Tag::kRecord) ? Tag::kRecord : Tag::kRecordPointer;
  const Field first = window(node.children());
  code_.emit({Opcode::kNewRecord, target.field(), first, code_.literal(Instance{node.type, tag})},
             node.span);
}

void FunctionCompiler::index(const Node& node, Target target) {
  const Operand container = operand(node[0], node[1].effects, unchecked_before(node[1]));
  const Operand key = operand(node[1], 0, kOrUnchecked | kOrConstant);
  emit_checking({with_constant(Opcode::kIndex, key), target.field(), container.field, key.field,
                 static_cast<uint8_t>(container.drop_flag(kDropB) | key.drop_flag(kDropC))},
                node.span, container, key);
}

void FunctionCompiler::store_index(const Node& node) {
  const Operand container = operand(node[0], effects_from(node, 1));
  const Operand key = operand(node[1], node[2].effects);
  note_replacement(node[2], [&](Target old) {
    code_.emit({Opcode::kIndex, old.field(), container.field, key.field, kPeek}, node.span);
  });
  const Operand value = operand(node[2], 0, kOrConstant);
  code_.emit({with_constant(Opcode::kStoreIndex, value), container.field, key.field, value.field,
              static_cast<uint8_t>(container.drop_flag(kDropA) | key.drop_flag(kDropB) |
                                   value.drop_flag(kDropC))},
             node.span);
}

Field FunctionCompiler::field_site(const Node& node) {
  const Field site = code_.literal(FieldSite{});
  code_.constant(*node.constant);
  return site;
}

void FunctionCompiler::field(const Node& node, Target target) {
  const Operand object = operand(node[0]);
  code_.emit(
      {Opcode::kGetField, target.field(), object.field, field_site(node), object.drop_flag(kDropB)},
      node.span);
}

void FunctionCompiler::store_field(const Node& node) {
  const Operand object = operand(node[0], node[1].effects);
  note_replacement(node[1], [&](Target old) {
    code_.emit({Opcode::kGetField, old.field(), object.field, field_site(node), kPeek}, node.span);
  });
  const Operand value = operand(node[1]);
  code_.emit({Opcode::kSetField, value.field, object.field, field_site(node),
              static_cast<uint8_t>(value.drop_flag(kDropA) | object.drop_flag(kDropB))},
             node.span);
}

void FunctionCompiler::load(const Node& node, Target target) {
  const Operand reference = operand(node[0]);
  code_.emit({Opcode::kLoad, target.field(), reference.field, {}, reference.drop_flag(kDropB)},
             node.span);
}

void FunctionCompiler::store(const Node& node) {
  const Operand reference = operand(node[0], node[1].effects);
  note_replacement(node[1], [&](Target old) {
    code_.emit({Opcode::kLoad, old.field(), reference.field, {}, kPeek}, node.span);
  });
  const Operand value = operand(node[1]);
  code_.emit({Opcode::kStore,
              {},
              reference.field,
              value.field,
              static_cast<uint8_t>(reference.drop_flag(kDropB) | value.drop_flag(kDropC))},
             node.span);
}

// Both `element` and `store-element`. One key on a register has instructions of its own.
void FunctionCompiler::element(const Node& node, Target target) {
  const bool stores = node.op == Op::kStoreElement;
  const size_t key_count = node.count - (stores ? 2 : 1);
  if (key_count > UINT16_MAX) {
    fail_syntax(node.span, "this has too many subscripts");
  }
  const Variable* variable = node[0].op == Op::kGet ? node[0].variable : nullptr;
  Root root = Root::kReference;
  Operand place;
  if (variable == nullptr) {
    place = operand(node[0][0], effects_from(node, 1) & ~ir::kCalls);
  } else if (in_register(*variable)) {
    root = Root::kRegister;
    place.field = Field::reg(variable->slot);
  } else if (variable->owner == nullptr) {
    root = Root::kGlobal;
    place.field = code_.literal(variable->address);
  } else {
    place = cell_of(*variable);
  }
  const Value* first_key = context_.optimise && key_count == 1 ? constant_of(node[1]) : nullptr;
  const bool member = first_key != nullptr && first_key->is_string() && !place.dies;
  const bool single = root == Root::kRegister && key_count == 1 && !member;

  std::vector<uint32_t> later(node.count + 1);
  for (size_t i = node.count; i-- > 0;) {
    later[i] = later[i + 1] | node[i].effects;
  }
  std::vector<Operand> keys;
  for (size_t i = 1; i <= key_count; ++i) {
    keys.push_back(operand(node[i], later[i + 1], single && stores ? 0 : kOrConstant));
  }
  const bool keys_die =
      std::any_of(keys.begin(), keys.end(), [](const Operand& key) { return key.dies; });
  const uint8_t flags_of_last_use = place.drop_flag(kDropB) | (keys_die ? kDropKeys : 0);
  const auto emit_path = [&](Opcode opcode, Field a, uint8_t flags, bool last_use) {
    code_.emit({opcode,
                a,
                place.field,
                {},
                static_cast<uint8_t>(flags | root_flags(root) | (last_use ? flags_of_last_use : 0)),
                static_cast<uint16_t>(key_count)},
               node.span);
    for (const Operand& key : keys) {
      code_.emit({with_constant(Opcode::kKey, key),
                  {},
                  {},
                  key.field,
                  last_use ? key.drop_flag(kDropC) : uint8_t{0}});
    }
  };

  if (!stores) {
    const bool in_registers = context_.optimise && !place.dies &&
                              std::none_of(keys.begin(), keys.end(),
                                           [](const Operand& key) { return key.is_constant(); });
    const Opcode opcode =
        member                                                       ? Opcode::kMember
        : in_registers && root == Root::kRegister && key_count == 2  ? Opcode::kElement2
        : in_registers && root == Root::kReference && key_count == 1 ? Opcode::kElementBehind
                                                                     : Opcode::kElement;
    return single ? code_.emit({with_constant(Opcode::kItem, keys[0]), target.field(), place.field,
                                keys[0].field, keys[0].drop_flag(kDropC)},
                               node.span)
                  : emit_path(opcode, target.field(), 0, true);
  }
  note_replacement(node.last(),
                   [&](Target old) { emit_path(Opcode::kElement, old.field(), kPeek, false); });
  const Operand value = operand(node.last(), 0, single ? kOrConstant : 0);
  if (single) {
    code_.emit({with_constant(Opcode::kStoreItem, value), place.field, keys[0].field, value.field,
                static_cast<uint8_t>(keys[0].drop_flag(kDropB) | value.drop_flag(kDropC))},
               node.span);
  } else {
    emit_path(member ? Opcode::kStoreMember : Opcode::kStoreElement, value.field,
              value.drop_flag(kDropA), true);
  }
}

void FunctionCompiler::address(const Node& node, Target target) {
  const Target start = node.count == 1 ? target : new_temporary();
  if (node[0].op == Op::kGet) {
    reference(*node[0].variable, start);
  } else {
    into(node[0][0], start);
  }
  if (node.count > 1) {
    note_content(start.slot, Tag::kPath);
    window(node.children().subspan(1));
    code_.emit({Opcode::kNewPath,
                target.field(),
                start.field(),
                {},
                0,
                static_cast<uint16_t>(node.count - 1)},
               node.span);
  }
}

}  // namespace polyscript::compiler
