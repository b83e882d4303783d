#include "core/modules/native_call.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <deque>
#include <exception>

#include "core/values/array.h"
#include "core/values/map.h"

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

// Common values as C sees them, and the memory that takes.
class Views {
 public:
  polyscript_value of(const Value& value) {
    switch (value.tag()) {
      case Tag::kBool:
        return {.kind = POLYSCRIPT_BOOL, .integer = value.as_int()};
      case Tag::kInt:
        return {.kind = POLYSCRIPT_INTEGER, .integer = value.as_int()};
      case Tag::kReal:
        return {.kind = POLYSCRIPT_REAL, .real = value.as_real()};
      case Tag::kString:
        return {.kind = POLYSCRIPT_STRING,
                .text = texts_.emplace_back(value.text()).c_str(),
                .size = value.text().size()};
      case Tag::kArray:
        return list(value.as_array().items());
      case Tag::kMap:
        return record(value.as_map());
      default:
        return {.kind = POLYSCRIPT_NOTHING};
    }
  }

  polyscript_value list(std::span<const Value> values) {
    check_stack("this value");
    std::vector<polyscript_value>& items = lists_.emplace_back();
    for (const Value& value : values) {
      items.push_back(of(value));
    }
    return {.kind = POLYSCRIPT_LIST, .items = items.data(), .size = items.size()};
  }

 private:
  polyscript_value record(const Map& fields) {
    std::vector<Value> keys;
    std::vector<Value> items;
    for (const auto& [key, item] : fields) {
      keys.push_back(key);
      items.push_back(item);
    }
    return {.kind = POLYSCRIPT_RECORD,
            .items = list(items).items,
            .keys = list(keys).items,
            .size = items.size()};
  }

  std::deque<std::string> texts_;
  std::deque<std::vector<polyscript_value>> lists_;
};

template <typename Item>
const Item* present(const Item* items, size_t size) {
  if (items == nullptr && size > 0) {
    fail("the module gave a value whose contents are missing");
  }
  return items;
}

Value copy_of(const polyscript_value& value) {
  check_stack("the module's result");
  Value container;
  switch (value.kind) {
    case POLYSCRIPT_NOTHING:
      return Value::nil();
    case POLYSCRIPT_BOOL:
      return Value::boolean(value.integer != 0);
    case POLYSCRIPT_INTEGER:
      return Value::integer(value.integer);
    case POLYSCRIPT_REAL:
      return Value::real(value.real);
    case POLYSCRIPT_STRING:
      return Value::string({present(value.text, value.size), value.size});
    case POLYSCRIPT_LIST:
      container = Array::make();
      for (size_t i = 0; i < value.size; ++i) {
        container.as_array().push(copy_of(present(value.items, value.size)[i]));
      }
      return container;
    case POLYSCRIPT_RECORD:
      container = Map::make();
      for (size_t i = 0; i < value.size; ++i) {
        Value item = copy_of(present(value.items, value.size)[i]);
        container.as_map().slot(copy_of(present(value.keys, value.size)[i])) = std::move(item);
      }
      return container;
  }
  fail("the module gave a value of an unknown kind");
}

// No exception may pass through the module's frames, so the first waits here for its return.
struct NativeCall : polyscript_call {
  const Call& script;
  Value result;
  std::exception_ptr error;
};

template <typename Work>
void serve(polyscript_call* call, Work work) noexcept {
  auto& self = *static_cast<NativeCall*>(call);
  try {
    if (!self.error) {
      work(self);
    }
  } catch (...) {
    self.error = std::current_exception();
  }
}

void take_result(polyscript_call* call, polyscript_value result) {
  serve(call, [&](NativeCall& self) { self.result = copy_of(result); });
}

void take_error(polyscript_call* call, const char* message) {
  serve(call, [&](NativeCall& self) {
    fail("{}: {}", self.script.builtin().name, message != nullptr ? message : "it failed");
  });
}

void take_output(polyscript_call* call, const char* text, size_t size) {
  serve(call, [&](NativeCall& self) {
    self.script.host().output().write({present(text, size), size});
  });
}

Value run_native(Call& call, const polyscript_function& function, std::string_view letters,
                 void* state) {
  std::vector<Value> arguments = arguments_for(call, common_crossing());
  for (size_t i = 0; i < arguments.size(); ++i) {
    const char letter = letters[std::min(i, letters.size() - 1)];
    Value converted = as_parameter(arguments[i], letter);
    if (converted.is(Tag::kUnset)) {
      fail("argument {} of '{}' must be {}, but it is {}", i + 1, function.name,
           kWanted[kLetters.find(letter)], describe_common(arguments[i]));
    }
    arguments[i] = std::move(converted);
  }
  Views views;
  NativeCall native{
      {views.list(arguments).items, arguments.size(), state, take_result, take_error, take_output},
      call};
  function.run(&native);
  if (native.error) {
    std::rethrow_exception(native.error);
  }
  return result_from(call, native.result, common_crossing());
}

}  // namespace

std::optional<ForeignFunction> describe_native(const polyscript_function& function,
                                               const std::shared_ptr<void>& state) {
  if (function.name == nullptr || function.parameters == nullptr || function.run == nullptr) {
    return std::nullopt;
  }
  std::string letters = function.parameters;
  const bool repeats = letters.ends_with('*');
  letters.resize(letters.size() - (repeats ? 1 : 0));
  const size_t required = std::min(letters.find('|'), letters.size());
  letters.erase(required, 1);
  if (letters.find_first_not_of(kLetters) != std::string::npos || (repeats && letters.empty()) ||
      letters.size() >= Arity::kAny) {
    return std::nullopt;
  }
  return ForeignFunction{.name = function.name,
                         .help = function.help != nullptr ? function.help : "",
                         .arity = {static_cast<uint16_t>(required),
                                   repeats ? Arity::kAny : static_cast<uint16_t>(letters.size())},
                         .run = [&function, letters, state](Call& call) {
                           return run_native(call, function, letters, state.get());
                         }};
}

}  // namespace polyscript
