// What every package uses to declare its members, read their arguments and give their results.
#pragma once

#include <string_view>
#include <utility>

#include "builtins/ego/containers.h"
#include "builtins/ego/convert.h"
#include "builtins/ego/errors.h"
#include "builtins/ego/packages/packages.h"
#include "core/host/files.h"

namespace polyscript::ego {

// An error or nil.
constexpr TypeSet kMaybeError = Tag::kNative | Tag::kNil;

// The name and the arity are read from the usage: "io.Open(name [, mode])",
// "fmt.Print(values...)", "math.Pi".
constexpr Builtin member(std::string_view usage, Value (*run)(Call&), TypeSet returns,
                         std::string_view help, Access needs = Access::kNone) {
  const std::string_view head = usage.substr(0, usage.find('('));
  Arity arity;
  bool optional = false;
  for (size_t i = head.size(); i < usage.size(); ++i) {
    optional = optional || usage[i] == '[';
    if (usage[i] == ',' || (usage[i] == '(' && usage[i + 1] != ')')) {
      ++arity.most;
      arity.least += optional || usage[i + 1] == '[' ? 0 : 1;
    }
  }
  if (usage.ends_with("...)")) {
    arity = {static_cast<uint16_t>(arity.least - 1), Arity::kAny};
  }
  return {.name = head.substr(head.rfind('.') + 1),
          .arity = arity,
          .usage = usage,
          .help = help,
          .run = run,
          .returns = returns,
          .needs = needs};
}

// "file.Close()": the receiver is argument 0.
constexpr Builtin method(std::string_view usage, Value (*run)(Call&), TypeSet returns,
                         std::string_view help, Access needs = Access::kNone) {
  Builtin builtin = member(usage, run, returns, help, needs);
  ++builtin.arity.least;
  builtin.arity.most += builtin.arity.most == Arity::kAny ? 0 : 1;
  return builtin;
}

constexpr Builtin also_named(std::string_view aliases, Builtin builtin) {
  builtin.aliases = aliases;
  return builtin;
}

template <int64_t kNumber>
Value integer_constant(Call& /*call*/) {
  return Value::integer(kNumber);
}

// A string argument, converted if it is another scalar.
class Text {
 public:
  Text(const Call& call, size_t position)
      : value_(call[position].is_string() ? call[position] : string_argument(call, position)) {}

  const Value& value() const { return value_; }
  const String& string() const { return value_.as_string(); }
  std::string_view view() const { return value_.text(); }
  std::string copy() const { return std::string(view()); }
  // `piece` lies within this string. The whole of it is not copied.
  Value part(std::string_view piece) const {
    return piece.size() == view().size() ? value_ : Value::string(piece);
  }

 private:
  Value value_;
};

inline bool is_byte_array(const Value& value) {
  const Type* type = value.is_array() ? value.as_array().type() : nullptr;
  return type != nullptr && type->element->kind == TypeKind::kScalar &&
         type->element->tag == Tag::kUInt8;
}

// A string value, from an array of bytes or as Text reads it.
inline Value bytes_argument(const Call& call, size_t position) {
  if (!call[position].is_array()) {
    return Text(call, position).value();
  }
  TypeTable& table = types(call.engine());
  return to_string(is_byte_array(call[position])
                       ? call[position]
                       : convert(call[position], table.array_of(table.scalar(Tag::kUInt8))));
}

// An argument that must be an object of a package, or a pointer to one.
const LibraryObject& object_argument(const Call& call, size_t position, const LibraryType& type);

// Does `work` and gives nil, or the error that stopped it as a value.
template <typename Work>
Value error_from(const Call& call, Work work) {
  try {
    work();
    return {};
  } catch (const SystemError& error) {
    return make_error(call.engine(), error.what());
  } catch (const ScriptError& error) {
    if (error.kind != ErrorKind::kRuntime) {
      throw;
    }
    return make_error(call.engine(), error.message);
  }
}

// (the result of `work`, nil) or (`fallback`, the error).
template <typename Work>
Value value_and_error(const Call& call, Value fallback, Work work) {
  const Value error = error_from(call, [&] { fallback = work(); });
  return results({std::move(fallback), error});
}

}  // namespace polyscript::ego
