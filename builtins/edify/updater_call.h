// What the built-ins that work on the phone have in common.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "builtins/edify/phone/phone.h"
#include "core/vm/builtin.h"

namespace polyscript::edify {

extern const BuiltinTable kFileFunctions;
extern const BuiltinTable kPartitionFunctions;
extern const BuiltinTable kControlFunctions;

// The accessors abort the script on an argument of the wrong kind; only blob() throws Failure.
class UpdaterCall {
 public:
  UpdaterCall(Call& call, phone::Phone& target) : phone(target), call_(call) {}

  size_t count() const { return call_.count(); }
  const Value& operator[](size_t position) const { return call_[position]; }

  std::string_view text(size_t position) const { return call_.text(position); }
  std::vector<std::string_view> texts(size_t from = 0) const;
  // `what` is as in "the mount point".
  std::string_view filled_text(size_t position, const char* what) const;
  uint64_t byte_count(size_t position) const;

  bool is_blob(size_t position) const;
  std::string_view blob(size_t position, const char* what) const;
  // A blob's bytes or a string's.
  std::string_view data(size_t position) const;

  phone::Phone& phone;

 private:
  Call& call_;
};

Value run_on_phone(Call& call, Value (*function)(const UpdaterCall&));

// Makes a built-in of a function that may throw the simulator's errors: an Abort stops the script,
// and any other becomes a warning and the value "".
template <Value (*kFunction)(const UpdaterCall&)>
Value on_phone(Call& call) {
  return run_on_phone(call, kFunction);
}

inline Value success() { return Value::string("t"); }

}  // namespace polyscript::edify
