#include "tests/core/machine.h"

namespace polyscript {
namespace {

class VmTest : public Machine {
 protected:
  // Counts down from its argument, then does `at_bottom`.
  static ir::Function* descend(ir::Builder& b, const Make& at_bottom) {
    return function(b, "descend", [&](ir::Function* self, ir::Variable* n) {
      Node* deeper =
          b.with(b.array({}, {}), [&](auto*) { return b.call(self, {plus(b, n, -1)}, {}); });
      return b.if_else(b.get(n), apply(b, Operator::kAdd, deeper, b.integer(1)), at_bottom(b));
    });
  }
};

struct Gate {
  explicit Gate(Engine&) {}
  WaitQueue waiting;
  bool open = false;
};

constexpr Builtin kSpawn{.name = "spawn", .arity = {1, 1}, .run = [](Call& call) {
                           call.vm().spawn(call[0], call.arguments());
                           return Value();
                         }};
constexpr Builtin kCallBack{.name = "call back", .arity = {1, 1}, .run = [](Call& call) {
                              return call.vm().call(call[0], call.arguments());
                            }};
constexpr Builtin kPass{.name = "pass", .run = [](Call& call) {
                          Gate& gate = call.engine().state<Gate>();
                          return gate.open
                                     ? Value::integer(1)
                                     : call.vm().scheduler().wait(gate.waiting, "at the gate");
                        }};
constexpr Builtin kOpen{.name = "open", .run = [](Call& call) {
                          call.engine().state<Gate>().open = true;
                          call.vm().scheduler().wake_all(call.engine().state<Gate>().waiting);
                          return Value();
                        }};

TEST_F(VmTest, RecursionCrossesSegments) {
  const Result result = run([](ir::Builder& b) {
    return b.call(descend(b, [](ir::Builder& b) { return b.integer(0); }), {b.integer(100000)}, {});
  });
  EXPECT_EQ(result.value, "100000");
}

TEST_F(VmTest, AnErrorNamesItsCallsAndReleasesTheirFrames) {
  const Result result = run([](ir::Builder& b) {
    return b.call(descend(b, [](ir::Builder& b) { return b.fail(ScriptError("bottom")); }),
                  {b.integer(5000)}, {});
  });
  EXPECT_EQ(result.value, "error: bottom");
  EXPECT_EQ(result.outcome.error->calls.at(0).repeats, 5001U);
  EXPECT_EQ(result.containers_left, 1U);  // The prepared error itself.
}

TEST_F(VmTest, TryCatchesOnlyTheKindsItAsksFor) {
  const auto attempt = [](ErrorKind kind, ir::Catches catches) {
    return run([=](ir::Builder& b) {
             ir::Function* failing =
                 descend(b, [=](ir::Builder& b) { return b.fail(ScriptError("x", {}, kind)); });
             return b.try_catch(b.call(failing, {b.integer(3000)}, {}), b.temporary(), b.integer(7),
                                catches);
           })
        .value;
  };
  EXPECT_EQ(attempt(ErrorKind::kRuntime, ir::Catches::kErrors), "7");
  EXPECT_EQ(attempt(ErrorKind::kPanic, ir::Catches::kErrors), "error: x");
  EXPECT_EQ(attempt(ErrorKind::kPanic, ir::Catches::kPanics), "7");
  EXPECT_EQ(attempt(ErrorKind::kFatal, ir::Catches::kErrorsAndPanics), "error: x");
}

TEST_F(VmTest, EndlessCallbacksAreAnErrorNotACrash) {
  const Result result = run([](ir::Builder& b) {
    ir::Function* again = function(
        b, "again", [&](auto*, ir::Variable* n) { return b.call(kCallBack, {b.get(n)}, {}); });
    return b.call(kCallBack, {b.closure(again)}, {});
  });
  EXPECT_EQ(result.value, "error: this chain of calls is nested too deeply");
}

TEST_F(VmTest, ASpinningFiberLetsOthersRun) {
  const Result result = run([](ir::Builder& b) {
    ir::Function* spin =
        function(b, "spin", [&](auto*, auto*) { return b.loop(nullptr, nullptr, nullptr, {}); });
    ir::Function* open = function(b, "open", [&](auto*, auto*) { return b.call(kOpen, {}, {}); });
    return b.sequence({b.call(kSpawn, {b.closure(spin)}, {}), b.call(kSpawn, {b.closure(open)}, {}),
                       b.call(kPass, {}, {})});
  });
  EXPECT_EQ(result.value, "1");
}

TEST_F(VmTest, CallbacksOfTwoFibersMayEndInEitherOrder) {
  const Result result = run([](ir::Builder& b) {
    ir::Function* pass = function(b, "pass", [&](auto*, auto*) { return b.call(kPass, {}, {}); });
    ir::Function* open = function(b, "open", [&](auto*, auto*) { return b.call(kOpen, {}, {}); });
    ir::Function* other = function(b, "other", [&](auto*, auto*) {
      return b.sequence(
          {b.call(kSpawn, {b.closure(open)}, {}), b.call(kCallBack, {b.closure(pass)}, {})});
    });
    return b.sequence(
        {b.call(kSpawn, {b.closure(other)}, {}), b.call(kCallBack, {b.closure(pass)}, {})});
  });
  EXPECT_EQ(result.value, "1");
}

TEST_F(VmTest, DeadlockSaysWhatEachFiberWaitsFor) {
  const Result result = run([](ir::Builder& b) {
    ir::Function* pass = function(b, "pass", [&](auto*, auto*) { return b.call(kPass, {}, {}); });
    return b.sequence({b.call(kSpawn, {b.closure(pass)}, {}), b.call(kPass, {}, {})});
  });
  EXPECT_TRUE(result.value.starts_with("error: deadlock"));
  EXPECT_EQ(result.outcome.error->notes,
            (std::vector<std::string>{"the main program is waiting at the gate",
                                      "goroutine 1 is waiting at the gate"}));
}

TEST_F(VmTest, AnErrorInAFiberPassesAnotherFibersTry) {
  const Result result = run([](ir::Builder& b) {
    ir::Function* fails =
        function(b, "fails", [&](auto*, auto*) { return b.fail(ScriptError("x")); });
    return b.sequence({b.call(kSpawn, {b.closure(fails)}, {}),
                       b.try_catch(b.call(kPass, {}, {}), b.temporary(), b.integer(7))});
  });
  EXPECT_EQ(result.value, "error: x");
}

TEST_F(VmTest, TimeLimitStopsALoop) {
  const Make spin = [](ir::Builder& b) {
    return b.try_catch(b.loop(nullptr, nullptr, nullptr, {}), b.temporary(), b.nil());
  };
  EXPECT_EQ(run(spin, {.time_limit_seconds = 0.01}).value, "error: time limit of 0.01 s exceeded");
}

}  // namespace
}  // namespace polyscript
