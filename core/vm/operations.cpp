// The instructions on values and containers, in full.
#include <algorithm>

#include "core/engine/engine.h"
#include "core/source/suggestion.h"
#include "core/source/text.h"
#include "core/values/arithmetic.h"
#include "core/values/map.h"
#include "core/vm/interpreter.h"
#include "core/vm/short_cuts.h"

namespace polyscript {
namespace {

using short_cuts::drop_operands;

// The operands of the instruction at which a fiber stands.
struct Operands {
  explicit Operands(const Fiber& fiber) : base(fiber.base), pc(fiber.pc) {}

  Value& a() const { return slot_at(base, pc->a); }
  Value& b() const { return slot_at(base, pc->b); }
  bool has(uint8_t flag) const { return (pc->flags & flag) != 0; }
  Value take(const Value& operand, uint8_t flag) const {
    return has(flag) ? std::move(const_cast<Value&>(operand)) : Value(operand);
  }

  Value* base;
  const Instruction* pc;
};

// The subscripts of an Element or StoreElement, taken out of their registers.
class Keys {
 public:
  explicit Keys(const Operands& operands) : count_(operands.pc->x) {
    if (count_ > few_.size()) {
      many_.resize(count_);
    }
    for (size_t i = 0; i < count_; ++i) {
      const Instruction* key = operands.pc + 1 + i;
      (many_.empty() ? few_[i] : many_[i]) = short_cuts::key_operand(operands.base, key);
      drop_operands(operands.base, key);
    }
  }
  std::span<const Value> all() const {
    return {many_.empty() ? few_.data() : many_.data(), count_};
  }

