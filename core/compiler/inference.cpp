#include "core/compiler/inference.h"

#include <algorithm>
#include <stdexcept>

#include "core/values/arithmetic.h"
#include "core/vm/semantics.h"

namespace polyscript {

// The jumps forwards within one sequence. While any is awaited, a label can rely only on what was
// known before the first of them.
struct ir::SequenceFlow {
  size_t facts_at_item = 0;
  size_t facts_at_first_jump = 0;
  size_t awaited = 0;
};

namespace {

using ir::Node;
using ir::Op;
using ir::Variable;

constexpr TypeSet kAnyOrUnset = kAnyType | Tag::kUnset;
constexpr uint8_t kEither = ir::kMayBeTrue | ir::kMayBeFalse;
// Inference gives up, and takes everything to hold anything, once it has passed both.
constexpr size_t kMaxRounds = 12;
constexpr size_t kMaxVisits = 5'000'000;

uint8_t opposite(uint8_t outcomes) {
  return outcomes == 0 || outcomes == kEither ? outcomes : outcomes ^ kEither;
}

class Inference {
 public:
  explicit Inference(ir::Program& program) : program_(program) {}

  bool settle() {
    for (ir::Function& function : program_.functions()) {
      if (function.exposed) {
        expose(function, 0);
      }
    }
    for (size_t round = 0; round < kMaxRounds || visits_ < kMaxVisits; ++round) {
      changed_ = false;
      visit_reached();
      if (!changed_) {
        return true;
      }
      // Arguments flow from caller to callee and results the other way, so the order alternates.
      std::reverse(reached_.begin() + 1, reached_.end());
    }
    return false;
  }

  void assume_nothing() {
    blind_ = true;
    for (Variable& variable : program_.variables()) {
      variable.assigned = kAnyOrUnset;
      variable.constant = nullptr;
      variable.read_unset = true;
    }
    for (ir::Function& function : program_.functions()) {
      function.results = kAnyType;
      reach(function, 0);
    }
    visit_reached();
  }

 private:
  void visit_reached() {
    // The list grows as calls are found.
    for (size_t next = 0; next < reached_.size();) {
      visit_function(*reached_[next++]);
    }
  }

  void visit_function(ir::Function& function) {
    function_ = &function;
    const bool top = &function == &program_.main();
    if (top) {
      for (Variable* global : std::exchange(settled_, {})) {
        global->set_by_stage = kNeverRuns;
      }
    }
    stage_ = function.stage;
    branching_ = top ? 0 : 1;
    for (Variable* parameter : function.parameters) {
      if (!parameter->omitted) {
        establish(*parameter);
      }
    }
    grow(function.results, function.body != nullptr ? visit(*function.body) : Tag::kNil);
    if (top) {
      settled_ = facts_;
    }
    for (Variable* variable : std::exchange(facts_, {})) {
      variable->known_set = false;
    }
  }

  void grow(TypeSet& types, TypeSet more) {
    changed_ |= !more.within(types);
    types = types | more;
  }

  void raise(bool& flag) { changed_ |= !std::exchange(flag, true); }

  void reach(ir::Function& function, uint32_t stage) {
    if (function.stage == kNeverRuns) {
      reached_.push_back(&function);
    }
    changed_ |= stage < function.stage;
    function.stage = std::min(function.stage, stage);
  }

  void expose(ir::Function& function, uint32_t stage) {
    reach(function, stage);
    const size_t fixed = function.parameters.size() - (function.variadic ? 1 : 0);
    for (size_t i = 0; i < function.parameters.size(); ++i) {
      pass(*function.parameters[i], i == fixed              ? Tag::kArray
                                    : i < function.required ? kAnyType
                                                            : kAnyOrUnset);
    }
  }

  void pass(Variable& parameter, TypeSet argument) {
    grow(parameter.assigned, argument - Tag::kUnset);
    if (argument.has(Tag::kUnset)) {
      raise(parameter.omitted);
    }
  }

  // Facts: the variables that are certainly set, in the order in which they became so.

  bool is_known_set(const Variable& variable) const {
    return variable.known_set || variable.scoped ||
           (variable.owner == nullptr && variable.set_by_stage < stage_);
  }

  void establish(Variable& variable) {
    if (!is_known_set(variable)) {
      variable.known_set = true;
      facts_.push_back(&variable);
      if (function_ == &program_.main()) {
        variable.set_by_stage = stage_;
      }
    }
  }

