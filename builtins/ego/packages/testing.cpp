// T's checks give (true, nil) or (false, an error). So one is a bool after `@assert`, and raises
// its error as a statement.
#include "builtins/ego/display.h"
#include "builtins/ego/operators.h"
#include "builtins/ego/packages/member.h"

namespace polyscript::ego {
namespace {

// The arguments after the first `checked` hold the test's own message, if any.
template <typename Explain>
Value verdict(const Call& call, bool holds, size_t checked, Explain explain) {
  if (holds) {
    return results({Value::boolean(true), Value::nil()});
  }
  const std::string label = call.count() > checked ? text_of(call[checked]) + ": " : "";
  return results({Value::boolean(false), make_error(call.engine(), label + explain())});
}

Value expect(const Call& call, bool holds, std::string_view wanted) {
  return verdict(call, holds, 1, [&] {
    return fmt::format("expected {}, got {}", wanted, quoted_text_of(call[0]));
  });
}

template <bool kWanted>
Value is_nil(Call& call) {
  return expect(call, equal(call[0], Value::nil()) == kWanted, kWanted ? "nil" : "a value");
}

template <bool kWanted>
Value is_true(Call& call) {
  return expect(call, bool_argument(call, 0) == kWanted, kWanted ? "true" : "false");
}

// Unlike ==, it takes no number for a string or a bool.
bool same(const Value& a, const Value& b) {
  return unwrapped(a).is_string() == unwrapped(b).is_string() &&
         unwrapped(a).is(Tag::kBool) == unwrapped(b).is(Tag::kBool) && equal(a, b);
}

template <bool kWanted>
Value are_equal(Call& call) {
  return verdict(call, same(call[0], call[1]) == kWanted, 2, [&] {
    return fmt::format("{} is {}equal to {}", quoted_text_of(call[0]), kWanted ? "not " : "",
                       quoted_text_of(call[1]));
  });
}

Value fail_test(Call& call) {
  fail("{}", call.count() > 0 ? text_of(call[0]) : "T.Fail was called");
}

constexpr Builtin kTestingMembers[] = {
    member("T.Equal(a, b [, message])", are_equal<true>, Tag::kTuple, "Checks that a equals b."),
    member("T.NotEqual(a, b [, message])", are_equal<false>, Tag::kTuple,
           "Checks that a differs from b."),
    member("T.Nil(value [, message])", is_nil<true>, Tag::kTuple, "Checks that it is nil."),
    member("T.NotNil(value [, message])", is_nil<false>, Tag::kTuple, "Checks that it is not nil."),
    also_named("assert", member("T.True(value [, message])", is_true<true>, Tag::kTuple,
                                "Checks that it is true.")),
    member("T.False(value [, message])", is_true<false>, Tag::kTuple, "Checks that it is false."),
    member("T.Fail([message])", fail_test, Tag::kNil, "Fails this test; the others still run."),
};

}  // namespace

constinit const BuiltinTable kTestingPackage = {kTestingMembers, "T"};

}  // namespace polyscript::ego
