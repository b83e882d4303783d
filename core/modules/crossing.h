// How values pass between dialects, native modules and embedders. They travel as copies in a
// common form, so each dialect describes only its own side:
//
//   nothing  kNil       integer  kInt, of 64 bits     list    a kArray without keys
//   bool     kBool      real     kReal                record  a kMap whose keys are strings
//                       string   kString, as UTF-8 or plain bytes
#pragma once

#include <string_view>

#include "core/values/value.h"

namespace polyscript {

class Semantics;

// A dialect's Semantics also derives from this, unless its values are the common ones. Both
// functions work on one level, and `cross` visits the items. A value that does not fit is an error.
class Crossing {
 public:
  virtual ~Crossing() = default;

  // The common form. The items and keys of a list or record stay the dialect's own. By default
  // sized numbers widen, tuples are lists, and a Record's fields make a record.
  virtual Value outgoing(const Value& value) const;
  // `value` is new and in the common form, but its items and keys are already the dialect's own.
  virtual Value incoming(Value value) const { return value; }

 protected:
  [[noreturn]] static void refuse(const Value& common, std::string_view language);
  // For languages whose integers have 32 bits: a bool is 1 or 0, and a larger integer is refused.
  static Value with_small_integers(Value common, std::string_view language);
};

const Crossing& common_crossing();
const Crossing& crossing_of(const Semantics& semantics);

// A deep copy of one side's value for the other.
Value cross(const Value& value, const Crossing& from, const Crossing& to);

// Of a common value, with the article: "a list".
std::string_view describe_common(const Value& value);

}  // namespace polyscript