  void forget_since(size_t count) {
    for (; facts_.size() > count; facts_.pop_back()) {
      facts_.back()->known_set = false;
      if (function_ == &program_.main()) {
        facts_.back()->set_by_stage = kNeverRuns;
      }
    }
  }

  void learn(const Node& condition, bool outcome) {
    if (condition.op == Op::kNot) {
      learn(condition[0], !outcome);
    } else if (condition.op == Op::kIs && condition[0].op == Op::kGet &&
               condition.types.has(Tag::kUnset) != outcome) {
      establish(*condition[0].variable);
    }
  }

  // Visits what may not run.
  TypeSet visit_branch(Node& node) {
    const size_t facts = facts_.size();
    ++branching_;
    const TypeSet types = visit(node);
    --branching_;
    forget_since(facts);
    return types;
  }

  // Variables

  TypeSet read(Variable& variable) {
    if (variable.open) {
      grow(variable.assigned, kAnyType);
    }
    const bool captured = variable.owner != nullptr && variable.owner != function_;
    if (is_known_set(variable) || (captured && !variable.read_unset)) {
      return variable.assigned;
    }
    if (variable.owner != nullptr) {
      raise(variable.read_unset);
    }
    return variable.assigned | Tag::kUnset;
  }

  void write(Variable& variable, TypeSet types) {
    grow(variable.assigned, variable.open ? kAnyType | types : types);
    establish(variable);
  }

  TypeSet visit_set(Node& node) {
    Variable& variable = *node.variable;
    const TypeSet types = visit(node[0]);
    if (node.op == Op::kSet && variable.boxed) {
      read(variable);  // It needs its cell.
    }
    write(variable, types);
    const Node& value = node[0].op == Op::kEnsure && node[0][0].inferred.within(node[0].types)
                            ? node[0][0]
                            : node[0];
    if (!blind_ && variable.writes == 1 && !variable.open && !variable.is_parameter &&
        value.op == Op::kConstant && value.constant->is(kNumberTypes)) {
      variable.constant = value.constant;
    }
    return types;
  }

  // A reference may lead to a variable that is unset, which only a test is allowed to see.
  TypeSet visit_tested(Node& node) {
    visit(node);
    node.inferred = node.op == Op::kLoad ? node.inferred | Tag::kUnset : node.inferred;
    return node.inferred;
  }

  TypeSet visit_element(Node& node, TypeSet result) {
    for (Node* operand : node.children().subspan(1)) {
      visit(*operand);
    }
    visit(node[0]);
    if (node[0].op == Op::kGet && node.op != Op::kAddress) {
      write(*node[0].variable, Tag::kArray);
    }
    return result;
  }

  // Control

  TypeSet visit_sequence(Node& node) {
    ir::SequenceFlow flow;
    for (Node* item : node.children()) {
      if (item->op == Op::kLabel) {
        item->label->flow = &flow;
        item->label->awaited = false;
      }
    }
    TypeSet result = Tag::kNil;
    bool reachable = true;
    for (Node* item : node.children()) {
      if (item->op == Op::kLabel) {
        if (flow.awaited > 0) {
          forget_since(flow.facts_at_first_jump);
        }
        flow.awaited -= item->label->awaited ? 1 : 0;
        item->label->flow = nullptr;
        reachable = true;
      }
      stage_ += branching_ == 0 ? 1 : 0;
      flow.facts_at_item = facts_.size();
      result = visit(*item);
      reachable &= !result.empty();
    }
    return reachable ? result : TypeSet();
  }

  static TypeSet visit_goto(ir::Label& label) {
    if (label.flow != nullptr && !std::exchange(label.awaited, true) &&
        label.flow->awaited++ == 0) {
      label.flow->facts_at_first_jump = label.flow->facts_at_item;
    }
    return {};
  }

