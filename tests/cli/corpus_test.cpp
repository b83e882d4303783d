#include "cli/corpus_case.h"
#include "cli/corpus_report.h"
#include "tests/cli/command.h"

namespace polyscript::test {
namespace {

class Corpus : public CommandTest {
 protected:
  void add(const std::string& name, std::string_view program, std::string_view output,
           std::string_view settings = "") const {
    write("cases/" + name, program);
    write(cli::sibling_of("cases/" + name, "out"), output);
    if (!settings.empty()) {
      write(cli::sibling_of("cases/" + name, "json"), settings);
    }
  }

  std::string report(int status, std::vector<std::string> options = {}) const {
    options.insert(options.end(), {"--corpus", "cases"});
    const ProcessResult result = polyscript(options);
    EXPECT_EQ(result.status, status) << result.output << result.errors;
    return result.output;
  }
};

TEST_F(Corpus, ShowsADiffATableAndTheTotal) {
  add("x/good.pg0", "print(input())", "typed", R"({"stdin": "typed\n"})");
  add("bad.ega", "println(1) println(5) println(3)", "1\n2\n3\n");
  EXPECT_EQ(report(1),
            "FAIL bad.ega: its output differs\n"
            "  standard output (- expected, + actual):\n  @ line 2\n  - 2\n  + 5\n\n"
            "dialect   passed  failed\n"
            "ega            0       1\n"
            "pg0            1       0\n"
            "1 passed, 1 failed\n");
  EXPECT_TRUE(report(0, {"--filter", "x/g"}).ends_with("\n1 passed, 0 failed\n"));
  EXPECT_EQ(report(1, {"--filter", "nothing"}), "0 passed, 0 failed\n");
}

TEST_F(Corpus, EachSettingCanFailACase) {
  add("exit.ega", "", "", R"({"exit": 3})");
  add("fails.ega", "", "", R"({"fails": true})");
  add("line.ega", "  x", "", R"({"fails": true, "error_line": 3})");  // 3 is the column.
  add("text.ega", "x", "", R"({"exit": 1, "stderr_has": "zebra"})");
  add("passes.ega", "load(\"x\")", "",
      R"({"args": ["--safe"], "fails": true, "error_line": 1, "stderr_has": "safe"})");
  EXPECT_TRUE(report(1).ends_with("\n1 passed, 4 failed\n"));
}

TEST_F(Corpus, MalformedCasesFailButExamplesNeedNoOutput) {
  write("cases/lonely.ega", "");
  add("syntax.ega", "", "", "{");
  add("type.ega", "", "", R"({"exit": "0"})");
  add("typo.ega", "", "", R"({"fial": true})");
  add("examples/shown.ega", "", "");
  for (const char* other : {"examples/ega/a.ega", "bench/a.ega", "support/a.ega", "rom.zip"}) {
    write(std::string("cases/") + other, "(");
  }
  const std::string output = report(1);
  for (const char* part : {"lonely.out", "bad syntax.json", "'exit'", "'fial'", "1 passed, 4 f"}) {
    EXPECT_TRUE(contains(output, part));
  }
}

TEST_F(Corpus, CasesCannotChangeTheCorpusOrEachOther) {
  write("cases/support/data", "old");
  write("cases/beside", "!");
  for (const char* name : {"a.ega", "b.ega", "c.ega"}) {
    add(name, R"(print(load("support/data"), load("beside"), save("support/data", "new")))",
        "old!1");
  }
  report(0);
  EXPECT_EQ(read("cases/support/data"), "old");
}

TEST_F(Corpus, AHangIsAFailureEvenIfFailureIsExpected) {
  add("a.ega", "while(1, 0)", "", R"({"fails": true})");
  EXPECT_TRUE(contains(report(1, {"--timeout", "0.2"}), "ran out of time"));
}

TEST(Judge, ACrashOrASanitizerReportNeverPasses) {
  EXPECT_EQ(cli::judge({.fails = true}, {.status = 1, .errors = "error"}).fault, "");
  EXPECT_NE(cli::judge({.status = 139}, {.status = 139, .signalled = true}).fault, "");
  EXPECT_NE(cli::judge({.fails = true}, {.status = 1, .errors = "AddressSanitizer: x"}).fault, "");
  EXPECT_NE(cli::judge({.fails = true}, {.status = 1}).fault, "");
}

TEST_F(Corpus, OptimisationLevelIsPassedOn) {
  const std::string program = "for(i, 1, 3, println(+(i, *(2, 3))))";
  const std::string plain = output_of({"-O0", "--dump-bytecode", "--lang", "ega", "-e", program});
  add("a.ega", program, plain, R"({"args": ["--dump-bytecode"]})");
  report(0, {"-O0"});
  report(1);
}

TEST_F(Corpus, JunitReportEscapesWhatCasesSay) {
  add("a<&\".ega", "print(\"</failure>\", binary(1, 255))", "");
  report(1, {"--junit", "report.xml"});
  const std::string xml = read("report.xml");
  EXPECT_TRUE(contains(xml, R"(tests="1" failures="1")"));
  EXPECT_TRUE(contains(xml, R"(name="a&#60;&#38;&#34;.ega")"));
  EXPECT_TRUE(contains(xml, R"(&#60;/failure&#62;\x01\xff)"));
}

TEST(LineDiff, ShowsLineEndsAndOnlyTheLinesThatDiffer) {
  EXPECT_TRUE(
      cli::line_diff("a\nb\nc\nd\n", "b\r\nc\nd")
          .ends_with(
              "  @ line 1\n  - a\n  - b\n  + b\\r\n  @ line 4\n  - d\n  + d (no line feed)\n"));
  EXPECT_TRUE(cli::line_diff("", std::string(100'000, '\n')).ends_with("  ...\n"));
}

}  // namespace
}  // namespace polyscript::test