 private:
  size_t count_;
  std::array<Value, 3> few_;
  std::vector<Value> many_;
};

Place place_of(Semantics& semantics, const Operands& operands) {
  switch (operands.pc->root()) {
    case Root::kRegister:
      return {semantics, operands.b()};
    case Root::kGlobal:
      return {semantics, *operands.pc->literal<Value*>(operands.pc->b)};
    default:
      return Place::behind(semantics, operands.b());
  }
}

// The field of the record behind operand b, remembered for next time; or null.
Value* find_field(const Operands& operands, const Value& name) {
  const Record* record = short_cuts::record_behind(operands.b());
  const int position = record == nullptr ? -1 : record->type().find_field(name.text());
  if (position < 0) {
    return nullptr;
  }
  operands.pc->literal<FieldSite>(operands.pc->c) = {
      &record->type(), static_cast<uint32_t>(position), record->type().fields[position].accepts};
  return &(*record)[position];
}

// `record["name"]`, or nil.
Value peek_at_field(const Value& object, const Value& name) {
  const Record* record = name.is_string() ? short_cuts::record_behind(object) : nullptr;
  const int position = record == nullptr ? -1 : record->type().find_field(name.text());
  return position < 0 ? Value() : (*record)[position];
}

const Value& field_name(const Instruction* pc) {
  return pc->literal<const Value>(pc->c + kSlotBytes);
}

}  // namespace

void Interpreter::check_requirements() {
  const Operands operands(fiber());
  const bool plain = operands.pc->opcode == Opcode::kRequire ||
                     operands.pc->opcode == Opcode::kGetGlobal ||
                     operands.pc->opcode == Opcode::kGetGlobalIndex;
  if (!plain && !operands.has(kUnchecked)) [[likely]] {
    return;
  }
  const Function& function = *vm_.function_at(operands.pc);
  const auto here = static_cast<uint32_t>(operands.pc - function.entry);
  auto entry = std::partition_point(function.requirements.begin(), function.requirements.end(),
                                    [here](const Requirement& r) { return r.instruction < here; });
  for (; entry != function.requirements.end() && entry->instruction == here; ++entry) {
    if (entry->slot < 0 || operands.base[entry->slot].is(entry->missing)) {
      ScriptError error = semantics().undefined_variable(entry->name.text());
      error.span = entry->span;
      Suggestion suggestion(entry->name.text());
      for_each_word(function.unit->variable_names,
                    [&](std::string_view name) { suggestion.consider(name); });
      throw std::move(error).with_note(suggestion.note());
    }
  }
}

// Only a value that means "undefined" makes it worth looking for a requirement.
POLYSCRIPT_INLINE void Interpreter::check_operands(const Value& first, const Value& second) {
  if (first.tag() <= Tag::kNil || second.tag() <= Tag::kNil) [[unlikely]] {
    check_requirements();
  }
}

POLYSCRIPT_INLINE void Interpreter::finish(Value result) {
  const Operands operands(fiber());
  drop_operands(operands.base, operands.pc);
  operands.a() = std::move(result);
}

void Interpreter::unary() {
  const Operands operands(fiber());
  const Operation operation = operands.pc->operation();
  Value result = compute(operation, operands.b(), operands.b());
  finish(result.is(Tag::kUnset) ? semantics().unary(operation, operands.b()) : std::move(result));
}

void Interpreter::binary(const Value& right) {
  const Operands operands(fiber());
  const Operation operation = operands.pc->operation();
  Value& left = operands.b();
  check_operands(left, right);
  if (left.is(kNumberTypes) && right.is(kNumberTypes)) {
    if (Value result = compute(operation, left, right); !result.is(Tag::kUnset)) {
      return finish(std::move(result));
    }
  } else if (left.is_array() && left.as_object()->references == 1 &&
             (operands.has(kDropB) || &left == &operands.a()) &&
             semantics().update_array(operation, left.as_array(), right)) {
    return finish(left);
  }
  if (left.is(kIntegerTypes) && right.is(kIntegerTypes) && vm_.engine_.options().optimise) {
    const Tag result = semantics().wrapping_type(operation, left.tag(), right.tag());
    if (result != Tag::kUnset) {
      vm_.integer_sites_.remember(operands.pc, left.tag(), right.tag(), result);
    }
  }
  finish(semantics().binary(operation, left, right));
}

bool Interpreter::compare(const Value& right) {
  const Operands operands(fiber());
  const Operation operation = operands.pc->operation();
  check_operands(operands.b(), right);
  Value result = compute(operation, operands.b(), right);
  if (result.is(Tag::kUnset)) {
    result = semantics().binary(operation, operands.b(), right);
  }
  drop_operands(operands.base, operands.pc);
  return result.as_bool() != operands.has(kInverted);
}

bool Interpreter::truth() {
  const Operands operands(fiber());
  check_operands(operands.b(), operands.b());
  const bool holds = semantics().truth(operands.b());
  drop_operands(operands.base, operands.pc);
  return holds;
}

void Interpreter::index(const Value& key) {
  const Operands operands(fiber());
  const Value& container = operands.b();
  check_operands(container, key);
  // What a store will not be allowed to replace must not be changed in place.
  if (container.is(Tag::kMap) && (!operands.has(kPeek) || container.as_map().readers == 0)) {
    if (const Value* found = container.as_map().find(key)) {
      return finish(*found);
    }
  }
  finish(operands.has(kPeek) ? peek_at_field(container, key) : semantics().index(container, key));
}

void Interpreter::store_index(const Value& value) {
  const Operands operands(fiber());
  const Value& container = operands.a();
  const Value& key = operands.b();
  // A key that is a record or an array is the dialect's to copy.
  if (container.is(Tag::kMap) && key.tag() <= Tag::kString &&
      container.as_map().accepts(key, value)) {
    short_cuts::store(container.as_map().slot(key), value, operands.pc, kDropC);
  } else {
    semantics().store_index(container, key, operands.take(value, kDropC));
  }
  drop_operands(operands.base, operands.pc);
}

void Interpreter::item(const Value& key) {
  Value& container = Operands(fiber()).b();
  const Value* found = short_cuts::step_into<false>(container, key);
  found = found != nullptr ? found : semantics().find_element(container, key);
  // The key is copied as it may be the very variable that becomes an array.
  finish(found != nullptr ? *found : semantics().make_element(container, Value(key)));
}

void Interpreter::store_item(const Value& value) {
  const Operands operands(fiber());
  Value& container = operands.a();
  if (&value != &container && &operands.b() != &container) {
    if (Value* found = short_cuts::step_into<true>(container, operands.b())) {
      short_cuts::store(*found, value, operands.pc, kDropC);
      return drop_operands(operands.base, operands.pc);
    }
  }
  const Value key = operands.take(operands.b(), kDropB);
  Value stored = operands.take(value, kDropC);
  if (item_at(container, key) == nullptr) {
    return semantics().store_element(container, key, std::move(stored));
  }
  Place(semantics(), container).write({&key, 1}, std::move(stored));
}

void Interpreter::element() {
  const Operands operands(fiber());
  const Keys keys(operands);
  const Place place = place_of(semantics(), operands);
  finish(operands.has(kPeek) ? place.peek(keys.all()) : place.read(keys.all()));
}

void Interpreter::store_element() {
  const Operands operands(fiber());
  const Keys keys(operands);
  place_of(semantics(), operands).write(keys.all(), operands.take(operands.a(), kDropA));
  drop_operands(operands.base, operands.pc);
}

void Interpreter::get_field() {
  const Operands operands(fiber());
  const Value& name = field_name(operands.pc);
  const Value* found = find_field(operands, name);
  finish(found != nullptr      ? *found
         : operands.has(kPeek) ? Value()
                               : semantics().field(operands.b(), name));
}

void Interpreter::set_field() {
  const Operands operands(fiber());
  const Value& name = field_name(operands.pc);
  Value value = operands.take(operands.a(), kDropA);
  Value* found = find_field(operands, name);
  if (found != nullptr && value.is(operands.pc->literal<FieldSite>(operands.pc->c).accepts)) {
    *found = std::move(value);
  } else {
    semantics().store_field(operands.b(), name, std::move(value));
  }
  drop_operands(operands.base, operands.pc);
}

void Interpreter::load() {
  const Operands operands(fiber());
  const Value& reference = operands.b();
  finish(!operands.has(kPeek)       ? vm_.load(reference)
         : reference.is(Tag::kPath) ? Place::behind(semantics(), reference).open_for_writing()
                                    : Value());
}

// A path that starts from another path continues it.
void Interpreter::new_path() {
  const Operands operands(fiber());
  Value start = std::move(operands.b());
  const std::span<Value> steps(&operands.b() + 1, operands.pc->x);
  if (steps.size() == 1 && !start.is(Tag::kPath)) {
    operands.a() = Path::make(std::move(start), std::move(steps[0]), {});
    return;
  }
  Value keys = Array::taking(steps);
  if (start.is(Tag::kPath)) {
    keys.as_array().splice(0, 0, start.as_path().keys());
    start = start.as_path().start;
  }
  operands.a() = Path::make(std::move(start), {}, std::move(keys));
}

void Interpreter::new_array() {
  const Operands operands(fiber());
  const std::span<Value> items(&operands.b(), operands.pc->x);
  if (operands.pc->opcode == Opcode::kExtendArray) {
    for (Value& item : items) {
      operands.a().as_array().push(std::move(item));
    }
    return;
  }
  const Instance& instance = operands.pc->literal<Instance>(operands.pc->c);
  operands.a() = Array::taking(items, instance.type).retagged(instance.tag);
}

void Interpreter::new_record() {
  const Operands operands(fiber());
  const Instance& instance = operands.pc->literal<Instance>(operands.pc->c);
  operands.a() = Record::taking(*instance.type, &operands.b()).retagged(instance.tag);
}

void Interpreter::new_closure() {
  const Operands operands(fiber());
  const std::span<Value> cells(&operands.b(), operands.pc->x);
  operands.a() = Closure::make(*operands.pc->literal<const Function*>(operands.pc->c), cells);
  std::for_each(cells.begin(), cells.end(), [](Value& cell) { cell.drop(); });
}

}  // namespace polyscript
