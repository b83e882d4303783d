#include "core/modules/native_call.h"

#include <deque>
#include <exception>

#include "core/modules/parameters.h"
#include "core/values/array.h"
#include "core/values/map.h"

namespace polyscript {
namespace {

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

Value run_native(Call& call, const polyscript_function& function, const Parameters& parameters,
                 void* state) {
  const std::vector<Value> arguments = parameters.arguments_of(call);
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
  const std::optional<Parameters> parameters = Parameters::parse(function.parameters);
  if (!parameters) {
    return std::nullopt;
  }
  return ForeignFunction{.name = function.name,
                         .help = function.help != nullptr ? function.help : "",
                         .arity = parameters->arity(),
                         .run = [&function, parameters = *parameters, state](Call& call) {
                           return run_native(call, function, parameters, state.get());
                         }};
}

}  // namespace polyscript
