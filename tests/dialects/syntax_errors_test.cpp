// What a person reads after a mistake.
#include <gtest/gtest.h>

#include "tests/dialects/run.h"

namespace polyscript {
namespace {

void expect_error(std::string_view dialect, const std::string& text, const std::string& start,
                  const std::string& note = "") {
  const std::string errors = test::run(dialect, text).errors;
  EXPECT_TRUE(errors.starts_with("test:" + start)) << errors;
  EXPECT_NE(errors.find(note), std::string::npos) << errors;
}

TEST(Wording, UnclosedBracketsAreNamed) {
  expect_error("pg0", "if (1) {\n  print(1)\n", "1:8: error: this '{' is never closed");
  expect_error("pg0", "print(1\nprint(2)\n", "1:6: error: this '(' is never closed");
  expect_error("pg0", "x = 1)\n", "1:6: error: this ')' has no '(' to close");
  expect_error("pg0", "x = a[1)\n", "1:8: error: expected ']' before this ')'");
  expect_error("ega", "print(1,\n2\n", "2:2: error: the file ends here",
               "this '(' is never closed: test:1:6");
  expect_error("edify", "if a then\nb\n", "2:2: error: the 'if' on line 1 is never closed");
}

TEST(Wording, CommonSlipsAreExplained) {
  expect_error("pg0", "if (a = 1) { }", "1:7: error: an assignment cannot stand here", "'=='");
  expect_error("pg0", "x = 1 +", "1:8: error: expected a value after '+'");
  expect_error("pg0", "x = \"abc\n", "1:5: error: this string is never closed");
  expect_error("pg0", "x = {1,\n2\n}", "2:2: error: the line ends here");
  expect_error("pg0", "#import(\"lib/screen.pg0\")", "1:1: error: lib/screen is not available");
  expect_error("ega", "print(-5)", "1:7: error: undefined variable '-5'", "-(5)");
  expect_error("edify", "a\nb", "2:1: error: expected ';' before 'b'");
}

TEST(Wording, MisspeltNamesGetASuggestion) {
  expect_error("pg0", "print(lenght(a))", "1:7: error: unknown function 'lenght'",
               "did you mean 'length'?");
  expect_error("pg0", "sqrt(4)", "1:1: error: unknown function 'sqrt'",
               "#import(\"lib/math.pg0\")");
  expect_error("ega", "prinln(1)", "1:1: error: unknown function 'prinln'",
               "did you mean 'println'?");
  expect_error("ega", "set(total, 1); +(totl, 1)", "1:18: error: undefined variable 'totl'",
               "did you mean 'total'?");
  expect_error("edify", "ui_prnt(a)", "1:1: error: unknown function 'ui_prnt'",
               "did you mean 'ui_print'?");
}

TEST(Wording, RunTimeErrorsShowTheChainOfCalls) {
  expect_error("pg0", "function a() { return 1 / 0 }\nfunction b() { a() }\nb()",
               "1:25: error: division by zero",
               "note: in 'a', called from test:2:16\nnote: in 'b', called from test:3:1\n");
}

}  // namespace
}  // namespace polyscript
