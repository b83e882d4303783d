// Nothing here is timed. What is quadratic at these sizes, or never ends, meets the runner's limit.
#include <fmt/core.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include "core/source/decode.h"
#include "core/values/heap.h"
#include "tests/support/scratch.h"

namespace polyscript {
namespace {

#ifdef POLYSCRIPT_ADDRESS_SANITIZER
// Everything takes many times as long, and the sanitizer's own mappings rule out `ulimit -v`.
constexpr size_t kChainLength = 3'000;
constexpr size_t kDataDepth = 100'000;
constexpr const char* kConfinement = "ulimit -s 2048";
constexpr const char* kTimeout = "--timeout 3";
#else
constexpr size_t kChainLength = 50'000;
constexpr size_t kDataDepth = 1'000'000;
constexpr const char* kConfinement = "ulimit -v 2097152";
constexpr const char* kTimeout = "--timeout 1";
#endif

// In `text`, what stands between two backquotes is repeated, with '@' counting from 0. '$N' is the
// number of repeats.
struct Sample {
  const char* dialect;
  const char* text;
  const char* expected = "";
};

std::string substituted(std::string text, std::string_view mark, size_t number) {
  for (size_t at = 0; (at = text.find(mark, at)) != std::string::npos;) {
    text.replace(at, mark.size(), std::to_string(number));
  }
  return text;
}

std::string expanded(const char* pattern, size_t count) {
  const std::string text = substituted(pattern, "$N", count);
  std::string result;
  bool repeated = false;
  for (size_t start = 0; start < text.size(); repeated = !repeated) {
    const std::string part = text.substr(start, text.find('`', start) - start);
    for (size_t i = 0; i < (repeated ? count : 1); ++i) {
      result += substituted(part, "@", i);
    }
    start += part.size() + 1;
  }
  return result;
}

bool mentions(const ProcessResult& result, std::string_view text) {
  return result.errors.find(text) != std::string::npos;
}

class Limits : public testing::Test {
 protected:
  ProcessResult run_file(const std::string& name, const std::string& options = "") const {
    return scratch.run({"sh", "-c",
                        fmt::format("{}; exec \"$0\" {} {}", kConfinement, options, name),
                        test::build_path("polyscript")});
  }

  ProcessResult run(const Sample& sample, size_t count, const std::string& options = "") const {
    const std::string name = fmt::format("a.{}", sample.dialect);
    scratch.write(name, expanded(sample.text, count));
    return run_file(name, options);
  }

  void expect_output(size_t count, const std::vector<Sample>& samples) const {
    for (const Sample& sample : samples) {
      const ProcessResult result = run(sample, count);
      EXPECT_EQ(result.status, 0) << sample.text << "\n" << result.errors;
      EXPECT_EQ(result.output, expanded(sample.expected, count)) << sample.text;
    }
  }

  // The script ends with `message` and its position, having printed what the sample expects.
  void expect_stop(const char* message, size_t count, const std::string& options,
                   const std::vector<Sample>& samples) const {
    for (const Sample& sample : samples) {
      const ProcessResult result = run(sample, count, options);
      EXPECT_TRUE(result.status >= 1 && result.status <= 7) << sample.text << ": " << result.status;
      EXPECT_TRUE(result.errors.starts_with(fmt::format("a.{}:", sample.dialect)) &&
                  mentions(result, message))
          << sample.text << "\n"
          << result.errors;
      EXPECT_EQ(result.output, sample.expected) << sample.text;
    }
  }

