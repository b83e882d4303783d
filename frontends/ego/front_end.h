#pragma once

#include <string>
#include <vector>

#include "core/engine/dialect.h"

namespace polyscript::ego {

extern const Syntax kSyntax;

// What stands before the first `@test` of a file, or one test up to the next.
struct TestSection {
  bool is_test = false;
  std::string name;
  Span span;
};

// Never fails: a fault in the text is found when its section is lowered.
std::vector<TestSection> split_tests(const Source& source);

// For Engine::compile. Sections share their top-level names, across files too, and see the package
// T. A false `@assert` raises a run-time error; `@fail` a fatal one whose code is "test.fail".
void lower_test(Language& language, const Source& source, const TestSection& section,
                ir::Program& program);

}  // namespace polyscript::ego
