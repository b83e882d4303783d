// What corpus cases cannot express: terminals, broken streams, generated files and wording.
#include <csignal>

#include "tests/cli/command.h"
#include "tests/cli/sitting.h"

namespace polyscript::test {
namespace {

class Emu : public CommandTest {
 protected:
  std::string printed_by(const std::string& script) const {
    return output_of({"-a", write("script.emu", script)});
  }
  std::string error_in(const std::string& script) const {
    write("script.emu", script);
    return errors_of({"-a", "script.emu"}, 1);
  }
};

bool stops_echoing(const Sitting& terminal) {
  for (int tries = 0; tries < 60'000 && terminal.echoes(); ++tries) {
    ::usleep(1000);
  }
  return !terminal.echoes();
}

std::string repeated(std::string_view text, size_t count) {
  std::string all;
  for (size_t i = 0; i < count; ++i) {
    all += text;
  }
  return all;
}

TEST_F(Emu, ScreenFunctionsWorkOnATerminal) {
  Sitting terminal(*this, {write("s.emu", "<$ clrscr; gotoxy 7, 3; print termfuncs_available")});
  EXPECT_TRUE(terminal.answers("", "\x1B[2J\x1B[H\x1B[3;7H1"));
  EXPECT_EQ(terminal.status(), 0);
}

TEST_F(Emu, GetkeyNeitherEchoesNorWaitsForEnter) {
  Sitting terminal(*this, {write("s.emu", R"(<$ print "key?"; print "[", (getkey), "]"; input)")});
  ASSERT_TRUE(terminal.answers("", "key?"));
  ASSERT_TRUE(stops_echoing(terminal));
  EXPECT_TRUE(terminal.answers("k", "[k]"));
  EXPECT_TRUE(terminal.echoes());
}

TEST_F(Emu, TerminalIsRestoredWhenASignalEndsGetkey) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    Sitting terminal(*this, {"--timeout", "100", write("s.emu", "<$ getkey")});
    ASSERT_TRUE(stops_echoing(terminal));
    terminal.signal(signal);
    EXPECT_NE(terminal.status(), 0);
    EXPECT_TRUE(terminal.echoes()) << signal;
  }
}

TEST_F(Emu, FailedWriteEndsTheRun) {
  EXPECT_TRUE(contains(error_in("int f = (open \"/dev/full\");\nfprint f, 1;"),
                       "script.emu:2:1: error: cannot write '/dev/full'"));
  write("page.emu", "text");
  EXPECT_EQ(shell("$0 page.emu > /dev/full").status, 1);
  write("endless.emu", "<$ while 1 $>line\n<$ loop $>");
  EXPECT_EQ(shell("$0 endless.emu | head -1; echo ${PIPESTATUS[0]}").output, "line\n1\n");
}

TEST_F(Emu, TimeLimitEndsACommand) {
  write("s.emu", R"(<$ exec "exec sleep 100")");
  EXPECT_TRUE(contains(errors_of({"--timeout", "0.05", "s.emu"}, 1), "time limit"));
}

