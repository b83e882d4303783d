#include "tests/cli/command.h"

namespace polyscript::test {
namespace {

std::string module(const std::string& name) {
  return build_path("tests/modules/libemu" + name + ".so");
}

class NativeModule : public CommandTest {
 protected:
  static std::vector<std::string> command(const std::string& name, const std::string& dialect,
                                          const std::string& program) {
    return {"--load", module(name), "--lang", dialect, "-e", program};
  }
};

TEST_F(NativeModule, OneModuleServesEveryDialect) {
  const std::pair<std::string, std::string> programs[] = {
      {"ega", R"(println(gcd(12, 18), initials("émile zola"));)"},
      {"pg0", R"(print(Gcd(12, 18) + initials("émile zola") + "\n"))"},
      {"edify", R"(ui_print(gcd(12, 18) + initials("émile zola"));)"},
      {"ego", R"(fmt.Printf("%d%s\n", gcd(12, 18), initials("émile zola")))"},
      {"emu", R"(<$ print (gcd 12, 18), (initials "émile zola"), "\n")"}};
  for (const auto& [dialect, program] : programs) {
    EXPECT_EQ(output_of(command("sample", dialect, program)), "6éz\n") << dialect;
  }
}

TEST_F(NativeModule, UseModuleLooksBesideTheScript) {
  write("site/libemusample.so", read_file(module("sample")));
  write("site/page.emu", R"(<$ UseModule "sample"; print (gcd 4, 6);
                               UseModule "libemusample.so"; print (ticket), (ticket))");
  EXPECT_EQ(output_of({"site/page.emu"}), "212");
}

TEST_F(NativeModule, UseModuleLooksInTheLibraryPath) {
  write("lib/libemusample.so", read_file(module("sample")));
  write("page.emu", R"(<$ UseModule "sample"; print (gcd 4, 6))");
  write("exact.emu", R"(<$ UseModule "libemusample.so"; print (gcd 9, 6))");
  EXPECT_EQ(shell("export LD_LIBRARY_PATH=$PWD/lib; $0 page.emu; $0 exact.emu").output, "23");
  EXPECT_TRUE(contains(errors_of({"page.emu"}, 1), "cannot find the module 'sample'"));
}

TEST_F(NativeModule, SafeModeRefusesIt) {
  write("page.emu", "<$ UseModule \"" + module("sample") + "\"");
  EXPECT_TRUE(contains(errors_of({"--safe", "page.emu"}, 1), "libemusample.so' is not allowed"));
  write("empty.emu", "");
  EXPECT_TRUE(
      contains(errors_of({"--safe", "--load", module("sample"), "empty.emu"}, 1), "--safe"));
}

TEST_F(NativeModule, OtherFilesAreRefusedWithTheReason) {
  EXPECT_TRUE(contains(errors_of(command("plain", "emu", ""), 1), "is not a polyscript module"));
  EXPECT_TRUE(contains(errors_of(command("newer", "emu", ""), 1), "built for version 2"));
  EXPECT_TRUE(contains(errors_of(command("miswritten", "emu", ""), 1), "function 6 needs"));
  write("notes.so", "not a library");
  EXPECT_TRUE(contains(errors_of({"--load", "notes.so", "--lang", "emu", "-e", ""}, 1),
                       "neither a script in a known dialect nor a library"));
}

TEST_F(NativeModule, ArgumentsAreCountedAndChecked) {
  EXPECT_TRUE(contains(errors_of(command("sample", "emu", "<$ gcd 1"), 1), "'gcd'"));
  EXPECT_TRUE(contains(errors_of(command("sample", "emu", "<$ gcd 1, 2.5"), 1),
                       "argument 2 of 'gcd' must be an integer, but it is a real number"));
  EXPECT_EQ(output_of(command("sample", "emu", R"(<$ print (gcd 8.0, "12"))")), "4");
  EXPECT_EQ(output_of(command("probe", "emu", R"(<$ print (as_bool 5), (as_bool ""), (echo))")),
            "100");
}

TEST_F(NativeModule, FailureIsAnErrorAtTheCall) {
  EXPECT_TRUE(contains(errors_of(command("sample", "emu", "<$\ngcd -1, 2"), 1),
                       ":2:1: error: gcd: the numbers must not be negative"));
}

TEST_F(NativeModule, ListsAndRecordsPassBothWays) {
  EXPECT_EQ(output_of(command("sample", "ego", R"(fmt.Println(extremes(3, 1.5, 9)["least"]))")),
            "1.5\n");
  EXPECT_EQ(
      output_of(command("probe", "ego", R"(fmt.Println(echo({a: [1, [true, "x"]]})["a"][1][1]))")),
      "x\n");
}

TEST_F(NativeModule, OutputKeepsItsOrder) {
  EXPECT_EQ(output_of(command("probe", "emu", R"(a<$ say "b" $>c)")), "abc");
}

TEST_F(NativeModule, FaultyResultIsAnErrorNotACrash) {
  EXPECT_TRUE(contains(errors_of(command("probe", "emu", "<$ give_loop"), 1), "too deeply"));
  EXPECT_TRUE(contains(errors_of(command("probe", "emu", "<$ give_no_text"), 1), "missing"));
}

}  // namespace
}  // namespace polyscript::test
