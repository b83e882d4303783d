// Generates one function's bytecode in a single walk over its inferred IR.
//
// Variables have fixed registers, and temporaries form a stack above them. A temporary that may
// hold an object is released by the instruction that last uses it, so a value that is about to be
// changed is never kept shared by a stale copy. Whatever a node computes reaches its target only
// as its last step, so `x = f(x)` may compute straight into x.
#pragma once

#include <functional>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/compiler/assembler.h"
#include "core/ir/program.h"

namespace polyscript::compiler {

struct Context {
  ir::Program& program;
  bool optimise;
  std::vector<std::pair<CallTarget*, const Function*>> calls;  // To be linked.
  Value trap;  // The Failure for code that cannot be reached.
};

// Where a node's value is wanted.
struct Target {
  enum Kind : uint8_t { kNowhere, kRegister, kCaller };

  static Target nowhere() { return {kNowhere}; }
  static Target caller() { return {kCaller}; }
  Field field() const { return Field::reg(slot); }

  Kind kind = kRegister;
  int32_t slot = 0;
  bool clean = true;  // It holds no object beforehand.
};

// Where a node's value is.
struct Operand {
  uint8_t drop_flag(uint8_t flag) const { return dies ? flag : 0; }
  bool is_constant() const { return field.kind == Field::kLiteral; }
  int32_t slot() const { return field.value / kSlotBytes; }

  Field field;
  bool dies = false;                    // A temporary that may hold an object.
  const ir::Node* unchecked = nullptr;  // A `require` that the user of the operand must do.
};

// What the user of an operand can take, besides a checked register.
constexpr uint8_t kOrConstant = 1;
constexpr uint8_t kOrUnchecked = 2;

class FunctionCompiler {
 public:
  FunctionCompiler(Context& context, ir::Function& function)
      : context_(context), function_(function), code_(*function.compiled) {}

  // The first `reserved` registers are the globals.
  void compile(int32_t reserved);

 private:
  using Node = ir::Node;
  using Variable = ir::Variable;
  // Reads into a register the value that a store is about to replace.
  using Reread = std::function<void(Target)>;

  // Frees the temporaries made during its life.
  class Temporaries {
   public:
    explicit Temporaries(FunctionCompiler& compiler)
        : stack_(compiler.temporaries_), count_(stack_.size()) {}
    ~Temporaries() { stack_.resize(count_); }

   private:
    std::vector<uint8_t>& stack_;
    size_t count_;
  };

  // function_compiler.cpp: the frame, and the ways to ask for a node's value.
  void lay_out_frame(int32_t reserved);
  void prologue();
  int32_t next_temporary() const { return first_temporary_ + temporaries_.size(); }
  Target new_temporary();
  void note_content(int32_t temporary, TypeSet types);
  void drop_temporaries(int32_t from, int32_t except = -1);
  const Node& simplified(const Node& node) const;
  const Value* constant_of(const Node& node) const;
  bool is_unchecked(const Node& node) const;
  uint8_t unchecked_before(const Node& second) const;
  void into(const Node& node, Target target);
  void into_register(const Node& node, Target target);
  // `later` is the effects of what runs before the operand is used.
  Operand operand(const Node& node, uint32_t later = 0, uint8_t accepts = 0);
  Operand temporary(const Node& node);
  // Into consecutive temporaries. Gives the first.
  Field window(std::span<Node* const> nodes);
  void deliver(Operand value, TypeSet types, Target target);
  void deliver_constant(const Value& value, Target target);
  // Emits an instruction that does its operands' `require`s.
  void emit_checking(Draft draft, Span span, const Operand& first, const Operand& second = {});
  void note_requirement(const Node& require, int32_t slot);

  // variables.cpp
  bool in_register(const Variable& variable) const;
  Target target_for(const Variable& variable) const;
  Field capture_number(const Variable& variable) const;
  Operand cell_of(const Variable& variable);
  void get(const Variable& variable, Target target, const Node* require = nullptr);
  void put(const Variable& variable, Operand value, TypeSet types);
  void set(const Node& node, Target target);
  void let(const Node& node, Target target);
  void bind_scoped(Variable& variable, Operand value);
  void require(const Node& node, Target target);
  Operand checked_in_place(const Node& node, uint32_t later);
  void convert(const Node& ensure, Operand value, Target target);
  void ensure(const Node& node, Target target);
  void reference(const Variable& variable, Target target);

  // control.cpp
  void sequence(const Node& node, Target target);
  void choice(const Node& node, Target target);
  void loop(const Node& node);
  void counted_loop(const Node& node);
  void go_to(const Node& node);
  std::optional<Field> direct_jump(const Node& node) const;
  void try_catch(const Node& node, Target target);
  void leave(Operand value, TypeSet types);
  // Jumps if the node's truth is `when`, and otherwise goes on. If it has no truth, the error
  // points at `whole`, the condition that the node is an arm of; by default at the node.
  void branch(const Node& node, bool when, Field label, std::optional<Span> whole = {});
  void branch_on_choice(const Node& node, bool when, Field label, Span whole);
  static std::optional<bool> known_truth(const Node& node);
  void truth_value(const Node& node, Target target);
  void never_continues();

  // operators.cpp
  struct Sides;
  Sides sides_of(const Node& node) const;
  std::pair<Operand, Operand> evaluate(const Sides& sides);
  void unary(const Node& node, Target target);
  void binary(const Node& node, Target target);
  void compare(const Node& node, bool when, Field label);

  // containers.cpp
  void array(const Node& node, Target target);
  void record(const Node& node, Target target);
  void index(const Node& node, Target target);
  void store_index(const Node& node);
  Field field_site(const Node& node);
  void field(const Node& node, Target target);
  void store_field(const Node& node);
  void load(const Node& node, Target target);
  void store(const Node& node);
  void element(const Node& node, Target target);
  void address(const Node& node, Target target);

  // calls.cpp
  void note_replacement(const Node& value, Reread reread, const Variable* variable = nullptr);
  void closure(const Node& node, Target target);
  void call(const Node& node, Target target);
  void call_builtin(const Node& node, Target target);
  void call_indirect(const Node& node, Target target);

  struct Replacement {
    Reread reread;
    const Variable* variable;
  };

  Context& context_;
  ir::Function& function_;
  Assembler code_;
  int32_t first_temporary_ = 0;
  int32_t frame_slots_ = 0;
  int32_t slots_to_release_ = 0;      // No variable above them can hold an object.
  std::vector<uint8_t> temporaries_;  // Whether each may hold an object.
  std::vector<std::pair<Field, const Function*>> calls_;
  std::unordered_map<const Node*, Replacement> replacements_;  // By call.
};

inline Opcode with_constant(Opcode opcode, const Operand& operand) {
  return static_cast<Opcode>(static_cast<uint8_t>(opcode) + (operand.is_constant() ? 1 : 0));
}

}  // namespace polyscript::compiler
