#include "core/modules/crossing.h"

#include <algorithm>
#include <vector>

#include "core/values/array.h"
#include "core/values/map.h"
#include "core/values/record.h"
#include "core/vm/semantics.h"

namespace polyscript {
namespace {

constexpr size_t kMaxDepth = 1000;

Value fields_by_name(const Record& record) {
  Value fields = Map::make();
  for (size_t i = 0; i < record.fields().size(); ++i) {
    fields.as_map().slot(Value::string(record.type().fields[i].name)) = record[i];
  }
  return fields;
}

class Copier {
 public:
  Copier(const Crossing& from, const Crossing& to) : from_(from), to_(to) {}

  Value copy(const Value& value) {
    Value common = from_.outgoing(value);
    if (common.is(Tag::kArray | Tag::kMap)) {
      enter(value.as_object());
      common = common.is_array() ? copy_list(common.as_array()) : copy_record(common.as_map());
      enclosing_.pop_back();
    }
    return to_.incoming(std::move(common));
  }

 private:
  void enter(const Object* container) {
    check_stack("this value");
    if (std::find(enclosing_.begin(), enclosing_.end(), container) != enclosing_.end()) {
      fail("a value that contains itself cannot be copied to another language");
    }
    if (enclosing_.size() == kMaxDepth) {
      fail("this value is nested too deeply to be copied: the limit is {} levels", kMaxDepth);
    }
    enclosing_.push_back(container);
  }

  Value copy_list(const Array& items) {
    Value list = Array::make(items.size());
    for (const Value& item : items) {
      list.as_array().push(copy(item));
    }
    return list;
  }

  Value copy_record(const Map& fields) {
    Value record = Map::make();
    for (const auto& [key, field] : fields) {
      if (!key.is_string()) {
        fail("only a map whose keys are strings can be copied to another language");
      }
      Value copied = copy(field);
      record.as_map().slot(copy(key)) = std::move(copied);
    }
    return record;
  }

  const Crossing& from_;
  const Crossing& to_;
  std::vector<const Object*> enclosing_;
};

}  // namespace

Value Crossing::outgoing(const Value& value) const {
  switch (value.tag()) {
    case Tag::kReal32:
      return Value::real(value.as_real());
    case Tag::kUInt:
    case Tag::kUInt64:
      if (value.as_int() < 0) {
        fail("{} is too large for another language", static_cast<uint64_t>(value.as_int()));
      }
      [[fallthrough]];
    case Tag::kInt8:
    case Tag::kInt16:
    case Tag::kInt32:
    case Tag::kInt64:
    case Tag::kUInt8:
    case Tag::kUInt16:
    case Tag::kUInt32:
      return Value::integer(value.as_int());
    case Tag::kTuple:
      return value.retagged(Tag::kArray);
    case Tag::kRecord:
    case Tag::kRecordPointer:
      return fields_by_name(value.as_record());
    case Tag::kAddress:
    case Tag::kPointer:
    case Tag::kPath:
      fail("a pointer cannot be copied to another language");
    case Tag::kFunction:
      fail("a function cannot be copied to another language");
    case Tag::kNative:
      fail("this kind of value cannot be copied to another language");
    default:
      return value;
  }
}

void Crossing::refuse(const Value& common, std::string_view language) {
  fail("{} has no value that can hold {}", language, describe_common(common));
}

Value Crossing::with_small_integers(Value common, std::string_view language) {
  if (common.is_int() && common.as_int() != static_cast<int32_t>(common.as_int())) {
    fail("{} does not fit {}'s 32-bit integers", common.as_int(), language);
  }
  return common.is(Tag::kBool) ? Value::integer(common.as_bool() ? 1 : 0) : std::move(common);
}

const Crossing& common_crossing() {
  static const Crossing unchanged;
  return unchanged;
}

const Crossing& crossing_of(const Semantics& semantics) {
  const auto* own = dynamic_cast<const Crossing*>(&semantics);
  return own != nullptr ? *own : common_crossing();
}

Value cross(const Value& value, const Crossing& from, const Crossing& to) {
  return Copier(from, to).copy(value);
}

std::string_view describe_common(const Value& value) {
  switch (value.tag()) {
    case Tag::kBool:
      return "a bool";
    case Tag::kInt:
      return "an integer";
    case Tag::kReal:
      return "a real number";
    case Tag::kString:
      return "a string";
    case Tag::kArray:
      return "a list";
    case Tag::kMap:
      return "a record";
    default:
      return "nothing";
  }
}

}  // namespace polyscript
