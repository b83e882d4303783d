#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cfloat>
#include <cmath>
#include <numbers>
#include <vector>

#include "builtins/ego/operators.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/tables.h"
#include "core/engine/engine.h"

namespace polyscript::ego {
namespace {

double number_at(const Call& call, size_t position) {
  return call[position].is(kNumberTypes) ? call[position].as_number()
                                         : real_argument(call, position);
}

template <double (*kFunction)(double)>
Value of_one(Call& call) {
  return Value::real(kFunction(number_at(call, 0)));
}

template <double (*kFunction)(double, double)>
Value of_two(Call& call) {
  return Value::real(kFunction(number_at(call, 0), number_at(call, 1)));
}

// Clang before 18 takes no double as a template argument.
template <int64_t kBits>
Value real_constant(Call& /*call*/) {
  return Value::real(__builtin_bit_cast(double, kBits));
}

constexpr int64_t bits(double number) { return __builtin_bit_cast(int64_t, number); }

Value max_uint64(Call& /*call*/) { return Value::integer(-1, Tag::kUInt64); }

Value infinity(Call& call) {
  return Value::real(integer_argument(call, 0) < 0 ? -HUGE_VAL : HUGE_VAL);
}

Value not_a_number(Call& /*call*/) { return Value::real(NAN); }

Value is_nan(Call& call) { return Value::boolean(std::isnan(number_at(call, 0))); }

Value is_infinite(Call& call) {
  const double number = number_at(call, 0);
  const int64_t sign = call.count() > 1 ? integer_argument(call, 1) : 0;
  return Value::boolean(std::isinf(number) && (sign == 0 || (sign > 0) == (number > 0)));
}

Value divisors(Call& call) {
  int64_t rest = integer_argument(call, 0);
  std::vector<int64_t> found(rest > 0 ? 1 : 0, 1);
  for (int64_t trial = 2; rest > 1; trial += trial == 2 ? 1 : 2) {
    call.host().watchdog().check();
    const int64_t prime = trial > rest / trial ? rest : trial;
    for (const size_t group = found.size(); rest % prime == 0; rest /= prime) {
      for (size_t i = 0; i < group; ++i) {
        found.push_back(found[found.size() - group] * prime);
      }
    }
  }
  std::sort(found.begin(), found.end());
  Value result = make_array(call.engine(), Tag::kInt, found.size());
  for (const int64_t divisor : found) {
    result.as_array().push(Value::integer(divisor));
  }
  return result;
}

Value odd_primes(Call& call) {
  const int64_t limit = std::max<int64_t>(integer_argument(call, 0), 0);
  check_value_size(limit);
  std::vector<bool> composite(limit / 2);  // Of the odd numbers.
  Value result = make_array(call.engine(), Tag::kInt);
  for (int64_t number = 3; number < limit; number += 2) {
    if (!composite[number / 2]) {
      call.host().watchdog().check();
      result.as_array().push(Value::integer(number));
      for (int64_t multiple = number * number; multiple < limit; multiple += 2 * number) {
        composite[multiple / 2] = true;
      }
    }
  }
  return result;
}

// SplitMix64, seeded by the system.
class Generator {
 public:
  explicit Generator(Engine& /*engine*/) {
    if (::getentropy(&state_, sizeof state_) != 0) {
      throw SystemError("cannot get random bytes", errno);
    }
  }

  uint64_t next() {
    uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
    return mixed ^ (mixed >> 31);
  }

