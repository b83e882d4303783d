#include "core/api/copies.h"

#include "core/values/array.h"
#include "core/values/map.h"
#include "core/values/string.h"

namespace polyscript {
namespace {

embed::Position position_of(const Location& location) {
  return {location.file, location.line, location.column};
}

}  // namespace

bool embed::Value::operator==(const Value& other) const { return content_ == other.content_; }

embed::Value copy_out(const Value& common) {
  check_stack("this value");
  switch (common.tag()) {
    case Tag::kBool:
      return common.as_bool();
    case Tag::kInt:
      return common.as_int();
    case Tag::kReal:
      return common.as_real();
    case Tag::kString:
      return std::string(common.text());
    case Tag::kArray: {
      embed::Value::List items;
      for (const Value& item : common.as_array()) {
        items.push_back(copy_out(item));
      }
      return items;
    }
    case Tag::kMap: {
      embed::Value::Record fields;
      for (const auto& [key, field] : common.as_map()) {
        fields.emplace_back(key.text(), copy_out(field));
      }
      return fields;
    }
    default:
      return {};
  }
}

Value copy_in(const embed::Value& value) {
  using Kind = embed::Value::Kind;
  check_stack("this value");
  switch (value.kind()) {
    case Kind::kBool:
      return Value::boolean(value.as_bool());
    case Kind::kInteger:
      return Value::integer(value.as_integer());
    case Kind::kReal:
      return Value::real(value.as_real());
    case Kind::kString:
      return Value::string(value.as_string());
    case Kind::kList: {
      Value list = Array::make(value.as_list().size());
      for (const embed::Value& item : value.as_list()) {
        list.as_array().push(copy_in(item));
      }
      return list;
    }
    case Kind::kRecord: {
      Value record = Map::make();
      for (const auto& [key, field] : value.as_record()) {
        Value copied = copy_in(field);
        record.as_map().slot(Value::string(key)) = std::move(copied);
      }
      return record;
    }
    default:
      return {};
  }
}

embed::Error copy_out(const Diagnostic& diagnostic) {
  embed::Error error{.message = diagnostic.message,
                     .position = position_of(diagnostic.location),
                     .notes = diagnostic.notes,
                     .report = render(diagnostic, false)};
  for (const Diagnostic::Call& call : diagnostic.calls) {
    error.calls.push_back({call.function, position_of(call.from)});
  }
  return error;
}

}  // namespace polyscript
