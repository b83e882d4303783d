// What a corpus case cannot show: several runs, files' modes, safe mode and --test.
#include <sys/stat.h>

#include "tests/builtins/ego/script.h"

namespace polyscript::test {
namespace {

constexpr std::string_view kProfile = "polyscript/profile.json";

using Profile = EgoScript;

TEST_F(Profile, SettingsLastFromRunToRunInAVersionedFile) {
  output_of("profile.Set(\"b\", 2)\nprofile.Set(\"a\", \"é\\n\")\nprofile.Set(\"c\", true)");
  EXPECT_EQ(output_of("profile.Delete(\"c\")\nfmt.Println(profile.Keys(), [profile.Get(\"b\")])"),
            "[\"a\", \"b\"] [\"2\"]\n");
  EXPECT_EQ(scratch_.read(kProfile), R"({
  "settings": {
    "a": "é\n",
    "b": "2"
  },
  "version": 1
}
)");
}

TEST_F(Profile, ReadingCreatesNothing) {
  EXPECT_EQ(output_of("fmt.Println(profile.Keys(), [profile.Get(\"a\")])"), "[] [\"\"]\n");
  EXPECT_FALSE(scratch_.has("polyscript"));
}

TEST_F(Profile, AFileThatCannotBeUnderstoodIsLeftAlone) {
  for (const char* content :
       {"", "{\"version\": 1, \"sett", "[]", R"({"a": "b"})", R"({"version": 2, "settings": {}})",
        R"({"version": 1, "settings": {"a": 1}})"}) {
    scratch_.write(kProfile, content);
    for (const char* call : {"Set(\"k\", \"v\")", "Delete(\"a\")", "Get(\"a\")"}) {
      const ProcessResult result =
          scratch_.polyscript({"--lang", "ego", "-e", std::string("profile.") + call});
      EXPECT_TRUE(has(result.errors, "cannot use the profile '" + scratch_.path(kProfile)));
      EXPECT_EQ(scratch_.read(kProfile), content);
    }
  }
}

TEST_F(Profile, UnknownMembersAreKept) {
  scratch_.write(kProfile, R"({"version": 1, "settings": {}, "later": 9007199254740993})");
  output_of("profile.Set(\"k\", \"v\")");
  EXPECT_TRUE(has(scratch_.read(kProfile), "\"later\": 9007199254740993"));
}

TEST_F(Profile, ProgramsRunningAtOnceLoseNoSetting) {
  scratch_.write("set.ego", "for i := range 15 { profile.Set(os.Args()[0] + i, i) }");
  scratch_.run({"sh", "-c", "for name in a b c; do \"$0\" set.ego -- $name & done; wait",
                build_path("polyscript")});
  EXPECT_EQ(output_of("print len(profile.Keys())"), "45\n");
}

using Files = EgoScript;

TEST_F(Files, TheModeOfWriteFileAppliesOnlyToANewFile) {
  output_of("os.WriteFile(\"key\", \"a\", 0o600)\nos.WriteFile(\"key\", \"b\", 0o644)");
  struct stat status {};
  ASSERT_EQ(::stat(scratch_.path("key").c_str(), &status), 0);
  EXPECT_EQ(status.st_mode & 0777, 0600U);
  EXPECT_EQ(scratch_.read("key"), "b");
}

TEST_F(Files, GoroutinesRunWhileTheProgramWaitsForInput) {
  // The input comes only once the goroutine has made its file.
  scratch_.write("main.ego", "go io.WriteFile(\"ready\", \"\")\nprint io.Prompt(\"? \")");
  const ProcessResult result = scratch_.run(
      {"sh", "-c",
       "(for i in $(seq 1000); do [ -e ready ] && echo typed && break; sleep 0.01; done) | "
       "\"$0\" main.ego",
       build_path("polyscript")});
  EXPECT_EQ(result.output, "typed\n");
}

TEST_F(Files, SafeModeAlsoStopsFunctionsThatOnlySometimesTouchTheMachine) {
  const auto run = [&](const char* script) {
    return scratch_.polyscript({"--safe", "--lang", "ego", "-e", script}, "line\n");
  };
  for (const char* script : {"_, _ = io.ReadFile(\"a\")", "_, _ = filepath.Abs(\"a\")",
                             "_, _ = time.LoadLocation(\"Asia/Tokyo\")"}) {
    EXPECT_TRUE(has(run(script).errors, "--safe")) << script;
  }
  EXPECT_EQ(
      run("print io.ReadFile(\".\"), filepath.Abs(\"/a/\"), time.LoadLocation(\"UTC\")").output,
      "line /a UTC\n");
}

class TestRunner : public EgoScript {
 protected:
  // With the times cut from the output.
  ProcessResult run_tests(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), "--test");
    ProcessResult result = scratch_.polyscript(arguments);
    std::string& output = result.output;
    for (const std::string unit : {" ms", " s"}) {
      for (size_t end = 1; (end = output.find(unit, end)) != std::string::npos; ++end) {
        if (output[end - 1] >= '0' && output[end - 1] <= '9') {
          const size_t start = output.rfind(' ', end - 1);
          output.erase(start, end + unit.size() - start);
          end = start;
        }
      }
    }
    return result;
  }
};

