#include "frontends/ego/eval.h"

#include "core/vm/semantics.h"
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

Value compile(const EvalScope& scope, std::string_view text) {
  Engine& engine = scope.language.engine();
  Value function;
  engine.compile(scope.language, [&](ir::Program& program) {
    const Source& source = engine.sources().add(Source("eval", std::string(text)));
    program.open = true;
    Context context(scope.language, scope.session, program);
    context.role = scope.role;
    function =
        Lowering(context, scope.names).formula(context.files.emplace_back(parse_formula(source)));
    program.main().body = ir::Builder(program).sequence(context.imports);
    context.commit();
  });
  return function;
}

Value compile_formula(Call& call) {
  const EvalScope& scope = *native_as<EvalScope>(call[0]);
  Value text = call[1];
  if (!text.is_string()) {
    text = Value::string(call.semantics().display(text));
  }
  std::string key(text.text());
  if (const auto known = scope.names.formulas.find(key); known != scope.names.formulas.end()) {
    return known->second;
  }
  try {
    return scope.names.formulas[std::move(key)] = compile(scope, text.text());
  } catch (ScriptError& error) {
    if (error.kind != ErrorKind::kSyntax) {
      throw;
    }
    fail("eval: {}", error.message);
  }
}

}  // namespace

constinit const Builtin kCompileFormula{.name = "eval",
                                        .arity = {2, 2},
                                        .run = compile_formula,
                                        .returns = Tag::kFunction,
                                        .hidden = true};

}  // namespace polyscript::ego
