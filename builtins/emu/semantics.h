// What Emu decides at run time, and the state of its library.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "builtins/emu/conversions.h"
#include "core/host/open_file.h"
#include "core/modules/crossing.h"
#include "core/values/type.h"
#include "core/vm/semantics.h"

namespace polyscript::emu {

constexpr int64_t kMaxSubscript = 16'777'215;

// An array with a Type is a script's. One without is the front end's list of arguments or of
// locals, in which an item that is absent reads as nil.
class EmuSemantics final : public Semantics, public Crossing {
 public:
  explicit EmuSemantics(Engine& engine);

  // A nonzero Operation::variant marks `x += e`, which adds a string to a number.
  Value binary(Operation operation, const Value& left, const Value& right) override;
  Value unary(Operation operation, const Value& operand) override;
  TypeSet result_types(Operation operation, TypeSet left, TypeSet right) const override;
  Tag wrapping_type(Operation operation, Tag left, Tag right) const override;
  bool truth(const Value& value) override;
  Value index(const Value& container, const Value& key) override;
  void store_index(const Value& container, const Value& key, Value value) override;

  std::string describe(Tag tag) const override;
  std::string display(const Value& value) override;
  ScriptError undefined_variable(std::string_view name) const override;

  Value incoming(Value value) const override;

  // These warn about a string that is no number.
  double to_real(const Value& value) {
    return value.is_string() ? string_to_real(value.text()) : real_of(value);
  }
  int32_t to_int(const Value& value) {
    return static_cast<int32_t>(value.is(Tag::kInt | Tag::kUInt32) ? value.as_int()
                                                                   : low_bits(to_real(value)));
  }
  Value convert(const Value& value, Tag type);

  const Type& array_type(Tag element) const;

  // Handle n is item n - 1.
  std::vector<std::optional<OpenFile>> files;

 private:
  double string_to_real(std::string_view text);
  Value compare(Operator op, const Value& left, const Value& right);

  Engine& engine_;
  std::array<Type, 4> array_types_;
};

inline EmuSemantics& emu_of(const Call& call) {
  return static_cast<EmuSemantics&>(call.semantics());
}

// An argument as a count or an offset, which is never below 0.
inline size_t count_argument(const Call& call, size_t position) {
  const Value& given = call[position];
  const int64_t count = given.is_int() ? given.as_int() : emu_of(call).to_int(given);
  return count < 0 ? 0 : count;
}

}  // namespace polyscript::emu