  test::Scratch scratch;
};

TEST_F(Limits, LongChainsOfOperatorsRun) {
  expect_output(kChainLength, {{"pg0", "x = 1\nprint(0` + x * x`)", "$N"},
                               {"pg0", "x = 1\nprint(x` && x || x`)", "1"},
                               {"edify", "stdout(x` + a`)", "x`a`"},
                               {"edify", "stdout(a` && a || a`)", "a"},
                               {"ego", "x := 1\nprint 0` + x * x`", "$N\n"},
                               {"ego", "x := true\nprint x` && x || x`", "true\n"},
                               {"emu", "<$ int x = 1; print 0` + x * x`;", "$N"},
                               {"emu", "<$ int x = 1; print x` and x or x`;", "1"}});
}

TEST_F(Limits, LongChainsOfStatementsAndBranchesRun) {
  expect_output(kChainLength,
                {{"ega", "set(x, 0);`set(x, +(x, 1));\n`", "$N\n"},
                 {"pg0", "x = $N\n`if (x == @) { x = 0 } else `{ print(x) }", "$N"},
                 {"pg0", "switch ($N) { `case @: break;` default: print(1) }", "1"},
                 {"edify", "`concat(a, @);\n`stdout(end)", "end"},
                 {"ego", "x := $N\n`if x == @ { x = 0 } else `{ print x }", "$N\n"},
                 {"ego", "switch 0 { `case @: fallthrough\n` default: print 1 }", "1\n"},
                 {"emu", "<$ int x = $N; if 0\n`elseif x eq @\nx = 0;`endif\nprint x;", "$N"},
                 {"emu", "<$ int x;`goto l@; label l@; x += 1;` print x;", "$N"}});
}

TEST_F(Limits, LongChainsOfSubscriptsAndCallsRun) {
  expect_output(kChainLength,
                {{"pg0", "a`[0]` += 7\nprint(a`[0]`)", "7"},
                 {"ego", "a := []any{1}\na[0] = a\nprint len(a`[0]`)", "1\n"},
                 {"ego", "n := 0\nfunc f() any { n++; return f }\nf`()`\nprint n", "$N\n"}});
}

TEST_F(Limits, ThousandsOfNamesAndConstantsRun) {
  expect_output(
      3'000,
      {{"ega", "`set(v@, \"s@\");`v7", "\"s7\"\n"},
       {"pg0", "function f(`p@, `q) { `var v@ = p@ + 0.5\n`return v7 * 2 }\nprint(f(`@, `0))",
        "15"},
       {"ego", "func f(`p@, `q int) any { `v@ := p@ + 0.5\n`return v7 }\nprint f(`@, `0)", "7.5\n"},
       {"ego", "type T struct { `f@ int\n` }\nt := T{`f@: @, `}\nprint t.f7", "7\n"},
       {"emu", "<$ func f\n`local real v@ = $@ + 0.5;`return v7\nprint (f `@, `0);", "7.5"}});
}

TEST_F(Limits, ManyMethodsAndCapturesRun) {
  expect_output(
      kChainLength,
      {{"ego", "type T struct{}\n`func (t T) M@() int { return @ }\n`print T{}.M7()", "7\n"},
       {"ego", "func main() { `v@ := 1\n`print func() int { return 0` + v@` }() }", "$N\n"}});
}

TEST_F(Limits, ColumnsFarAlongALineCountCharacters) {
  const ProcessResult result = run({"pg0", "x = \"é\"\nx = \"`日a`\"; y()"}, 5'000);
  EXPECT_TRUE(result.errors.starts_with("a.pg0:2:10009:")) << result.errors;
}

TEST_F(Limits, DeepNestingIsRefused) {
  expect_stop("nested too deeply", 50'000, "",
              {{"ega", "`-(`1`)`"},
               {"ega", "`{``}`"},
               {"pg0", "print(`(`1`)`)"},
               {"pg0", "`if (1) {``}`"},
               {"edify", "`(`a`)`"},
               {"edify", "`if a then b else `c` endif`"},
               {"ego", "print `(`1`)`"},
               {"ego", "`{\n``}\n`"},
               {"ego", "var x `[]`int"},
               {"emu", "<$ print `(`1`)`;"},
               {"emu", "<$ `if 1\n``endif\n`"}});
}

TEST_F(Limits, HugeSourceIsRefused) {
  ASSERT_EQ(::truncate(scratch.write("huge.ego", "").c_str(), kMaxSourceBytes + 1), 0);
  const ProcessResult result = run_file("huge.ego");
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(mentions(result, "256 MiB")) << result.errors;
}

TEST_F(Limits, EndlessRecursionIsAnError) {
  expect_stop("stack overflow", 0, "",
              {{"ega", "define(f, +(1, f)); f"},
               {"pg0", "function f(n) { return f(n) + 1 }\nf(0)"},
               {"ego", "func f(n int) int { return f(n) + 1 }\nf(0)"},
               {"emu", "<$ func f\nreturn (f) + 1\nf;"}});
  expect_stop("nested too deeply", 0, "",
              {{"ego",
                "type T struct{}\nfunc (t T) String() string { return fmt.Sprint(t) }\n"
                "fmt.Println(T{})"}});
}

TEST_F(Limits, DeepRecursionRuns) {
  expect_output(
      200'000,
      {{"ega", "define(f, if(n, (set(n, -(n, 1)), +(1, f)), 0)); set(n, $N); f", "$N\n"},
       {"pg0", "function f(n) { if (n) { return f(n - 1) + 1 } }\nprint(f($N))", "$N"},
       {"ego", "func f(n int) int { if n > 0 { return f(n-1) + 1 }; return 0 }\nprint f($N)",
        "$N\n"},
       {"emu", "<$ func f\nif $0\nretnow (f $0 - 1) + 1;\nendif\nreturn 0\nprint (f $N);", "$N"}});
}

TEST_F(Limits, EndlessIncludesAndImportsAreRefused) {
  expect_stop("nested", 0, "", {{"emu", "<$ include \"a.emu\";"}});
  for (int i = 0; i < 250; ++i) {
    scratch.write(fmt::format("{}.pg0", i), fmt::format("#import(\"{}.pg0\")", i + 1));
  }
  const ProcessResult result = run_file("0.pg0");
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(mentions(result, "nested more than 200 deep")) << result.errors;
}

TEST_F(Limits, HugeValueIsRefusedBeforeItIsMade) {
  expect_stop("too large", 0, "",
              {{"pg0", "a[2000000000] = 1"},
               {"ego", "a := make([]int, 1<<40)"},
               {"ego", "s := strings.Repeat(\"ab\", 1<<62)"}});
}

TEST_F(Limits, DeepDataIsFreed) {
  expect_output(kDataDepth, {{"ega", "set(a, {}); for(i, 1, $N, set(a, {a})); set(a, 1)", "1\n"},
                             {"pg0",
                              "a = {}\n"
                              "for (i = 0; i < $N; i++) { a = {a} }\na = 1\nprint(a)",
                              "1"},
                             {"ego",
                              "f := func() {}\nfor i := range $N { g := f; f = func() { g() } }\n"
                              "f = nil\nprint 1",
                              "1\n"}});
}

TEST_F(Limits, DeepOrCyclicDataIsNeitherPrintedNorCompared) {
  expect_stop("nested too deeply", kDataDepth, "",
              {{"ega", "set(a, {}); for(i, 1, $N, set(a, {a})); a"},
               {"ega", "set(a, {}); for(i, 1, $N, set(a, {a})); ==(a, {a})"},
               {"pg0", "a = {}\nfor (i = 0; i < $N; i++) { a = {a} }\nprint(a)"},
               {"pg0", "a = {}\nfor (i = 0; i < $N; i++) { a = {a} }\nprint(a == {a})"},
               {"ego", "a := []\nfor i := range $N { a = [a] }\nfmt.Println(a)"},
               {"ego", "a := []\nfor i := range $N { a = [a] }\nprint a == [a]"}});
  expect_stop("error", 0, "", {{"ego", "a := []any{1}\na[0] = a\nfmt.Println(a)"}});
}

TEST_F(Limits, CyclesDoNotCountAgainstTheMemoryLimit) {
  const ProcessResult result =
      run({"ego", "for i := range $N { a := []any{1}; a[0] = a }"}, kDataDepth, "--max-memory 2M");
  EXPECT_EQ(result.status, 0) << result.errors;
}

TEST_F(Limits, FreedValuesDoNotCountAgainstTheMemoryLimit) {
  // Each pass fills over half the limit with strings of another size.
  const ProcessResult result = run({"ego",
                                    "for size := 100; size < 500; size += 50 {\n"
                                    "  a := []string{}\n"
                                    "  for i := range $N / size {\n"
                                    "    a = append(a, strings.Repeat(\"x\", size))\n"
                                    "  }\n"
                                    "}"},
                                   1'500'000, "--max-memory 4M");
  EXPECT_EQ(result.status, 0) << result.errors;
}

// Some of these make an array with 2^99 leaves out of 99 small ones.
TEST_F(Limits, TimeoutStopsAnythingAndKeepsTheOutput) {
  expect_stop(
      "time limit", 0, kTimeout,
      {{"ega", "print(1); while(1, ())", "1"},
       {"ega", "set(a, set(b, {})); for(i, 1, 99, (set(a, {a, a}), set(b, {b, b}))); ==(a, b)"},
       {"pg0", "function f(n) { if (n) { f(n - 1); f(n - 1) } }\nprint(1)\nf(99)", "1"},
       {"ego", "print 1\nfor { try { for {} } catch { print 2 } }", "1\n"},
       {"ego", "func f() { defer func() { recover(); print 2 }(); time.Sleep(\"1h\") }\nf()"},
       {"ego", "a := []\nb := []\nfor i := range 99 { a = [a, a]; b = [b, b] }\nprint a == b"},
       {"emu", "text<$ label again; goto again;", "text"},
       {"emu", "<$ exec \"exec sleep 1000\";"}});
}

TEST_F(Limits, TimeoutStopsAWaitForInput) {
  scratch.write("a.pg0", "print(1)\ninput()");
  ASSERT_EQ(scratch.run({"mkfifo", "silence"}).status, 0);
  const ProcessResult result = run_file("a.pg0", std::string(kTimeout) + " <>silence");
  EXPECT_EQ(result.output, "1");
  EXPECT_TRUE(result.errors.starts_with("a.pg0:2:") && mentions(result, "time limit"))
      << result.errors;
}

TEST_F(Limits, InterruptPassesTryAndKeepsTheOutput) {
  for (const char* wait : {"for {}", "time.Sleep(\"1h\")"}) {
    scratch.write("a.ego",
                  fmt::format("print 1\ntry {{ os.WriteFile(\"ready\", \"x\", 0644); {} }} "
                              "catch {{ print 2 }}",
                              wait));
    const ProcessResult result =
        scratch.run({"sh", "-c",
                     "\"$0\" a.ego & until [ -e ready ]; do sleep 0.01; done; rm ready; "
                     "kill -INT $!; wait $!",
                     test::build_path("polyscript")});
    EXPECT_EQ(result.status, 130);
    EXPECT_EQ(result.output, "1\n");
    EXPECT_TRUE(result.errors.starts_with("a.ego:2:")) << result.errors;
  }
}

TEST_F(Limits, MemoryLimitCountsValuesCallsAndTextInTheMaking) {
  expect_stop("memory limit of 4 MiB", 0, "--max-memory 4M",
              {{"ega", "print(1); set(s, \"x\"); while(1, set(s, cat(s, s)))", "1"},
               {"ega", "set(s, \"x\"); for(i, 1, 19, set(s, cat(s, s))); replace(s, \"x\", s)"},
               {"pg0", "function f(n) { return f(n) + 1 }\nf(0)"},
               {"pg0", "a = {1}\nfor (i = 0; i < 99; i++) { a = {\"k\": a, \"l\": a} }\nprint(a)"},
               {"pg0",
                "#import(\"lib/io.pg0\")\na = {1}\n"
                "for (i = 0; i < 90; i++) { a = {\"k\": a, \"l\": a} }\nsaveValue(\"a\", a)"},
               {"ego", "s := \"x\"\nfor { try { s += s } catch { print 2 } }"},
               {"emu", "<$ str s = \"x\"; while 1\ns += s; loop"}});
}

}  // namespace
}  // namespace polyscript
