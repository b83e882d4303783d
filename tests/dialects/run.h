// Runs a program's text in this process.
#pragma once

#include <string>

#include "cli/dialects.h"
#include "core/engine/engine.h"

namespace polyscript::test {

struct Ran {
  std::string output;
  std::string errors;  // As the command line would show them.
  int status = 0;
};

inline Ran run(std::string_view dialect_name, std::string text, EngineOptions options = {}) {
  Ran ran;
  options.dialects = all_dialects();
  options.host.output = [&](std::string_view bytes) { ran.output += bytes; };
  options.host.errors = [&](std::string_view bytes) { ran.errors += bytes; };
  options.host.background = true;
  const Dialect& dialect = *dialect_named(options.dialects, dialect_name);
  Engine engine(std::move(options));
  const Outcome outcome = engine.guard(dialect, [&] {
    engine.run(engine.language(dialect), engine.add_source(dialect, "test", std::move(text)));
  });
  ran.errors += outcome.error.has_value() ? render(*outcome.error, false) : "";
  ran.status = outcome.status;
  return ran;
}

}  // namespace polyscript::test
