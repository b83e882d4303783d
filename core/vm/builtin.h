// A built-in function is declared once, in a constexpr table. Calls, arity errors, help,
// completion, suggestions and safe mode all read that entry.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "core/host/host.h"
#include "core/source/error.h"
#include "core/values/string.h"
#include "core/values/value.h"

namespace polyscript {

class Call;
class Engine;
class Semantics;
class Vm;

struct Arity {
  static constexpr uint16_t kAny = UINT16_MAX;

  uint16_t least = 0;
  uint16_t most = 0;

  bool allows(size_t count) const { return count >= least && count <= most; }
};

// What the VM may do in place of calling a built-in of one argument. With any other argument
// the built-in is called after all.
enum class Intrinsic : uint8_t {
  kNone,
  kLengthInBytes,       // The size of an array or a string.
  kLengthInCharacters,  // The same, with a string's UTF-8 sequences counted.
  kToReal,              // A kReal from a kInt or a kReal.
  kToDecimal,           // A kInt's decimal text.
  kToInteger,  // Any integer, or the whole part of a kReal, wrapped to the one tag in `returns`.
};

struct Builtin {
  std::string_view name;
  std::string_view aliases;  // Separated by spaces.
  Arity arity;
  std::string_view usage;  // "left(ary_or_str, count)"
  std::string_view help;   // One line.
  // Null for a form that the front end lowers itself.
  Value (*run)(Call&) = nullptr;
  // A promise that typed code relies on.
  TypeSet returns = kAnyType;
  // In safe mode the VM refuses the call before it runs.
  Access needs = Access::kNone;
  Intrinsic intrinsic = Intrinsic::kNone;
  // It asks Call::owns(0), and gains from `x = f(x, ...)` being recognised.
  bool reuses_first = false;
  // It gets a function for each argument, and evaluates those it wants with Vm::call.
  bool lazy = false;
  // A helper of the front end. Scripts cannot name it, and help leaves it out.
  bool hidden = false;
};

struct BuiltinTable {
  std::span<const Builtin> entries;
  std::string_view package;  // Empty for functions that need no import or prefix.
};

// One call of a built-in. The number of arguments has been checked. A built-in fails by
// throwing (see fail in error.h), and need not say where.
class Call {
 public:
  Call(Vm& vm, const Builtin& builtin, Value* arguments, size_t count)
      : vm_(vm), builtin_(builtin), arguments_(arguments), count_(count) {}

  const Builtin& builtin() const { return builtin_; }
  size_t count() const { return count_; }
  const Value& operator[](size_t position) const { return arguments_[position]; }
  std::span<const Value> arguments(size_t from = 0) const {
    return {arguments_ + from, count_ - from};
  }
  // The values given to Closure::make.
  const Value& bound(size_t position) const { return bound_[position]; }

  // These convert nothing: another tag is an error in the dialect's words.
  int64_t integer(size_t position) const { return checked(position, Tag::kInt).as_int(); }
  double number(size_t position) const { return checked(position, kNumberTypes).as_number(); }
  std::string_view text(size_t position) const { return checked(position, Tag::kString).text(); }
  Array& array(size_t position) const { return checked(position, Tag::kArray).as_array(); }
  const Value& checked(size_t position, TypeSet wanted) const {
    if (!arguments_[position].is(wanted)) [[unlikely]] {
      reject(position, wanted);
    }
    return arguments_[position];
  }
  [[noreturn]] void reject(size_t position, TypeSet wanted) const;

  // Whether nobody will see this argument's object again except through the result. If so it may
  // be changed in place and returned, once nothing else can fail.
  // `repeats` is the number of other arguments that hold the same object.
  bool owns(size_t position, uint32_t repeats = 0) const {
    return arguments_[position].as_object()->references ==
           (position == 0 ? first_holders_ : 1) + repeats;
  }

  Vm& vm() const { return vm_; }
  Engine& engine() const;
  Host& host() const;
  // The running dialect's.
  Semantics& semantics() const;
  // Where the call stands. Slow: for messages.
  Span span() const;
  // Reports a warning at the call, or throws it under --strict.
  void warn(std::string message) const;

 private:
  friend class Vm;
  friend class Interpreter;

  Vm& vm_;
  const Builtin& builtin_;
  Value* arguments_;
  uint32_t count_;
  // How many references to argument 0 end with this call: 2 if the result replaces the place it
  // came from, 0 if it is only borrowed.
  uint32_t first_holders_ = 1;
  const Value* bound_ = nullptr;
};

}  // namespace polyscript
