#include "tests/cli/command.h"

#include <algorithm>

namespace polyscript::test {
namespace {

using Usage = CommandTest;
using Program = CommandTest;
using Switches = CommandTest;
using Check = CommandTest;
using Installation = CommandTest;

constexpr std::pair<const char*, const char*> kGreetings[] = {{"ega", "println(\"hi\")\n"},
                                                              {"pg0", "print(\"hi\\n\")\n"},
                                                              {"edify", "ui_print(\"hi\");\n"},
                                                              {"ego", "print \"hi\"\n"},
                                                              {"emu", "<$ print \"hi\\n\"; $>"}};

TEST_F(Usage, HelpAndVersionPrintAndRunNothing) {
  write("a.ega", "println(\"it ran\")");
  for (const char* option : {"--help", "-h", "--usage", "-u"}) {
    EXPECT_TRUE(contains(output_of({option, "a.ega"}), "--device DIR"));
  }
  EXPECT_TRUE(output_of({"--version"}).starts_with("polyscript "));
  EXPECT_EQ(output_of({"-v", "a.ega"}), output_of({"--version"}));
}

TEST_F(Usage, ListHasALineForEachLanguage) {
  const std::string list = "\n" + output_of({"--list-langs"});
  for (const auto& [name, source] : kGreetings) {
    EXPECT_TRUE(contains(list, "\n" + std::string(name) + " "));
  }
}

TEST_F(Usage, EachMistakeGetsStatusTwoAndAdvice) {
  write("a.ega", "1");
  write("a.txt", "1");
  write("folder/a.ega", "1");
  const std::vector<std::pair<std::vector<std::string>, const char*>> mistakes = {
      {{}, "--help"},
      {{"a.txt"}, "add --lang"},
      {{"-e", "1"}, "add --lang"},
      {{"-"}, "add --lang"},
      {{"b.ega"}, "No such file"},
      {{"a"}, "did you mean 'a.ega'"},
      {{"ego"}, "--lang ego"},
      {{"folder"}, "is a folder"},
      {{"--lang", "ega", "folder"}, "is a folder"},
      {{"--lang", "lua", "a.ega"}, "ega"},
      {{"--lang"}, "--lang"},
      {{"--saef", "a.ega"}, "did you mean '--safe'"},
      {{"a.ega", "-x"}, "after '--'"},
      {{"--safe=no", "a.ega"}, "safe"},
      {{"-O3", "a.ega"}, "-O1"},
      {{"--timeout", "-1", "a.ega"}, "seconds"},
      {{"--timeout", "nan", "a.ega"}, "seconds"},
      {{"--max-memory", "12 apples", "a.ega"}, "256M"},
      {{"--encoding", "klingon", "a.ega"}, "iconv -l"},
      {{"--diagnostics", "xml", "a.ega"}, "json"},
      {{"-o", "x", "-o", "y", "a.ega"}, "only once"},
      {{"-o", "nowhere/x", "a.ega"}, "cannot write 'nowhere/x'"},
      {{"-o", "./a.ega", "a.ega"}, "overwrite the script"},
      {{"-o", "a.ega", "--load", "a.ega", "folder/a.ega"}, "overwrite the script"},
      {{"-o", "rom.zip", write("rom.zip", "PK")}, "overwrite the script"},
      {{"-c", "nowhere", "a.ega"}, "'nowhere'"},
      {{"--filter", "x", "a.ega"}, "needs --corpus"},
      {{"--check", "--dump-ir", "a.ega"}, "cannot be used with"},
      {{"--dump-ir", "a.ega", "a.ega"}, "too many"},
      {{"--device", "folder", "a.ega"}, "an option for edify"}};
  for (const auto& [arguments, advice] : mistakes) {
    EXPECT_TRUE(contains(errors_of(arguments, 2), advice));
  }
}

TEST_F(Usage, EveryOptionIsInTheManualAndTheManPage) {
  const std::string help = output_of({"--help"});
  const std::string manual = read_file(source_path("docs/command-line.md"));
  std::string page = read_file(source_path("docs/polyscript.1"));
  std::erase(page, '\\');
  for (size_t at = help.find("--"); at != help.npos; at = help.find("--", at + 2)) {
    const std::string option =
        help.substr(at, help.find_first_not_of("-abcdefghijklmnopqrstuvwxyz", at) - at);
    EXPECT_NE(manual.find(option), manual.npos) << option;
    EXPECT_NE(page.find(option), page.npos) << option;
  }
}

TEST_F(Program, ComesFromAFileAnArgumentOrStandardInput) {
  for (const auto& [name, source] : kGreetings) {
    EXPECT_EQ(output_of({write(std::string("a.") + name, source)}), "hi\n");
    EXPECT_EQ(output_of({"--lang", name, "-e", source}), "hi\n");
    EXPECT_EQ(output_of({"--lang", name, "-"}, source), "hi\n");
  }
}

TEST_F(Program, LanguageIsToldByNameInAnyCaseUnlessGiven) {
  EXPECT_EQ(output_of({write("my földer/A B.EGA", "+(1, 2)")}), "3\n");
  EXPECT_EQ(output_of({write("x/updater-script", "ui_print(a);\n")}), "a\n");
  EXPECT_EQ(output_of({"--lang", "PG0.5", write("a.ega", "print(1 + 2)")}), "3");
}

TEST_F(Program, TextMayBeEmptyOrLookLikeAnOption) {
  EXPECT_EQ(output_of({"--lang", "ega", "-e", ""}), "");
  EXPECT_EQ(output_of({"--lang", "ega", "-e", "-(5, 2)"}), "3\n");
  EXPECT_EQ(output_of({"--lang", "emu", "-e", "[a,b]"}), "[a,b]");
}

TEST_F(Program, GetsTheWordsAfterItsName) {
  write("a.ego", "import \"os\"\nprint os.Args()\n");
  EXPECT_EQ(output_of({"a.ego", "x", "--", "--safe", "--"}), "x\n--safe\n--\n");
}

TEST_F(Program, DumpsShowTheProgramWithoutRunningIt) {
  write("a.ega", "save(\"made\", \"marker\")");
  EXPECT_TRUE(contains(output_of({"--dump-ir", "a.ega"}), "marker"));
  EXPECT_TRUE(contains(output_of({"--dump-bytecode", "a.ega"}), "marker"));
  EXPECT_FALSE(has("made"));
}

TEST_F(Program, LostOutputEndsTheRunWithAMessage) {
  write("a.ega", "while(1, println(\"y\"))");
  EXPECT_EQ(shell("\"$0\" a.ega | head -n 1; echo ${PIPESTATUS[0]}").output, "y\n1\n");
  for (const char* script :
       {"\"$0\" a.ega >/dev/full", "\"$0\" --help >/dev/full", "ulimit -f 1; \"$0\" -o out a.ega",
        "yes 1 | \"$0\" --lang ega -q >/dev/full"}) {
    const ProcessResult result = shell(script);
    EXPECT_EQ(result.status, 1) << script;
    EXPECT_TRUE(contains(result.errors, "cannot write"));
  }
}

TEST_F(Program, InterruptKeepsTheOutputAndNamesTheLine) {
  write("a.ega", "println(\"kept\")\nsave(\"ready\", \"x\") while(1, 0)");
  const ProcessResult result =
      shell("\"$0\" a.ega & until [ -e ready ]; do sleep 0.01; done; kill -INT $!; wait $!");
  EXPECT_EQ(result.status, 130);
  EXPECT_EQ(result.output, "kept\n");
  EXPECT_TRUE(contains(result.errors, "a.ega:2:"));
}

TEST_F(Switches, LimitsReachTheEngine) {
  const auto stopped = [&](std::vector<std::string> arguments, const char* source) {
    arguments.push_back(write("a.ega", source));
    return errors_of(arguments, 1);
  };
  EXPECT_TRUE(contains(stopped({"--timeout", "0.05"}, "while(1, 0)"), "0.05 s"));
  EXPECT_TRUE(contains(
      stopped({"--max-memory", "8MiB"}, R"(set(s, "x") while(1, set(s, cat(s, s))))"), "memory"));
  EXPECT_TRUE(contains(stopped({"--safe"}, R"(load("a.ega"))"), "--safe"));
}

TEST_F(Switches, OutputFileIsEmptiedOnlyOnceTheScriptHasCompiled) {
  write("out", "precious");
  errors_of({"-o", "out", "--lang", "pg0", "-e", "print("}, 1);
  EXPECT_EQ(read("out"), "precious");
  EXPECT_EQ(output_of({"-bo", "out", "--lang", "pg0", "-e", "print(1)"}), "");
  EXPECT_EQ(read("out"), "1");
}

TEST_F(Switches, BackgroundHasNeitherInputNorOutput) {
  const ProcessResult result =
      polyscript({"-b", write("a.pg0", "print(1)\nerror(\"[\" + input() + \"]\")")}, "typed\n");
  EXPECT_EQ(result.output, "");
  EXPECT_EQ(result.errors, "[]\n");
}

TEST_F(Switches, PathsAreResolvedBeforeTheFolderChanges) {
  write("lib.pg0", "print(\"loaded \")\nfunction twice(x) { return 2 * x }");
  write("a.ega", "println(load(\"data\"), twice(2))");
  write("there/data", "found ");
  output_of({"-c", "there", "-o", "out", "--load", "lib.pg0", "a.ega"});
  EXPECT_EQ(read("out"), "loaded found 4\n");
}

TEST_F(Switches, RunTimeDiagnosticsCanBeJson) {
  write("a.pg0", "function f() {\n  return 1 / 0\n}\nf()\n");
  const std::string line = errors_of({"--diagnostics", "json", "a.pg0"}, 1);
  EXPECT_TRUE(line.starts_with(R"({"calls":[{"column":1,"file":"a.pg0","function":"f","line":4)"))
      << line;
  EXPECT_TRUE(contains(line, R"("file":"a.pg0","line":2,)"));
  EXPECT_EQ(std::count(line.begin(), line.end(), '\n'), 1);
}

TEST_F(Check, ReportsEveryFileAndRunsNone) {
  write("good.ega", "save(\"made\", \"x\")");
  write("a.pg0", "x = (\n");
  write("b.ega", "\n\nprintln(,)");
  const std::string errors = errors_of({"--check", "a.pg0", "gone.ega", "good.ega", "b.ega"}, 1);
  for (const char* part : {"a.pg0:1:", "'gone.ega'", "b.ega:3:"}) {
    EXPECT_TRUE(contains(errors, part));
  }
  EXPECT_EQ(output_of({"--check", "good.ega"}), "");
  EXPECT_FALSE(has("made"));
}

TEST_F(Check, WarningsFailOnlyUnderStrict) {
  write("a.pg0", "print(lenght(1))\nprint(nothing(1))\n");
  EXPECT_TRUE(contains(errors_of({"--check", "a.pg0"}, 0), "a.pg0:1:7: warning:"));
  EXPECT_TRUE(contains(errors_of({"--check", "-s", "a.pg0"}, 1), "a.pg0:2:7: error:"));
  EXPECT_EQ(output_of({"--check", "-s", "-w", "a.pg0"}), "");
}

TEST_F(Check, JsonGoesToStandardOutputWithNamesEscaped) {
  write("a\"\xFF.pg0", "x = )");
  const ProcessResult result = polyscript({"--check", "--diagnostics=json", "a\"\xFF.pg0"});
  EXPECT_EQ(result.errors, "");
  EXPECT_TRUE(contains(result.output, "\"column\":5,\"file\":\"a\\\"\uFFFD.pg0\",\"line\":1"));
  EXPECT_TRUE(contains(result.output, R"("severity":"error")"));
}

TEST_F(Installation, InstalledProgramRunsEveryDialect) {
  const ProcessResult installed = run({POLYSCRIPT_CMAKE, "--install", build_path(""), "--prefix",
                                       path("root"), "--component", "program"});
  ASSERT_EQ(installed.status, 0) << installed.errors;
  EXPECT_TRUE(has("root/share/man/man1/polyscript.1.gz"));
  EXPECT_TRUE(has("root/share/bash-completion/completions/polyscript"));
  for (const auto& [name, source] : kGreetings) {
    EXPECT_EQ(run({path("root/bin/polyscript"), "--lang", name, "-e", source}).output, "hi\n");
  }
}

TEST_F(Installation, BashCompletesOptionsAndLanguages) {
  const auto offered = [&](const std::string& previous, const std::string& word) {
    return run({"bash", "-c", R"(. "$0"; _polyscript "$@"; echo "${COMPREPLY[*]}")",
                source_path("cli/completion.bash"), build_path("polyscript"), word, previous})
        .output;
  };
  EXPECT_EQ(offered("polyscript", "--dump"), "--dump-ir --dump-bytecode\n");
  EXPECT_EQ(offered("polyscript", "--ou"), "--output\n");
  EXPECT_EQ(offered("--lang", "p"), "pg0\n");
}

}  // namespace
}  // namespace polyscript::test
