#include <array>

#include "core/ir/program.h"
#include "core/values/describe.h"
#include "core/values/type.h"
#include "core/vm/builtin.h"

namespace polyscript::ir {
namespace {

// A node whose subtree has no more nodes than this goes on one line.
constexpr size_t kMaxNodesOnALine = 6;

std::string_view op_name(Op op) {
#define POLYSCRIPT_NAME(name, text) text,
  static constexpr std::array kNames = {POLYSCRIPT_IR_OPS(POLYSCRIPT_NAME)};
#undef POLYSCRIPT_NAME
  return kNames[static_cast<size_t>(op)];
}

std::string variable_name(const Variable& variable) {
  return variable.owner == nullptr && !variable.name.empty()
             ? fmt::format("@{}", variable.name)
             : fmt::format("{}%{}", variable.name, variable.id);
}

std::string_view function_name(const Function& function) {
  return function.name.empty() ? "<unnamed>" : function.name;
}

std::string payload(const Node& node) {
  static constexpr std::array kNumbers = {"", " int32", " int32-narrowing", " int64",
                                          " int64-unmixed"};
  switch (node.op) {
    case Op::kGet:
    case Op::kTake:
    case Op::kSet:
    case Op::kDeclare:
    case Op::kLet:
    case Op::kReference:
    case Op::kCount:
    case Op::kTry:
      return variable_name(*node.variable);
    case Op::kIs:
    case Op::kAssume:
      return describe_types(node.types);
    case Op::kEnsure:
      return fmt::format("{} {}", describe_types(node.types), node.builtin->name);
    case Op::kLabel:
    case Op::kGoto:
      return fmt::format("L{}", node.label->id);
    case Op::kUnary:
    case Op::kBinary:
      return fmt::format("{}{}", symbol_of(node.operation.op),
                         kNumbers[static_cast<size_t>(node.operation.numbers)]);
    case Op::kArray:
    case Op::kRecord:
      return node.type != nullptr ? node.type->name : "";
    case Op::kField:
    case Op::kStoreField:
    case Op::kCallMethod:
      return describe_constant(*node.constant);
    case Op::kClosure:
    case Op::kCall:
      return std::string(function_name(*node.function));
    case Op::kCallBuiltin:
      return std::string(node.builtin->name);
    default:
      return "";
  }
}

bool fits(const Node& node, size_t& budget) {
  if (budget == 0) {
    return false;
  }
  --budget;
  for (const Node* child : node.children()) {
    if (!fits(*child, budget)) {
      return false;
    }
  }
  return true;
}

void print(const Node& node, size_t depth, std::string& text) {
  check_stack("this code", node.span);
  if (node.op == Op::kConstant) {
    text += describe_constant(*node.constant);
    return;
  }
  const std::string detail = payload(node);
  text.append("(").append(op_name(node.op)).append(detail.empty() ? "" : " ").append(detail);
  size_t budget = kMaxNodesOnALine;
  const std::string separator = fits(node, budget) ? " " : "\n" + std::string(2 * depth + 2, ' ');
  for (const Node* child : node.children()) {
    text += separator;
    print(*child, depth + 1, text);
  }
  text += ')';
}

}  // namespace

std::string print(Program& program) {
  std::string text;
  for (const Function& function : program.functions()) {
    text += fmt::format("(function {} (",
                        &function == &program.main() ? "<main>" : function_name(function));
    for (const Variable* parameter : function.parameters) {
      text += (parameter == function.parameters.front() ? "" : " ") + variable_name(*parameter);
    }
    text += ")\n  ";
    if (function.body != nullptr) {
      print(*function.body, 1, text);
    }
    text += ")\n";
  }
  return text;
}

}  // namespace polyscript::ir
