#include "tests/core/machine.h"

namespace polyscript {
namespace {

using Ir = Machine;

TEST_F(Ir, PrintsAsExpressions) {
  std::string text;
  run([&](ir::Builder& b) {
    b.program().main().body =
        b.set(b.program().add_global("x"), apply(b, Operator::kAdd, b.integer(1), b.string("a\n")));
    text = ir::print(b.program());
    return b.nil();
  });
  EXPECT_EQ(text, "(function <main> ()\n  (set @x (binary + int64 1 \"a\\n\")))\n");
}

TEST_F(Ir, AnOperandKeepsItsValueWhenALaterOneAssigns) {
  const Result result = run([](ir::Builder& b) {
    ir::Variable* x = b.program().add_global("x");
    ir::Function* change =
        function(b, "change", [&](auto*, auto*) { return b.set(x, b.integer(100)); });
    Node* by_set = apply(b, Operator::kAdd, b.get(x), b.set(x, b.integer(10)));
    Node* by_call = apply(b, Operator::kAdd, b.get(x), b.call(change, {b.nil()}, {}));
    return b.sequence({b.set(x, b.integer(1)), apply(b, Operator::kAdd, by_set, by_call)});
  });
  EXPECT_EQ(result.value, "121");
}

TEST_F(Ir, AChainOfAnyLengthCompiles) {
  const Result result = run([](ir::Builder& b) {
    ir::Chain chain(b, b.integer(0));
    for (int i = 0; i < 50000; ++i) {
      chain.extend(apply(b, Operator::kAdd, chain.value(), b.integer(1)));
    }
    return chain.finish();
  });
  EXPECT_EQ(result.value, "50000");
}

TEST_F(Ir, EachDeclarationIsNewToClosures) {
  const Result result = run([](ir::Builder& b) {
    ir::Variable* count = b.local("count");
    ir::Variable* first = b.local("first");
    ir::Function* next =
        function(b, "next", [&](auto*, auto*) { return b.set(count, plus(b, count, 1)); });
    return b.sequence(
        {b.declare(count, b.integer(10)), b.set(first, b.closure(next)),
         b.declare(count, b.integer(20)), b.call_value(b.get(first), {b.nil()}, {}),
         apply(b, Operator::kAdd, b.call_value(b.get(first), {b.nil()}, {}), b.get(count))});
  });
  EXPECT_EQ(result.value, "32");
}

TEST_F(Ir, JumpingOutOfAnExpressionReleasesItsOperands) {
  const Result result = run([](ir::Builder& b) {
    ir::Label* out = b.new_label();
    return b.sequence({b.array({b.array({}, {}), b.go_to(out)}, {}), b.place(out), b.integer(1)});
  });
  EXPECT_EQ(result.value, "1");
  EXPECT_EQ(result.containers_left, 0U);
}

}  // namespace
}  // namespace polyscript
