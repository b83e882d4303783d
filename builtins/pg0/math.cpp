// lib/math. Whole results are integers.
#include <cmath>
#include <random>

#include "builtins/pg0/tables.h"
#include "core/engine/engine.h"

namespace polyscript::pg0 {
namespace {

template <double (*kFunction)(double)>
Value apply(Call& call) {
  return Value::narrowed(kFunction(call.number(0)));
}

Value sign(Call& call) {
  const double x = call.number(0);
  return Value::integer(x > 0 ? 1 : x < 0 ? -1 : 0);
}

Value log(Call& call) {
  if (call.number(0) <= 0) {
    fail("'log' needs a number above 0, not {}", call.number(0));
  }
  return apply<::log>(call);
}

Value sqrt(Call& call) {
  if (call.number(0) < 0) {
    fail("'sqrt' needs a number of 0 or more, not {}", call.number(0));
  }
  return apply<::sqrt>(call);
}

Value pow(Call& call) {
  const double base = call.number(0);
  const double exponent = call.number(1);
  const double power = std::pow(base, exponent);
  if (std::isnan(power) || (base == 0 && exponent < 0)) {
    fail("pow({}, {}) has no real answer", base, exponent);
  }
  return Value::narrowed(power);
}

struct Randomness {
  explicit Randomness(Engine&) {}
  std::mt19937_64 generator{std::random_device()()};
};

Value random(Call& call) {
  return Value::narrowed(static_cast<double>(call.engine().state<Randomness>().generator() >> 11) *
                         0x1p-53);
}

constexpr Builtin kMathEntries[] = {
    {"abs", "", at_least(1), "abs(x)", "The magnitude.", apply<::fabs>, kNumberTypes},
    {"sign", "", at_least(1), "sign(x)", "-1, 0 or 1.", sign, Tag::kInt},
    {"sin", "", at_least(1), "sin(radians)", "The sine.", apply<::sin>, kNumberTypes},
    {"cos", "", at_least(1), "cos(radians)", "The cosine.", apply<::cos>, kNumberTypes},
    {"tan", "", at_least(1), "tan(radians)", "The tangent.", apply<::tan>, kNumberTypes},
    {"atan", "", at_least(1), "atan(x)", "The angle in radians whose tangent is x.", apply<::atan>,
     kNumberTypes},
    {"exp", "", at_least(1), "exp(x)", "e to the power x.", apply<::exp>, kNumberTypes},
    {"log", "", at_least(1), "log(x)", "The natural logarithm.", log, kNumberTypes},
    {"sqrt", "", at_least(1), "sqrt(x)", "The square root.", sqrt, kNumberTypes},
    {"pow", "", at_least(2), "pow(x, y)", "x to the power y.", pow, kNumberTypes},
    {"random", "", at_least(0), "random()", "A number from 0 up to but not including 1.", random,
     kNumberTypes},
};

}  // namespace

constinit const BuiltinTable kMathLibrary{kMathEntries, "math"};

}  // namespace polyscript::pg0
