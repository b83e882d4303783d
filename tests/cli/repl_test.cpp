#include "tests/cli/command.h"
#include "tests/cli/sitting.h"

namespace polyscript::test {
namespace {

class Repl : public CommandTest {
 protected:
  ProcessResult quietly(const char* dialect, std::string input) const {
    return polyscript({"--lang", dialect, "-q"}, std::move(input));
  }
};

TEST_F(Repl, EgaShowsItsBannerAndALineFeedBeforeEachPrompt) {
  const std::string screen =
      output_of({"--lang", "ega"}, "print(+(1, 2));\n;; \"a\" ;;\nexit;\n1\n");
  EXPECT_TRUE(screen.starts_with(std::string(60, '@') + "\n@ EGA "));
  EXPECT_TRUE(screen.ends_with("@\n\nEGA> 3\nEGA> \"a\"\n\nEGA> ")) << screen;
}

TEST_F(Repl, EgaHasNoContinuationLinesAndAlwaysEndsWithZero) {
  const ProcessResult result = quietly("ega", "+(1,\n2\nexit(7)\n3\n");
  EXPECT_EQ(result.output, "2\n7\n");
  EXPECT_TRUE(contains(result.errors, "never closed"));
  EXPECT_EQ(result.status, 0);
}

TEST_F(Repl, EgaHelpGivesNamesArityAndUsage) {
  EXPECT_TRUE(
      quietly("ega", "help;")
          .output.starts_with("EGA has the following functions:\n  !\n  !=\n  %\n  &\n  &&\n"));
  EXPECT_EQ(quietly("ega", "help print;").output,
            "EGA function 'print':\n  arity: 0..32767\n  usage: print(value, ...)\n");
  EXPECT_TRUE(quietly("ega", "help ==")
                  .output.starts_with("EGA function '==':\n  arity: 2\n  usage: equal("));
  EXPECT_TRUE(contains(quietly("ega", "help pritn").errors, "did you mean 'print'"));
}

TEST_F(Repl, HelpKnowsPackagesAndTheDialectsRuleForCase) {
  EXPECT_TRUE(contains(quietly("pg0", "help").output, "getKey"));
  EXPECT_TRUE(quietly("pg0", "help LENGTH").output.starts_with("length("));
  EXPECT_TRUE(contains(quietly("pg0", "help sqr").errors, "did you mean 'sqrt'"));
  EXPECT_TRUE(contains(quietly("ego", "help strings").output, "Split("));
  EXPECT_TRUE(contains(quietly("ego", "help strings.Split").output, "Split("));
  EXPECT_TRUE(quietly("pg0", "help = 2\nhelp + 1\n").output.ends_with("3\n"));
}

TEST_F(Repl, EntriesContinueAndStateSurvivesErrors) {
  const std::pair<const char*, const char*> sittings[] = {
      {"ega", "do(set(x, 21), ())\n)\n/(1, 0)\n*(x, 2)\n"},
      {"pg0", "x = 21\nfunction f(n) {\nreturn n * 2\n}\n)\n1 / 0\nf(x)\n"},
      {"edify", ")\nabort(no)\nif t then\nstdout(42, \"\\n\")\nendif\n"},
      {"ego", "x := 21\nfunc f(n int) int {\nreturn n * 2\n}\n)\nx / 0\nf(x)\n"},
      {"emu", "int x = 21;\nfunc f\nreturn $0 * 2\n)\nerror 1;\nprint (f x), \"\\n\";\n"}};
  for (const auto& [dialect, input] : sittings) {
    const ProcessResult result = quietly(dialect, input);
    EXPECT_TRUE(contains(result.output, "42\n")) << dialect << result.errors;
    EXPECT_NE(result.errors.find("error:"), result.errors.rfind("error:")) << dialect;
    EXPECT_EQ(result.status, 0);
  }
}

TEST_F(Repl, BlankLinesAndCommentsAreNoEntries) {
  EXPECT_EQ(output_of({"--lang", "edify", "-q"}, "\n  # note\na + b\n"), "\"ab\"\n");
}

TEST_F(Repl, AnEntryLeftOpenIsReported) {
  EXPECT_TRUE(contains(quietly("pg0", "if (1) {\n").errors, "never closed"));
}

TEST_F(Repl, AnImportThatEndsTooSoonIsAnErrorNotAContinuation) {
  write("open.pg0", "if (1) {");
  EXPECT_EQ(quietly("pg0", "#import(\"open.pg0\")\n1 + 1\n").output, "2\n");
}

TEST_F(Repl, ScriptsReadTheLinesThatFollow) {
  EXPECT_EQ(quietly("pg0", "print(input() + \"!\")\r\ntyped\r\n").output, "typed!");
}

TEST_F(Repl, TimeLimitAppliesToEachEntry) {
  const ProcessResult result =
      polyscript({"--lang", "ega", "-q", "--timeout", "0.5"}, "while(1, 0)\nfor(i, 1, 3, i)\n");
  EXPECT_TRUE(contains(result.errors, "time limit"));
  EXPECT_EQ(result.output, "3\n");
}

TEST_F(Repl, TerminalEditsLinesOfAnyCharactersAndIsRestored) {
  Sitting sitting(*this, {"--lang", "pg0"});
  ASSERT_TRUE(sitting.answers("", "PG0.5> "));
  ASSERT_TRUE(
      sitting.answers("length(\"é表表\x7F\")\x01"
                      "40 + \n",
                      "\n42\r\nPG0.5> "));
  ASSERT_TRUE(sitting.answers("\x04", "\n"));
  EXPECT_EQ(sitting.status(), 0);
  EXPECT_TRUE(sitting.echoes());
}

TEST_F(Repl, TabCompletesBuiltinsAndOwnNames) {
  Sitting sitting(*this, {"--lang", "ega"});
  ASSERT_TRUE(sitting.answers("", "EGA> "));
  ASSERT_TRUE(sitting.answers("set(zebra, 21)\n", "EGA> "));
  ASSERT_TRUE(sitting.answers("mu\t(ze\t, 2)\n", "\n42\r\n\r\nEGA> "));
  ASSERT_TRUE(sitting.answers("bit\t", "bitand  bitor"));
}

TEST_F(Repl, HistoryOutlivesTheSittingExceptInSafeMode) {
  for (const auto& [option, line] : {std::pair("-O1", "*(6, 7)\n"), std::pair("--safe", "1\n")}) {
    Sitting earlier(*this, {"--lang", "ega", option});
    ASSERT_TRUE(earlier.answers("", "EGA> "));
    ASSERT_TRUE(earlier.answers(line, "EGA> "));
  }
  Sitting sitting(*this, {"--lang", "ega"});
  ASSERT_TRUE(sitting.answers("", "EGA> "));
  ASSERT_TRUE(sitting.answers("\x1B[A\n", "\n42\r\n"));
}

TEST_F(Repl, InterruptEndsARunOrAnEntryButKeepsState) {
  Sitting sitting(*this, {"--lang", "pg0"});
  ASSERT_TRUE(sitting.answers("", "PG0.5> "));
  ASSERT_TRUE(sitting.answers("x = 42; print(x + 1); while (1) {}\n", "43"));
  ASSERT_TRUE(sitting.answers("\x03", "interrupted"));
  ASSERT_TRUE(sitting.answers("", "PG0.5> "));
  ASSERT_TRUE(sitting.answers("if (x) {\n", ".....> "));
  ASSERT_TRUE(sitting.answers("x = 0", "x = 0"));
  ASSERT_TRUE(sitting.answers("\x03", "PG0.5> "));
  ASSERT_TRUE(sitting.answers("x\n", "\n42\r\n"));
}

}  // namespace
}  // namespace polyscript::test
