#include <cmath>

#include "core/values/arithmetic.h"
#include "core/values/array.h"
#include "tests/core/machine.h"

namespace polyscript {
namespace {

using Compiler = Machine;

TEST_F(Compiler, InfersTypesThroughRecursiveCalls) {
  const Make sum = [](ir::Builder& b) {
    ir::Function* f = function(b, "sum", [&](ir::Function* self, ir::Variable* n) {
      return b.if_else(apply(b, Operator::kLess, b.get(n), b.integer(1)), b.integer(0),
                       apply(b, Operator::kAdd, b.get(n), b.call(self, {plus(b, n, -1)}, {})));
    });
    return b.call(f, {b.integer(100)}, {});
  };
  const Result result = run(sum);
  EXPECT_EQ(result.value, "5050");
  EXPECT_TRUE(result.uses("AddInt64"));
  EXPECT_FALSE(run(sum, {.optimise = false}).uses("AddInt64"));
}

TEST_F(Compiler, AWriteInAnotherFunctionWidensAGlobal) {
  const Result result = run([](ir::Builder& b) {
    ir::Variable* x = b.program().add_global("x");
    ir::Function* change =
        function(b, "change", [&](auto*, auto*) { return b.set(x, b.real(0.5)); });
    return b.sequence({b.set(x, b.integer(1)), b.call(change, {b.nil()}, {}), plus(b, x, 1)});
  });
  EXPECT_EQ(result.value, "1.5");
}

TEST_F(Compiler, DropsACheckOnlyWhereEveryPathHasSetTheVariable) {
  const auto program = [](bool skips) {
    return [skips](ir::Builder& b) {
      ir::Variable* x = b.program().add_global("x");
      ir::Label* over = b.new_label();
      return b.sequence({skips ? b.go_to(over) : nullptr, b.set(x, b.integer(1)), b.place(over),
                         b.require(b.get(x), "x", {})});
    };
  };
  EXPECT_FALSE(run(program(false)).uses("Require"));
  EXPECT_EQ(run(program(true)).value, "error: undefined variable 'x'");
}

TEST_F(Compiler, AFunctionKnowsOnlyTheGlobalsSetBeforeItsFirstCall) {
  const Result result = run([](ir::Builder& b) {
    ir::Variable* x = b.program().add_global("x");
    ir::Function* test = function(b, "test", [&](auto*, auto*) {
      return b.if_else(b.is_set(x), b.integer(10), b.integer(1));
    });
    ir::Variable* first = b.local("first");
    return b.sequence({b.set(first, b.call(test, {b.nil()}, {})), b.set(x, b.integer(0)),
                       apply(b, Operator::kAdd, b.get(first), b.call(test, {b.nil()}, {}))});
  });
  EXPECT_EQ(result.value, "11");
}

TEST_F(Compiler, FusesALoopsStepWithItsTest) {
  const Result result = run([](ir::Builder& b) {
    ir::Variable* i = b.local("i");
    return b.sequence({b.set(i, b.integer(0)),
                       b.loop(apply(b, Operator::kLess, b.get(i), b.integer(10)), nullptr,
                              b.set(i, plus(b, i, 3)), {}),
                       b.get(i)});
  });
  EXPECT_EQ(result.value, "12");
  EXPECT_TRUE(result.uses("StepLess64K"));
}

TEST_F(Compiler, ABuiltinOwnsAnArrayOnlyIfNobodyElseWillSeeIt) {
  static constexpr Builtin kOwns{.name = "owns",
                                 .arity = {1, 1},
                                 .run = [](Call& call) { return Value::boolean(call.owns(0)); },
                                 .reuses_first = true};
  const auto owned = [](bool copied, bool replaced) {
    const Make make = [=](ir::Builder& b) {
      ir::Variable* list = b.local("list");
      ir::Variable* other = b.local("other");
      return b.sequence({b.set(list, b.array({}, {})), copied ? b.set(other, b.get(list)) : nullptr,
                         b.set(replaced ? list : other, b.call(kOwns, {b.get(list)}, {}))});
    };
    return run(make, {}).value;
  };
  EXPECT_EQ(owned(false, true), "true");
  EXPECT_EQ(owned(true, true), "false");
  EXPECT_EQ(owned(false, false), "false");
}

// Every short cut, typed or generic, with a register or a constant, against the model written out.
TEST_F(Compiler, EveryInstructionForAnOperatorAgreesWithTheModel) {
  const std::vector<Value> numbers = {Value::integer(0),
                                      Value::integer(-1),
                                      Value::integer(7),
                                      Value::integer(INT32_MAX),
                                      Value::integer(INT32_MIN),
                                      Value::real(2.5),
                                      Value::real(-4),
                                      Value::real(NAN),
                                      Value::integer(INT64_MAX),
                                      Value::integer(INT64_MIN),
                                      Value::integer(int64_t{1} << 32)};
  for (const Numbers model : {Numbers::kInt32, Numbers::kInt32Narrowing, Numbers::kInt64}) {
    const std::span<const Value> operands(numbers.data(),
                                          numbers.size() - (model == Numbers::kInt64 ? 0 : 3));
    for (int op = 0; op <= static_cast<int>(Operator::kNegate); ++op) {
      const Operation operation{static_cast<Operator>(op), model};
      static constexpr Builtin kExpect{
          .name = "expect", .arity = {3, 3}, .run = [](Call& call) {
            const bool both_nan = call[0].is_real() && call[1].is_real() &&
                                  std::isnan(call[0].as_real()) && std::isnan(call[1].as_real());
            EXPECT_TRUE(call[0].identical(call[1]) || both_nan)
                << call.text(2) << " gave " << describe_constant(call[0]);
            return Value();
          }};
      const Result result = run(
          [&](ir::Builder& b) {
            const auto typed = [&](const Value& value) {
              ir::Variable* holder = b.local("");
              return b.sequence(
                  {b.set(holder, b.constant(value)), b.set(holder, b.constant(value))});
            };
            const auto untyped = [&](const Value& value) {
              return b.index(b.array({b.constant(value)}, {}), b.integer(0), {});
            };
            std::vector<Node*> checks;
            for (const Value& x : operands) {
              for (const Value& y : operands) {
                const Value wanted = compute(operation, x, y);
                for (int form = 0; form < 9 && !wanted.is(Tag::kUnset); ++form) {
                  const auto side = [&](const Value& value, int way) {
                    return way == 0 ? b.constant(value) : way == 1 ? typed(value) : untyped(value);
                  };
                  Node* got = operation.op == Operator::kNegate
                                  ? b.unary(operation, side(x, form / 3), {})
                                  : b.binary(operation, side(x, form / 3), side(y, form % 3), {});
                  const std::string name = describe_constant(x) +
                                           std::string(symbol_of(operation.op)) +
                                           describe_constant(y);
                  checks.push_back(b.call(kExpect, {got, b.constant(wanted), b.string(name)}, {}));
                }
              }
            }
            return b.sequence(checks);
          },
          {});
      ASSERT_EQ(result.value, "nil");
    }
  }
}

}  // namespace
}  // namespace polyscript
