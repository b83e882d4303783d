#include "core/compiler/compiler.h"

#include "core/compiler/function_compiler.h"
#include "core/compiler/inference.h"

namespace polyscript {
namespace {

// Room for calls behind the top level's own frame.
constexpr size_t kHomeSpareSlots = 1000;
// A top level this short is that of an `eval` or an `include`, of which there may be very many.
constexpr size_t kFragmentInstructions = 2;

bool is_new_global(const ir::Variable& variable) {
  return variable.owner == nullptr && variable.address == nullptr;
}

}  // namespace

void compile_program(ir::Program& program, bool optimise) {
  infer(program, optimise);

  Unit& unit = program.unit();
  int32_t globals = 0;
  for (ir::Variable& variable : program.variables()) {
    if (variable.writes > 0 || variable.is_parameter) {
      unit.variable_names.append(variable.name).append(" ");
    }
    if (is_new_global(variable)) {
      variable.slot = globals++;
    }
  }

  // The top level comes first, as the globals have no addresses until its frame has a size.
  compiler::Context context{program, optimise};
  compiler::FunctionCompiler(context, program.main()).compile(globals);
  Function& main = unit.functions.front();
  unit.home = Segment::make(main.frame_bytes / kSlotBytes +
                            (main.spans.size() > kFragmentInstructions ? kHomeSpareSlots : 0));
  unit.home->globals = globals;
  main.home = unit.home.get();
  for (ir::Variable& variable : program.variables()) {
    if (is_new_global(variable)) {
      variable.address = unit.home->base() + variable.slot;
      variable.slot = -1;
      if (variable.published != nullptr) {
        *variable.published = variable.address;
      }
    }
  }

  for (ir::Function& function : program.functions()) {
    if (&function != &program.main() && function.stage != kNeverRuns) {
      compiler::FunctionCompiler(context, function).compile(0);
    }
  }
  // Only now may anything be called: an error above leaves every function without an entry.
  for (Function& function : unit.functions) {
    function.entry = function.code.empty() ? nullptr : function.code.data();
    if (function.entry != nullptr && !function.variadic && function.home == nullptr) {
      function.plain_count = function.parameter_count;
    }
  }
  for (const auto& [target, callee] : context.calls) {
    *target = {callee->entry, callee->frame_bytes};
  }
}

}  // namespace polyscript