  // Afterwards the facts are those that every arm which finishes has.
  TypeSet visit_if(Node& node) {
    const size_t start = facts_.size();
    std::vector<Variable*> common;
    TypeSet result;
    const auto visit_arm = [&](Node& value) {
      const TypeSet types = visit(value);
      if (!types.empty() && result.empty()) {
        common.assign(facts_.begin() + start, facts_.end());
      } else if (!types.empty()) {
        std::erase_if(common, [](const Variable* variable) { return !variable->known_set; });
      }
      result = result | types;
    };
    ++branching_;
    bool goes_on = true;
    for (size_t i = 0; goes_on && i + 1 < node.count; i += 2) {
      visit(node[i]);
      if ((node[i].outcomes & ir::kMayBeTrue) != 0) {
        const size_t facts = facts_.size();
        learn(node[i], true);
        visit_arm(node[i + 1]);
        forget_since(facts);
      }
      learn(node[i], false);
      goes_on = (node[i].outcomes & ir::kMayBeFalse) != 0;
    }
    if (goes_on) {
      visit_arm(node.last());
    }
    --branching_;
    forget_since(start);
    std::for_each(common.begin(), common.end(),
                  [this](Variable* variable) { establish(*variable); });
    return result;
  }

  // `goes_on` is the outcome after which the next condition is tested.
  TypeSet visit_junction(Node& node, uint8_t goes_on) {
    size_t facts = facts_.size();
    uint8_t outcomes = goes_on;
    ++branching_;
    for (size_t i = 0; i < node.count && (outcomes & goes_on) != 0; ++i) {
      visit(node[i]);
      outcomes = (outcomes & ~goes_on) | node[i].outcomes;
      facts = i == 0 ? facts_.size() : facts;
    }
    --branching_;
    forget_since(facts);
    return conclude(node, outcomes);
  }

  TypeSet conclude(Node& node, uint8_t outcomes) {
    node.outcomes |= outcomes;
    return outcomes == 0 ? TypeSet() : Tag::kBool;
  }

  TypeSet visit_loop(Node& node) {
    const size_t facts = facts_.size();
    ++branching_;
    visit(node[0]);
    if ((node[0].outcomes & ir::kMayBeTrue) != 0) {
      visit(node[1]);
      visit(node[2]);
    }
    --branching_;
    forget_since(facts);
    return (node[0].outcomes & ir::kMayBeFalse) != 0 ? Tag::kNil : TypeSet();
  }

  TypeSet visit_count(Node& node) {
    visit(node[0]);
    visit(node[1]);
    if (node.variable->boxed) {
      read(*node.variable);
    }
    const size_t facts = facts_.size();
    write(*node.variable, Tag::kInt);
    visit_branch(node[2]);
    forget_since(facts);
    return Tag::kNil;
  }

  // Operators and calls

  TypeSet visit_operator(Node& node) {
    const TypeSet left = visit(node[0]);
    const TypeSet right = node.op == Op::kUnary ? left : visit(node[1]);
    if (left.empty() || right.empty()) {
      return {};
    }
    if (!blind_ && node[0].op == Op::kConstant && node.last().op == Op::kConstant) {
      Value folded = compute(node.operation, *node[0].constant, *node.last().constant);
      if (!folded.is(Tag::kUnset)) {
        node.op = Op::kConstant;
        node.count = 0;
        node.constant = program_.keep(std::move(folded));
        return node.constant->tag();
      }
    }
    const TypeSet computed = computed_types(node.operation, left, right);
    return computed.has(Tag::kUnset)
               ? (computed | program_.semantics().result_types(node.operation, left, right)) -
                     Tag::kUnset
               : computed;
  }

  TypeSet visit_ensure(Node& node) {
    const TypeSet types = visit(node[0]);
    if (types.within(node.types) && !blind_) {
      return types;
    }
    for (Node* extra : node.children().subspan(1)) {
      visit_branch(*extra);
    }
    return (types & node.types) | node.builtin->returns;
  }

  TypeSet visit_call(Node& node) {
    ir::Function& callee = *node.function;
    if (node.count != callee.parameters.size() || !callee.captures.empty()) {
      throw std::logic_error(fmt::format("'{}' cannot be called directly like this", callee.name));
    }
    for (size_t i = 0; i < node.count; ++i) {
      pass(*callee.parameters[i], visit(node[i]));
    }
    reach(callee, stage_);
    return callee.results;
  }

  TypeSet visit_closure(ir::Function& function) {
    for (Variable* captured : function.captures) {
      read(*captured);
    }
    expose(function, stage_);
    return Tag::kFunction;
  }

  TypeSet after_children(Node& node, TypeSet result) {
    for (Node* child : node.children()) {
      visit(*child);
    }
    return result;
  }

