#include "core/modules/parameters.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/modules/foreign_function.h"

namespace polyscript {
namespace {

constexpr std::string_view kLetters = "birslma";
constexpr std::string_view kWanted[] = {"a bool", "an integer", "a number", "a string",
                                        "a list", "a record",   "anything"};

template <typename Number>
std::optional<Number> number_in(const Value& value) {
  if (!value.is_string()) {
    return std::nullopt;
  }
  Number number{};
  const char* end = value.text().data() + value.text().size();
  const auto [stop, error] = std::from_chars(value.text().data(), end, number);
  return error == std::errc() && stop == end ? std::optional(number) : std::nullopt;
}

// Some dialects have only text and some no bools, so each kind takes what stands for it exactly.
// Unset where nothing does.
Value as_parameter(const Value& value, char letter) {
  const auto only = [&](Tag tag) { return value.is(tag) ? value : Value::unset(); };
  switch (letter) {
    case 'b':
      return value.is_string() ? Value::boolean(!value.text().empty())
             : value.is_int()  ? Value::boolean(value.as_int() != 0)
                               : only(Tag::kBool);
    case 'i':
      if (value.is_real() && std::trunc(value.as_real()) == value.as_real() &&
          std::abs(value.as_real()) < 0x1p63) {
        return Value::integer(static_cast<int64_t>(value.as_real()));
      }
      if (const auto number = number_in<int64_t>(value)) {
        return Value::integer(*number);
      }
      return only(Tag::kInt);
    case 'r':
      if (const auto number = number_in<double>(value)) {
        return Value::real(*number);
      }
      return value.is_int() ? Value::real(value.as_number()) : only(Tag::kReal);
    case 's':
      return value.is_int() ? String::decimal(value.as_int()) : only(Tag::kString);
    case 'l':
      return only(Tag::kArray);
    case 'm':
      return only(Tag::kMap);
    default:
      return value;
  }
}

}  // namespace

std::optional<Parameters> Parameters::parse(std::string letters) {
  const bool repeats = letters.ends_with('*');
  letters.resize(letters.size() - (repeats ? 1 : 0));
  const size_t required = std::min(letters.find('|'), letters.size());
  letters.erase(required, 1);
  if (letters.find_first_not_of(kLetters) != std::string::npos || (repeats && letters.empty()) ||
      letters.size() >= Arity::kAny) {
    return std::nullopt;
  }
  Parameters parameters;
  parameters.arity_ = {static_cast<uint16_t>(required),
                       repeats ? Arity::kAny : static_cast<uint16_t>(letters.size())};
  parameters.letters_ = std::move(letters);
  return parameters;
}

std::vector<Value> Parameters::arguments_of(const Call& call) const {
  std::vector<Value> arguments = arguments_for(call, common_crossing());
  for (size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = convert(call, i, arguments[i]);
  }
  return arguments;
}

Value Parameters::convert(const Call& call, size_t position, const Value& common) const {
  const char letter = letters_[std::min(position, letters_.size() - 1)];
  Value converted = as_parameter(common, letter);
  if (converted.is(Tag::kUnset)) {
    fail("argument {} of '{}' must be {}, but it is {}", position + 1, call.builtin().name,
         kWanted[kLetters.find(letter)], describe_common(common));
  }
  return converted;
}

}  // namespace polyscript
