#include "builtins/pg0/value_store.h"

#include <cmath>
#include <cstdlib>
#include <nlohmann/json.hpp>

#include "builtins/pg0/text.h"
#include "core/host/files.h"
#include "core/source/text.h"
#include "core/values/array.h"
#include "core/values/heap.h"
#include "core/values/string.h"

namespace polyscript::pg0 {
namespace {

using Json = nlohmann::json;

constexpr int kVersion = 1;
constexpr int kMaxDepth = 100;
// About what an element takes as JSON in memory, besides its text.
constexpr size_t kElementBytes = 100;

Json encode_string(const Value& string) {
  const std::string_view units = string.text();
  const std::string text = string_to_utf8(units);
  if (string_from_utf8(text).text() == units) {
    return text;
  }
  Json numbers = Json::array();
  for (const Value unit_list = units_of(units); const Value& unit : unit_list.as_array()) {
    numbers.push_back(static_cast<int>(unit_at(unit.text(), 0)));
  }
  return {{"units", numbers}};
}

Json encode(const Value& value, int depth, size_t& bytes) {
  if (depth > kMaxDepth) {
    fail("this array is nested too deeply to be saved");
  }
  bytes += kElementBytes + (value.is_string() ? value.text().size() : 0);
  check_value_size(bytes);
  if (value.is_int()) {
    return value.as_int();
  }
  if (value.is_real()) {
    return std::isfinite(value.as_real()) ? Json(value.as_real())
                                          : Json{{"real", to_string(value).text()}};
  }
  if (value.is_string()) {
    return encode_string(value);
  }
  const Array& items = value.as_array();
  Json list = Json::array();
  for (size_t i = 0; i < items.size(); ++i) {
    Json item = encode(items[i], depth + 1, bytes);
    list.push_back(items.key(i).is_nil()
                       ? std::move(item)
                       : Json{{"key", encode_string(items.key(i))}, {"value", std::move(item)}});
  }
  return list;
}

Value decode_string(const Json& json) {
  if (json.is_string()) {
    return string_from_utf8(json.get<std::string>());
  }
  std::string units;
  for (const Json& unit : json.at("units")) {
    units += string_of_unit(unit.get<uint16_t>()).text();
  }
  return Value::string(units);
}

Value decode(const Json& json) {
  if (json.is_number()) {
    return json.is_number_float() ? Value::real(json.get<double>())
                                  : Value::narrowed(json.get<double>());
  }
  if (!json.is_array()) {
    return json.contains("real")
               ? Value::real(std::strtod(json["real"].get<std::string>().c_str(), nullptr))
               : decode_string(json);
  }
  Value list = Array::make();
  Array& items = list.as_array();
  for (const Json& item : json) {
    const bool keyed = item.contains("key");
    items.push(decode(keyed ? item.at("value") : item));
    items.set_key(items.size() - 1, keyed ? decode_string(item["key"]) : Value());
  }
  return list;
}

[[noreturn]] void unreadable(const std::string& path, std::string_view why) {
  throw ScriptError(fmt::format("the saved values in '{}' cannot be read: {}", path, why))
      .with_note("the file is left as it is; mend it, or delete it to start afresh");
}

Json read_store(const std::string& path) {
  if (file_kind(path) == FileKind::kMissing) {
    return {{"version", kVersion}, {"values", Json::object()}};
  }
  const auto shallow = [&](int depth, Json::parse_event_t, const Json&) {
    if (depth > 3 * kMaxDepth) {
      unreadable(path, "it is nested too deeply");
    }
    return true;
  };
  Json store = Json::parse(read_file(path), shallow, /*allow_exceptions=*/false);
  if (!store.is_object() || !store["values"].is_object()) {
    unreadable(path, "it is not the JSON of a value store");
  }
  if (store["version"] != kVersion) {
    unreadable(path, "another version of polyscript wrote it");
  }
  return store;
}

}  // namespace

// The script's path, with '%' and '/' escaped, is the file's name; a long one takes folders.
std::string ValueStore::path(bool create) const {
  constexpr size_t kMaxNameBytes = 200;
  std::string name;
  for (const char byte : script_path_.empty() ? "unnamed" : script_path_) {
    name += byte == '/' ? "%2F" : byte == '%' ? "%25" : std::string(1, byte);
    name += name.size() - (name.rfind('/') + 1) >= kMaxNameBytes ? "%/%" : "";
  }
  return host_.storage_path("pg0/" + name + ".json", create);
}

Value ValueStore::load(const std::string& key) const {
  const std::string file = path(false);
  const Json store = read_store(file);
  try {
    return store["values"].contains(key) ? decode(store["values"][key]) : Value::integer(0);
  } catch (const Json::exception&) {
    unreadable(file, fmt::format("the value of \"{}\" is malformed", key));
  }
}

void ValueStore::save(const std::string& key, const Value& value) const {
  Json store = read_store(path(false));
  if (!value.is_nil()) {
    size_t bytes = 0;
    store["values"][key] = encode(value, 0, bytes);
  } else if (store["values"].erase(key) == 0) {
    return;
  }
  replace_file(path(true), store.dump(1) + "\n");
}

}  // namespace polyscript::pg0
