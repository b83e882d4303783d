// eval: compiling an expression while the program runs.
#pragma once

#include "frontends/ego/context.h"

namespace polyscript::ego {

// The names that an eval can see.
struct EvalScope final : Native {
  EvalScope(Language& used, Session& of, Namespace& visible, Role running)
      : language(used), session(of), names(visible), role(running) {}

  Language& language;
  Session& session;
  Namespace& names;
  Role role;
};

// Takes an EvalScope and the text; gives a function of no parameters.
extern const Builtin kCompileFormula;

}  // namespace polyscript::ego