  TypeSet yields(Node& node) {
    switch (node.op) {
      case Op::kConstant:
        return node.constant->tag();
      case Op::kGet:
      case Op::kTake:
        return read(*node.variable);
      case Op::kSet:
      case Op::kDeclare:
        return visit_set(node);
      case Op::kLet:
        write(*node.variable, visit(node[0]));
        return visit(node[1]);
      case Op::kRequire: {
        const TypeSet types = visit_tested(node[0]);
        if (node[0].op == Op::kGet && node.types.has(Tag::kUnset)) {
          establish(*node[0].variable);
        }
        return types - node.types;
      }
      case Op::kReference:
        read(*node.variable);
        return Tag::kAddress | Tag::kPointer;
      case Op::kAddress:
        return visit_element(
            node, node.count > 1 ? Tag::kPath : Tag::kAddress | Tag::kPointer | Tag::kPath);
      case Op::kElement:
        return visit_element(node, kAnyType);
      case Op::kStoreElement:
        return visit_element(node, Tag::kNil);
      case Op::kSequence:
        return visit_sequence(node);
      case Op::kIf:
        return visit_if(node);
      case Op::kAnd:
        return visit_junction(node, ir::kMayBeTrue);
      case Op::kOr:
        return visit_junction(node, ir::kMayBeFalse);
      case Op::kNot:
        visit(node[0]);
        return conclude(node, opposite(node[0].outcomes));
      case Op::kIs: {
        const TypeSet types = visit_tested(node[0]);
        return conclude(node, (types.meets(node.types) ? ir::kMayBeTrue : 0) |
                                  (types.within(node.types) ? 0 : ir::kMayBeFalse));
      }
      case Op::kLoop:
        return visit_loop(node);
      case Op::kCount:
        return visit_count(node);
      case Op::kGoto:
        return visit_goto(*node.label);
      case Op::kReturn:
        grow(function_->results, visit(node[0]));
        return {};
      case Op::kTry: {
        const TypeSet body = visit_branch(node[0]);
        write(*node.variable, Tag::kNative);
        return body | visit_branch(node[1]);
      }
      case Op::kFail:
        return {};
      case Op::kUnary:
      case Op::kBinary:
        return visit_operator(node);
      case Op::kNarrow: {
        const TypeSet types = visit(node[0]);
        return types.has(Tag::kReal) ? types | Tag::kInt : types;
      }
      case Op::kEnsure:
        return visit_ensure(node);
      case Op::kAssume:
        return visit(node[0]) & (blind_ ? kAnyOrUnset : node.types);
      case Op::kArray:
      case Op::kRecord:
        return after_children(node, node.types);
      case Op::kClosure:
        return visit_closure(*node.function);
      case Op::kCall:
        return visit_call(node);
      case Op::kCallBuiltin:
        return after_children(node, blind_ ? kAnyType : node.builtin->returns);
      case Op::kLabel:
      case Op::kStore:
      case Op::kStoreIndex:
      case Op::kStoreField:
        return after_children(node, Tag::kNil);
      case Op::kLoad:
      case Op::kIndex:
      case Op::kField:
      case Op::kCallValue:
      case Op::kCallMethod:
        break;
    }
    return after_children(node, kAnyType);
  }

  // A node in several places gets what any of them gives.
  TypeSet visit(Node& node) {
    if (++visits_ % 16 == 0) {
      check_stack("this code", node.span);
    }
    const TypeSet types = yields(node);
    grow(node.inferred, types);
    if (node.op == Op::kConstant && node.constant->is(Tag::kBool | Tag::kInt)) {
      node.outcomes = node.constant->as_bool() ? ir::kMayBeTrue : ir::kMayBeFalse;
    } else if (!types.empty() && (node.op < Op::kAnd || node.op > Op::kIs)) {
      node.outcomes = kEither;
    }
    return types;
  }

  ir::Program& program_;
  bool blind_ = false;
  bool changed_ = false;
  size_t visits_ = 0;
  std::vector<ir::Function*> reached_;  // The top level is first.

  ir::Function* function_ = nullptr;
  uint32_t stage_ = 0;
  size_t branching_ = 0;  // How many enclosing nodes may skip or repeat this one.
  std::vector<Variable*> facts_;
  std::vector<Variable*> settled_;  // The facts at the end of the top level.
};

}  // namespace

void infer(ir::Program& program, bool optimise) {
  Inference inference(program);
  if (!optimise || !inference.settle()) {
    inference.assume_nothing();
  }
}

}  // namespace polyscript