 private:
  uint64_t state_ = 0;
};

Value random_below(Call& call) {
  const int64_t limit = integer_argument(call, 0);
  if (limit <= 0) {
    fail("math.Random needs a positive limit, not {}", limit);
  }
  auto& generator = call.engine().state<Generator>();
  const auto count = static_cast<uint64_t>(limit);
  uint64_t drawn = generator.next();
  while (drawn < -count % count) {  // These would favour the low results.
    drawn = generator.next();
  }
  return Value::integer(static_cast<int64_t>(drawn % count));
}

constexpr Builtin kMathMembers[] = {
    member("math.Max(first, others...)", maximum, kOneValue, "The greatest argument, unchanged."),
    member("math.Min(first, others...)", minimum, kOneValue, "The least argument, unchanged."),
    member("math.Sum(first, others...)", sum, kOneValue, "The arguments joined by +."),
    member("math.Abs(x)", of_one<std::fabs>, Tag::kReal, "The absolute value, as a float."),
    member("math.Sqrt(x)", of_one<std::sqrt>, Tag::kReal, "The square root."),
    member("math.Cbrt(x)", of_one<std::cbrt>, Tag::kReal, "The cube root."),
    member("math.Hypot(x, y)", of_two<std::hypot>, Tag::kReal, "The square root of x*x + y*y."),
    member("math.Log(x)", of_one<std::log>, Tag::kReal, "The natural logarithm."),
    member("math.Log2(x)", of_one<std::log2>, Tag::kReal, "The binary logarithm."),
    member("math.Log10(x)", of_one<std::log10>, Tag::kReal, "The decimal logarithm."),
    member("math.Exp2(x)", of_one<std::exp2>, Tag::kReal, "2 to the power x."),
    member("math.Expm1(x)", of_one<std::expm1>, Tag::kReal, "E to the power x, less 1."),
    member("math.Floor(x)", of_one<std::floor>, Tag::kReal, "Rounds down."),
    member("math.Ceil(x)", of_one<std::ceil>, Tag::kReal, "Rounds up."),
    member("math.Round(x)", of_one<std::round>, Tag::kReal, "Rounds, halves away from zero."),
    member("math.RoundToEven(x)", of_one<std::rint>, Tag::kReal, "Rounds, halves to even."),
    member("math.Trunc(x)", of_one<std::trunc>, Tag::kReal, "Rounds towards zero."),
    member("math.Mod(x, y)", of_two<std::fmod>, Tag::kReal, "What x/y leaves, with x's sign."),
    member("math.Remainder(x, y)", of_two<std::remainder>, Tag::kReal,
           "x less the nearest multiple of y."),
    member("math.Sin(x)", of_one<std::sin>, Tag::kReal, "The sine of x radians."),
    member("math.Cos(x)", of_one<std::cos>, Tag::kReal, "The cosine of x radians."),
    member("math.Tan(x)", of_one<std::tan>, Tag::kReal, "The tangent of x radians."),
    member("math.Asin(x)", of_one<std::asin>, Tag::kReal, "The arc sine, in radians."),
    member("math.Acos(x)", of_one<std::acos>, Tag::kReal, "The arc cosine, in radians."),
    member("math.Atan(x)", of_one<std::atan>, Tag::kReal, "The arc tangent, in radians."),
    member("math.Atan2(y, x)", of_two<std::atan2>, Tag::kReal, "The angle of the point (x, y)."),
    member("math.Sinh(x)", of_one<std::sinh>, Tag::kReal, "The hyperbolic sine."),
    member("math.Cosh(x)", of_one<std::cosh>, Tag::kReal, "The hyperbolic cosine."),
    member("math.Tanh(x)", of_one<std::tanh>, Tag::kReal, "The hyperbolic tangent."),
    member("math.Asinh(x)", of_one<std::asinh>, Tag::kReal, "The inverse of Sinh."),
    member("math.Acosh(x)", of_one<std::acosh>, Tag::kReal, "The inverse of Cosh."),
    member("math.Atanh(x)", of_one<std::atanh>, Tag::kReal, "The inverse of Tanh."),
    member("math.Erf(x)", of_one<std::erf>, Tag::kReal, "The error function."),
    member("math.Erfc(x)", of_one<std::erfc>, Tag::kReal, "1 less the error function."),
    member("math.Gamma(x)", of_one<std::tgamma>, Tag::kReal, "The gamma function."),
    member("math.Inf(sign)", infinity, Tag::kReal, "Infinity, negative if the sign is."),
    member("math.NaN()", not_a_number, Tag::kReal, "The float that is not a number."),
    also_named("IsNan", member("math.IsNaN(x)", is_nan, Tag::kBool, "Whether x is not a number.")),
    member("math.IsInf(x [, sign])", is_infinite, Tag::kBool,
           "Whether x is the infinity of that sign; 0 is either."),
    member("math.Factor(n)", divisors, Tag::kArray, "All divisors of n, in ascending order."),
    member("math.Primes(n)", odd_primes, Tag::kArray, "The primes below n, without 2."),
    member("math.Random(n)", random_below, Tag::kInt, "A random int from 0 to n-1."),

    member("math.Pi", real_constant<bits(std::numbers::pi)>, Tag::kReal, "3.14159..."),
    member("math.E", real_constant<bits(std::numbers::e)>, Tag::kReal, "2.71828..."),
    member("math.Phi", real_constant<bits(std::numbers::phi)>, Tag::kReal, "The golden ratio."),
    member("math.Sqrt2", real_constant<bits(std::numbers::sqrt2)>, Tag::kReal, "Sqrt(2)."),
    member("math.SqrtE", real_constant<bits(1.6487212707001282)>, Tag::kReal, "Sqrt(E)."),
    member("math.SqrtPi", real_constant<bits(1.772453850905516)>, Tag::kReal, "Sqrt(Pi)."),
    member("math.SqrtPhi", real_constant<bits(1.272019649514069)>, Tag::kReal, "Sqrt(Phi)."),
    member("math.Ln2", real_constant<bits(std::numbers::ln2)>, Tag::kReal, "Log(2)."),
    member("math.Ln10", real_constant<bits(std::numbers::ln10)>, Tag::kReal, "Log(10)."),
    member("math.Log2E", real_constant<bits(std::numbers::log2e)>, Tag::kReal, "Log2(E)."),
    member("math.Log10E", real_constant<bits(std::numbers::log10e)>, Tag::kReal, "Log10(E)."),
    member("math.MaxFloat32", real_constant<bits(FLT_MAX)>, Tag::kReal, "The greatest float32."),
    member("math.MaxFloat64", real_constant<bits(DBL_MAX)>, Tag::kReal, "The greatest float64."),
    member("math.SmallestNonzeroFloat32", real_constant<bits(FLT_TRUE_MIN)>, Tag::kReal,
           "The least positive float32."),
    member("math.SmallestNonzeroFloat64", real_constant<bits(DBL_TRUE_MIN)>, Tag::kReal,
           "The least positive float64."),
    member("math.MaxInt", integer_constant<INT64_MAX>, Tag::kInt, "The greatest int."),
    member("math.MinInt", integer_constant<INT64_MIN>, Tag::kInt, "The least int."),
    member("math.MaxInt8", integer_constant<INT8_MAX>, Tag::kInt, "The greatest int8."),
    member("math.MinInt8", integer_constant<INT8_MIN>, Tag::kInt, "The least int8."),
    member("math.MaxInt16", integer_constant<INT16_MAX>, Tag::kInt, "The greatest int16."),
    member("math.MinInt16", integer_constant<INT16_MIN>, Tag::kInt, "The least int16."),
    member("math.MaxInt32", integer_constant<INT32_MAX>, Tag::kInt, "The greatest int32."),
    member("math.MinInt32", integer_constant<INT32_MIN>, Tag::kInt, "The least int32."),
    member("math.MaxInt64", integer_constant<INT64_MAX>, Tag::kInt, "The greatest int64."),
    member("math.MinInt64", integer_constant<INT64_MIN>, Tag::kInt, "The least int64."),
    member("math.MaxUint8", integer_constant<UINT8_MAX>, Tag::kInt, "The greatest byte."),
    member("math.MaxUint16", integer_constant<UINT16_MAX>, Tag::kInt, "The greatest uint16."),
    member("math.MaxUint32", integer_constant<UINT32_MAX>, Tag::kInt, "The greatest uint32."),
    also_named("MaxUint",
               member("math.MaxUint64", max_uint64, Tag::kUInt64, "The greatest uint64.")),
};

}  // namespace

constinit const BuiltinTable kMathPackage = {kMathMembers, "math"};

}  // namespace polyscript::ego