TEST_F(Emu, CommandMayPrintMoreThanAPipeHolds) {
  EXPECT_EQ(printed_by(R"(exec "yes | head -100000")"), repeated("y\n", 100'000));
}

TEST_F(Emu, LongTextIsCopiedExactly) {
  const std::string text = repeated("caf\xE9 $> & # \\ \r\n", 1000);
  EXPECT_EQ(output_of({write("s.emu", text + "<$ print 1 $>\r\n" + text)}), text + "1" + text);
}

TEST_F(Emu, LongChainsDoNotRecurse) {
  constexpr size_t kLength = 50'000;
  EXPECT_EQ(printed_by("int n = 1; print n" + repeated(" + n", kLength) + ", n" +
                       repeated(" and n or 0", kLength / 2) + ", " + repeated("- ", kLength) + "n"),
            "5000111");
  EXPECT_EQ(printed_by("int n = (input) eq \"\"; if 0\n" + repeated("elseif n eq 2\n", kLength) +
                       "else print 7; endif"),
            "7");
  EXPECT_EQ(printed_by("int n = 1; print \"" + repeated("&n,", kLength) + "\""),
            repeated("1,", kLength));
}

TEST_F(Emu, DeepNestingIsRefused) {
  EXPECT_TRUE(contains(error_in("print " + repeated("(", 100'000)), "nested too deeply"));
  EXPECT_TRUE(contains(error_in(repeated("if 1\n", 100'000)), "nested too deeply"));
}

TEST_F(Emu, MistakesAreExplainedInTheLanguagesWords) {
  const std::pair<const char*, const char*> mistakes[] = {
      {"if 1\nprint 1;", "the 'if' on line 1 is never closed"},
      {"if 1\nelse if 2\nendif", "'else if' opens a new 'if'"},
      {"while 1\nendif", "the 'while' on line 1 needs its 'loop' before this 'endif'"},
      {"loop", "this 'loop' has no 'for' or 'while'"},
      {"if 1\nelse\nelse\nendif", "has already had its 'else'"},
      {"func f\nif 1\nreturn 1\nendif\nreturn", "'retnow' leaves it early"},
      {"func f(a)\nreturn", "its arguments are $0, $1"},
      {"int a = 1\nprint a;", "is a ';' missing at the end of line 1?"},
      {"int a; if a = 1\nendif", "write 'eq' or '=='"},
      {"print(1, 2);", "call a function as 'f a, b;'"},
      {"print left(\"a\", 1);", "call a function as"},
      {"int i; i++;", "Emu has no '++'"},
      {"print 7 % 2;", "(mod a, b)"},
      {"if not 1\nendif", "is false"},
      {"if 1 {\n}", "a block has no braces"},
      {"local x;", "expected a type"},
      {"int loop;", "'loop' is a reserved word"},
      {"int a[3];", "declared without a size"},
      {"for int i = 0, i lt 3\nloop", "a 'for' has three parts"},
      {"$0 = 1;", "'$0' is read-only"},
      {"goto in; if 1\nlabel in; endif", "cannot enter"},
      {"label start; goto strat;", "did you mean 'start'?"},
      {"int total; print totl;", "did you mean 'total'?"},
      {"prnt 1;", "did you mean 'print'?"},
      {"upper \"a\";", "UseModule \"text\""}};
  for (const auto& [script, words] : mistakes) {
    EXPECT_TRUE(contains(error_in(script), words));
  }
}

TEST_F(Emu, ReplKeepsStateAndShowsValues) {
  const ProcessResult result = polyscript({"--lang", "emu", "-q"},
                                          "int n = 4\n"
                                          "func twice\nreturn $0 * 2\n"
                                          "n + 1\n"
                                          "print 1 / 0\n"
                                          "twice n\n"
                                          "twice 1;\n"
                                          "ret\n"
                                          "func twice\nreturn $0 + $0\n"
                                          "twice \"a\"\n");
  EXPECT_EQ(result.output, "5\n8\n2\n\"aa\"\n");
  EXPECT_TRUE(contains(result.errors, "division by zero"));
}

TEST_F(Emu, CheckWarnsOnlyOfWhatMustFail) {
  write("fine.emu",
        R"(<$ UseModule "text"; int left; print (left), (strlen "&nbsp;"), "&left[x]")");
  EXPECT_EQ(output_of({"--check", "fine.emu"}), "");
  write("faulty.emu", "<$ prnt 1;\nleft 1;\nbreak;");
  const std::string errors = polyscript({"--check", "faulty.emu"}).errors;
  for (const char* place :
       {"faulty.emu:1:4: warning", "faulty.emu:2:1: warning", "faulty.emu:3:1: warning"}) {
    EXPECT_TRUE(contains(errors, place));
  }
}

}  // namespace
}  // namespace polyscript::test