TEST_F(TestRunner, FilesRunInNameOrderAndShareTheirNames) {
  scratch_.write("t/b/deep.ego", "@test \"second\"\n@assert twice(base) == 8\n@pass");
  scratch_.write("t/a.ego", R"(base := 4
func twice(n int) int { return 2 * n }
@test "first"
fmt.Print(util.Mode())
@assert T.Equal([1, "a"], [1, "a"]) && T.Nil(nil) && !T.Equal(1, "1"))");
  scratch_.write("t/notes.txt", "@test \"not Ego\"");
  const ProcessResult result = run_tests({"t"});
  EXPECT_EQ(result.output,
            "test\nTEST: first (PASS)\nTEST: second (PASS)\n2 passed, 0 failed in\n");
  EXPECT_EQ(result.status, 0) << result.errors;
}

TEST_F(TestRunner, NoKindOfFailureStopsTheOtherTests) {
  scratch_.write("a.ego", R"(@test "assertion"
@assert 1 + 1 == 3
@test "syntax"
if ( {
@test "check"
T.Equal(1, 2, "sizes")
@test "panic"
panic("no")
@test "exit"
os.Exit(0)
@test "deadlock"
<-make(chan)
@test "endless"
for {}
@test "last"
@assert true
)");
  const ProcessResult result = run_tests({"--timeout", "1", "a.ego"});
  EXPECT_EQ(result.output,
            "TEST: assertion (FAIL)\nTEST: syntax (FAIL)\nTEST: check (FAIL)\nTEST: panic (FAIL)\n"
            "TEST: exit (FAIL)\nTEST: deadlock (FAIL)\nTEST: endless (FAIL)\nTEST: last (PASS)\n"
            "1 passed, 7 failed in\n");
  EXPECT_EQ(result.status, 1);
  for (const char* part : {"a.ego:2:", "1 + 1 == 3", "a.ego:4:", "sizes: 1 is not equal to 2"}) {
    EXPECT_TRUE(has(result.errors, part));
  }
}

TEST_F(TestRunner, AFileThatCannotBeReadOrPreparedFailsUnderItsName) {
  scratch_.write("a.ego", std::string("\x7f"
                                      "ELF\0\0\0\1",
                                      8));
  scratch_.write("b.ego", "x := 1 / 0\n@test \"after\"\n@assert true");
  const ProcessResult result = run_tests({"a.ego", "b.ego"});
  EXPECT_EQ(result.output,
            "TEST: a.ego (FAIL)\nTEST: b.ego (FAIL)\nTEST: after (PASS)\n1 passed, 2 failed in\n");
}

TEST_F(TestRunner, FailDirectiveEndsTheRunThroughAnyTry) {
  scratch_.write("a.ego", "@test \"one\"\ntry { @fail \"why\" } catch {}\n@test \"two\"");
  const ProcessResult result = run_tests({"a.ego", "a.ego"});
  EXPECT_EQ(result.output, "TEST: one (FAIL)\n0 passed, 1 failed in; stopped by @fail\n");
  EXPECT_TRUE(has(result.errors, "why"));
  EXPECT_EQ(result.status, 1);
}

TEST_F(TestRunner, FindingNoTestIsWrongUsage) {
  scratch_.write("t/a.ego", "x := 1");
  EXPECT_EQ(run_tests({"t"}).status, 2);
  EXPECT_TRUE(has(run_tests({"missing"}).errors, "'missing'"));
}

}  // namespace
}  // namespace polyscript::test
