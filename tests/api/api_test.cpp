#include <atomic>
#include <stdexcept>
#include <thread>

#include "core/api/polyscript.h"
#include "tests/cli/command.h"

namespace polyscript::embed {
namespace {

using test::contains;

class Embedding : public testing::Test, public test::Scratch {
 protected:
  Interpreter make(std::string_view dialect, Options options = {}) {
    options.output = [this](std::string_view text) { output += text; };
    return Interpreter(dialect, std::move(options));
  }

  static Value value_of(const Result& result) {
    EXPECT_EQ(error_of(result).report, "");
    return result.value;
  }
  static Error error_of(const Result& result) { return result.error.value_or(Error()); }

  std::string output;
};

TEST_F(Embedding, EveryDialectCallsTheHostsFunction) {
  const std::pair<const char*, const char*> programs[] = {{"ega", "println(twice(21))"},
                                                          {"pg0", R"(print(twice(21) + "\n"))"},
                                                          {"edify", "ui_print(twice(21))"},
                                                          {"ego", "fmt.Println(twice(21))"},
                                                          {"emu", "<$ print (twice 21) $>\n\n"}};
  for (const auto& [dialect, program] : programs) {
    Interpreter interpreter = make(dialect);
    interpreter.define("twice", "i", [](auto given) { return 2 * given[0].as_integer(); });
    value_of(interpreter.run(program));
    EXPECT_EQ(std::exchange(output, ""), "42\n") << dialect;
  }
}

TEST_F(Embedding, LazyFunctionEvaluatesOnlyWhatItChooses) {
  const std::pair<const char*, const char*> programs[] = {
      {"ega", "again(println(1), println(2))"},
      {"pg0", R"(again(print("1\n"), print("2\n")))"},
      {"edify", "again(ui_print(1), ui_print(2))"},
      {"ego", "func show(n int) int { fmt.Println(n); return n }\nagain(show(1), show(2))"},
      {"emu", R"(<$ again (print "1\n"), (print "2\n"))"}};
  for (const auto& [dialect, program] : programs) {
    Interpreter interpreter = make(dialect);
    interpreter.define_lazy("again", "aa", [](std::span<const Argument> given) {
      given[1]();
      return given[1]();
    });
    value_of(interpreter.run(program));
    EXPECT_EQ(std::exchange(output, ""), "2\n2\n") << dialect;
  }
}

TEST_F(Embedding, LazyArgumentSeesTheCallersLocals) {
  Interpreter emu = make("emu");
  emu.define_lazy("first", "a*", [](std::span<const Argument> given) { return given[0](); });
  value_of(emu.run("<$ func f\n local int n = 2;\n return (first n * $0, 1 / 0)"));
  EXPECT_EQ(value_of(emu.call("f", {4})), Value(8));
}

TEST_F(Embedding, HostCallsAScriptsFunction) {
  const std::pair<const char*, const char*> programs[] = {
      {"pg0", "function area(w, h) { return w * h }"},
      {"ego", "func area(w int, h int) int { return w * h }"},
      {"emu", "<$ func area\nreturn $0 * $1"}};
  for (const auto& [dialect, program] : programs) {
    Interpreter interpreter = make(dialect);
    value_of(interpreter.run(program));
    EXPECT_EQ(value_of(interpreter.call("area", {6, 7})), Value(42)) << dialect;
    const Error error = error_of(interpreter.call("aera"));
    EXPECT_TRUE(contains(error.report, "did you mean 'area'")) << dialect;
  }
}

TEST_F(Embedding, NestedValuesPassBothWays) {
  Interpreter ego = make("ego");
  value_of(ego.run("func same(x any) any { return x }"));
  const Value nested =
      Value::Record{{"a", Value::List{1, 2.5, "é", true, Value()}}, {"b", 1L << 40}};
  EXPECT_EQ(value_of(ego.call("same", {nested})), nested);
}

TEST_F(Embedding, ValueThatDoesNotFitIsAnError) {
  Interpreter emu = make("emu");
  value_of(emu.run("<$ func same\nreturn $0"));
  EXPECT_TRUE(contains(error_of(emu.call("same", {1L << 40})).message, "does not fit"));
}

TEST_F(Embedding, ErrorHasItsPlaceAndStateSurvivesIt) {
  Interpreter emu = make("emu");
  const Result failed = emu.run("<$ int kept = 5;\nfunc f\nreturn 1 / 0\n  f;", "page");
  const Error error = error_of(failed);
  EXPECT_EQ(failed.status, 1);
  EXPECT_EQ(error.message, "division by zero");
  EXPECT_EQ(error.position.file, "page");
  EXPECT_EQ(error.position.line, 3);
  ASSERT_FALSE(error.calls.empty());
  EXPECT_EQ(error.calls.back().from.line, 4);
  EXPECT_EQ(value_of(emu.run("<$ kept + 1")), Value(6));
}

TEST_F(Embedding, HostsExceptionIsTheScriptsError) {
  Interpreter ego = make("ego");
  ego.define("refuse", "", [](auto) -> Value { throw std::runtime_error("no"); });
  value_of(ego.run(R"(try { refuse() } catch { fmt.Println("caught") })"));
  EXPECT_EQ(output, "caught\n");
  EXPECT_EQ(error_of(ego.run("refuse()")).message, "no");
}

TEST_F(Embedding, HostsFunctionMayCallBackIn) {
  Interpreter emu = make("emu");
  emu.define("outer", "i", [&](auto given) { return emu.call("inner", {given[0]}).value; });
  value_of(emu.run("<$ func inner\nreturn $0 + 1\nprint (outer 1)"));
  EXPECT_EQ(output, "2");
}

TEST_F(Embedding, InputWarningsAndCommandsUseTheHostsStreams) {
  std::string input = "Ada\n";
  std::string errors;
  std::vector<uint32_t> warned;
  Interpreter emu =
      make("emu",
           {.errors = [&](std::string_view text) { errors += text; },
            .input = [&] { return std::exchange(input, ""); },
            .on_warning = [&](const Error& warning) { warned.push_back(warning.position.line); }});
  value_of(emu.run("<$ print (input);\nprint $0; exec \"echo out; echo err >\\&2\""));
  EXPECT_EQ(output, "Ada0out\n");
  EXPECT_EQ(errors, "err\n");
  EXPECT_EQ(warned, std::vector<uint32_t>{2});
}

TEST_F(Embedding, LimitsStopAScriptAndNotTheInterpreter) {
  Interpreter emu = make("emu", {.safe = true, .time_limit_seconds = 0.05});
  EXPECT_TRUE(contains(error_of(emu.run("<$ while 1\nloop")).message, "time limit"));
  EXPECT_TRUE(contains(error_of(emu.run("<$ exec \"true\"")).message, "--safe"));
  Interpreter small = make("emu", {.memory_limit_bytes = 8 << 20});
  EXPECT_TRUE(contains(error_of(small.run("<$ int array a; a[9000000] = 1")).message, "memory"));
  EXPECT_EQ(value_of(small.run("<$ 1 + 1")), Value(2));
}

TEST_F(Embedding, AnotherThreadCanInterrupt) {
  Interpreter emu = make("emu");
  std::atomic<bool> running = false;
  emu.define("started", "", [&](auto) { return running = true; });
  const std::jthread stopper([&] {
    while (!running) {
      std::this_thread::yield();
    }
    emu.interrupt();
  });
  EXPECT_EQ(error_of(emu.run("<$ started; while 1\nloop")).message, "interrupted");
}

TEST_F(Embedding, InterpretersOnTwoThreadsShareNothing) {
  const auto count = [](int step, Value& total) {
    Interpreter pg0("pg0");
    pg0.define("step", "", [step](auto) { return step; });
    pg0.run("text = \"\"; total = 0");
    for (int round = 0; round < 50; ++round) {
      pg0.run("for (i = 0; i < 100; i++) { total += step(); text = text + i }");
    }
    total = pg0.run("total").value;
  };
  Value ones;
  Value sevens;
  {
    const std::jthread first(count, 1, std::ref(ones));
    const std::jthread second(count, 7, std::ref(sevens));
  }
  EXPECT_EQ(ones, Value(5000));
  EXPECT_EQ(sevens, Value(35000));
}

TEST_F(Embedding, LoadsAnotherDialectAndRunsAProgram) {
  Interpreter emu = make("emu");
  value_of(emu.load(write("sums.pg0", "function add(a, b) { return a + b }")));
  EXPECT_EQ(value_of(emu.call("add", {1, 2})), Value(3));
  const Result result = emu.run_program(write("page.emu", "<$ print (add 3, 4); stop $>lost"));
  EXPECT_TRUE(result.exited);
  EXPECT_EQ(output, "7");
}

TEST_F(Embedding, MisuseThrows) {
  EXPECT_THROW(Interpreter("cobol"), std::invalid_argument);
  EXPECT_THROW(make("emu").define("f", "x", [](auto) { return 0; }), std::invalid_argument);
}

// The outside project also adds a sixth dialect, with nothing but the installed headers.
TEST_F(Embedding, OutsideProjectBuildsAgainstTheInstalledPackage) {
  const std::vector<std::string> steps[] = {
      {POLYSCRIPT_CMAKE, "--install", test::build_path(""), "--component", "embedding", "--prefix",
       path("prefix")},
      {POLYSCRIPT_CMAKE, "-G", "Ninja", "-S", test::source_path("tests/api/fixtures/outside"), "-B",
       "build", "-DCMAKE_PREFIX_PATH=" + path("prefix"),
       std::string("-DCMAKE_CXX_COMPILER=") + POLYSCRIPT_COMPILER},
      {POLYSCRIPT_CMAKE, "--build", "build"}};
  for (const std::vector<std::string>& step : steps) {
    const ProcessResult result = run(step);
    ASSERT_EQ(result.status, 0) << result.output << result.errors;
  }
  write("double.emu", "<$ func double\nreturn $0 * 2");
  const ProcessResult result = run({"build/outside", "double.emu"});
  EXPECT_EQ(result.errors, "");
  EXPECT_EQ(result.output,
            "Hello, embedder!\n"
            "14\n"
            "value 42\n"
            "sums:1:7: division by zero\n"
            "sums:1:3: unknown word 'shwo'\n");
}

}  // namespace
}  // namespace polyscript::embed
