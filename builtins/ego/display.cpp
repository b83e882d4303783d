#include "builtins/ego/display.h"

#include "builtins/ego/containers.h"
#include "builtins/ego/errors.h"
#include "builtins/ego/methods.h"
#include "builtins/ego/packages/go/numbers.h"
#include "builtins/ego/packages/go/quote.h"
#include "builtins/ego/pointers.h"
#include "core/values/heap.h"

namespace polyscript::ego {
namespace {

constexpr size_t kMaxDescribedCharacters = 40;

void append_item(std::string& text, const Value& item) {
  check_stack("this value");
  check_value_size(text.size());
  if (unwrapped(item).is_string()) {
    go::append_quoted(text, unwrapped(item).text());
  } else {
    append_text(text, item);
  }
}

void append_array(std::string& text, const Array& array) {
  text += '[';
  for (const Value& item : array) {
    text += &item == array.begin() ? "" : ", ";
    append_item(text, item);
  }
  text += ']';
}

void append_map(std::string& text, const Map& map) {
  text += '[';
  const char* separator = "";
  for (const Map::Entry* entry : sorted_entries(map)) {
    text += std::exchange(separator, ", ");
    append_item(text, entry->key);
    text += ": ";
    append_item(text, entry->value);
  }
  text += ']';
}

void append_record(std::string& text, const Record& record) {
  const Type& type = record.type();
  if (type.kind == TypeKind::kWrapper) {
    return append_text(text, record[0]);
  }
  if (type.declared || !(type.extensible || type.fields.empty())) {
    text += type.name;
  }
  text += '{';
  for (size_t i = 0; i < type.fields.size(); ++i) {
    text += i == 0 ? " " : ", ";
    text += type.fields[i].name;
    text += ": ";
    append_item(text, record[i]);
  }
  text += type.fields.empty() ? "}" : " }";
}

std::string object_text(const Value& value) {
  if (const auto* type = native_as<TypeValue>(value)) {
    return type->type.name;
  }
  check_stack("this value");
  const LibraryObject* object = library_object(value);
  std::optional<std::string> text = object != nullptr ? object->text() : std::nullopt;
  return text ? std::move(*text) : type_name(value);
}

}  // namespace

void append_text(std::string& text, const Value& value) {
  if (value.is_string()) {
    text += value.text();
  } else if (value.is(kSignedTypes)) {
    text += Decimal(value.as_int()).view();
  } else if (value.is(kUnsignedTypes)) {
    go::append_uint(text, value.as_int());
  } else if (value.is(kRealTypes)) {
    go::append_float(text, value.as_real(), 'g', value.is_real() ? 10 : 8);
  } else if (value.is(Tag::kBool)) {
    text += value.as_bool() ? "true" : "false";
  } else if (value.is(Tag::kNil | Tag::kUnset)) {
    text += "<nil>";
  } else if (value.is(Tag::kArray | Tag::kTuple)) {
    append_array(text, value.as_array());
  } else if (value.is(Tag::kMap)) {
    append_map(text, value.as_map());
  } else if (value.is(Tag::kRecord)) {
    append_record(text, value.as_record());
  } else if (is_pointer(value)) {
    check_stack("this value");
    text += '&';
    append_text(text, pointee(value));
  } else {
    text += object_text(value);
  }
}

std::string text_of(const Value& value) {
  std::string text;
  append_text(text, value);
  return text;
}

std::string quoted_text_of(const Value& value) {
  std::string text;
  append_item(text, value);
  return text;
}

std::string describe_value(const Value& value) {
  if (value.is_nil()) {
    return "nil";
  }
  if (value.is_string() && value.as_string().character_count() > kMaxDescribedCharacters) {
    return "the string " + go::quoted(value.as_string().characters(0, kMaxDescribedCharacters)) +
           "...";
  }
  return unwrapped(value).is(kScalarTypes - Tag::kString) || value.is_string()
             ? fmt::format("the {} {}", type_name(value), quoted_text_of(value))
             : "a value of type " + type_name(value);
}

std::optional<std::string> method_text(Vm& vm, const Value& value) {
  if (value.is(kScalarTypes)) {
    return std::nullopt;
  }
  const Value target = dereferenced(value);
  const Type* type = carried_type(target);
  if (type == nullptr) {
    return std::nullopt;
  }
  for (const std::string_view name : {"Error", "String"}) {
    if (const TypeMethod* method = type->find_method(name)) {
      const Value receiver = receiver_for(*method, value, target);
      return text_of(call_function(vm, method->function, {&receiver, 1}));
    }
  }
  return std::nullopt;
}

void append_printed(std::string& text, Vm& vm, const Value& value) {
  if (const std::optional<std::string> own = method_text(vm, value)) {
    text += *own;
  } else {
    append_text(text, value);
  }
}

void append_line(std::string& text, Vm& vm, std::span<const Value> values) {
  for (const Value& value : values) {
    text += &value == values.data() ? "" : " ";
    append_printed(text, vm, value);
  }
  text += '\n';
}

}  // namespace polyscript::ego
