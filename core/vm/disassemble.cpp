#include <fmt/core.h>

#include <array>
#include <unordered_map>

#include "core/values/describe.h"
#include "core/values/type.h"
#include "core/vm/builtin.h"
#include "core/vm/bytecode.h"

namespace polyscript {
namespace {

struct Format {
  std::string_view name;
  std::string_view operands;
};

#define POLYSCRIPT_FORMAT(name, operands) Format{#name, operands},
constexpr std::array kFormats = {POLYSCRIPT_OPCODES(POLYSCRIPT_FORMAT)};
#undef POLYSCRIPT_FORMAT

class Listing {
 public:
  explicit Listing(const Unit& unit) : unit_(unit) {
    for (const Function& function : unit.functions) {
      names_[function.entry] = name_of(function);
    }
  }

  std::string text() const {
    std::string text;
    for (const Function& function : unit_.functions) {
      if (function.entry == nullptr) {
        text += fmt::format("function {}: never called\n", name_of(function));
        continue;
      }
      text += fmt::format("function {}: {} parameters, {} registers\n", name_of(function),
                          function.parameter_count, function.frame_bytes / kSlotBytes);
      for (size_t i = 0; i < function.spans.size(); ++i) {
        text += line(function.code[i], i);
      }
      for (const Handler& handler : function.handlers) {
        text += fmt::format("  try {} to {}: r{} at {}\n", handler.begin, handler.end, handler.slot,
                            handler.target);
      }
    }
    return text;
  }

 private:
  std::string_view name_of(const Function& function) const {
    return &function == &unit_.functions.front() ? "<main>"
           : function.name.empty()               ? "<unnamed>"
                                                 : std::string_view(function.name);
  }

  std::string literal(const Instruction& instruction, int32_t offset) const {
    switch (instruction.opcode) {
      case Opcode::kGetGlobal:
      case Opcode::kGetGlobalIndex:
      case Opcode::kSetGlobal:
      case Opcode::kGlobalAddress:
      case Opcode::kMember:
      case Opcode::kStoreMember:
      case Opcode::kElement:
      case Opcode::kStoreElement: {
        const Value* global = instruction.literal<Value*>(offset);
        const bool own = global >= unit_.home->base() && global < unit_.home->limit;
        return own ? fmt::format("g{}", global - unit_.home->base()) : "an earlier global";
      }
      case Opcode::kNewArray:
      case Opcode::kNewRecord: {
        const Instance& instance = instruction.literal<Instance>(offset);
        return instance.type != nullptr ? instance.type->name : std::string(tag_name(instance.tag));
      }
      case Opcode::kGetField:
      case Opcode::kGetFieldIndex:
      case Opcode::kSetField:
        return describe_constant(instruction.literal<Value>(offset + kSlotBytes));
      case Opcode::kNewClosure:
        return std::string(name_of(*instruction.literal<const Function*>(offset)));
      case Opcode::kCall:
        return std::string(names_.at(instruction.literal<CallTarget>(offset).entry));
      default:
        return std::string(instruction.literal<const Builtin*>(offset)->name);
    }
  }

  std::string operand(const Instruction& instruction, size_t position, char kind,
                      int32_t value) const {
    switch (kind) {
      case 'r':
        return fmt::format("r{}", value / kSlotBytes);
      case 'k':
        return describe_constant(instruction.literal<Value>(value));
      case 'j':
        return fmt::format("to {}", static_cast<int64_t>(position) + value / kSlotBytes);
      case 't':
        return describe_types(TypeSet::from_bits(value));
      case 'l':
        return literal(instruction, value);
      default:
        return std::to_string(value);
    }
  }

  std::string line(const Instruction& instruction, size_t position) const {
    const Opcode opcode = instruction.opcode;
    const Format& format = kFormats[static_cast<size_t>(opcode)];
    std::string kinds(format.operands);
    if (opcode >= Opcode::kElement && opcode <= Opcode::kStoreMember) {
      kinds[1] = instruction.root() == Root::kGlobal ? 'l' : 'r';
    }
    const std::array values = {instruction.a, instruction.b, instruction.c};
    std::string operands;
    for (size_t i = 0; i < values.size(); ++i) {
      if (kinds[i] != '-') {
        operands +=
            (operands.empty() ? "" : ", ") + operand(instruction, position, kinds[i], values[i]);
      }
    }
    if (format.name.starts_with("Binary") || format.name.starts_with("JumpCompare") ||
        opcode == Opcode::kUnary) {
      operands += fmt::format(" ({})", symbol_of(instruction.operation().op));
    }
    return fmt::format("{:5}  {:<22}{}\n", position, format.name, operands);
  }

  const Unit& unit_;
  std::unordered_map<const Instruction*, std::string_view> names_;
};

}  // namespace

std::string disassemble(const Unit& unit) { return Listing(unit).text(); }

}  // namespace polyscript
