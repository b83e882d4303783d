#include <nlohmann/json.hpp>

#include "builtins/ego/containers.h"
#include "builtins/ego/packages/go/quote.h"
#include "builtins/ego/packages/go/runes.h"
#include "builtins/ego/packages/json.h"
#include "core/engine/engine.h"

namespace polyscript::ego {
namespace {

[[noreturn]] void fail_at(std::string_view text, size_t offset, std::string_view problem) {
  const std::string_view before = text.substr(0, offset);
  fail("{} at line {}, column {} of the JSON input", problem,
       std::count(before.begin(), before.end(), '\n') + 1,
       go::count_runes(before.substr(before.rfind('\n') + 1)) + 1);
}

[[noreturn]] void fail_on_character(std::string_view text, size_t offset) {
  if (offset >= text.size()) {
    fail("unexpected end of JSON input");
  }
  std::string problem = "invalid character ";
  size_t next = offset;
  go::append_quoted_rune(problem, go::next_rune(text, next));
  fail_at(text, offset, problem);
}

// Takes the parser's events. It recurses no more than the parser does.
class DocumentBuilder {
 public:
  DocumentBuilder(Engine& engine, std::string_view text) : engine_(engine), text_(text) {}

  const Value& document() const { return document_; }

  bool null() { return add(Value::nil()); }
  bool boolean(bool value) { return add(Value::boolean(value)); }
  bool number_integer(int64_t number) { return add(Value::integer(number)); }
  bool number_unsigned(uint64_t number) {
    return add(Value::integer(static_cast<int64_t>(number),
                              number > INT64_MAX ? Tag::kUInt64 : Tag::kInt));
  }
  bool number_float(double number, const std::string& /*text*/) { return add(Value::real(number)); }
  bool string(const std::string& text) { return add(Value::string(text)); }
  static bool binary(const nlohmann::json::binary_t& /*bytes*/) { return false; }

  bool start_object(size_t /*size*/) { return open(make_string_map(engine_)); }
  bool start_array(size_t /*size*/) { return open(Array::make()); }
  bool end_object() { return end_array(); }
  bool end_array() {
    open_.pop_back();
    return true;
  }
  bool key(const std::string& text) {
    key_ = Value::string(text);
    return true;
  }

  // `read` counts the bytes up to and with the one at fault.
  bool parse_error(size_t read, const std::string& token, const nlohmann::json::exception& error) {
    constexpr int kNumberOverflow = 406;
    if (error.id == kNumberOverflow) {
      fail_at(text_, read - token.size(), "number out of range");
    }
    fail_on_character(text_, read - 1);
  }

 private:
  bool add(Value value) {
    engine_.host().watchdog().check();
    if (open_.empty()) {
      document_ = std::move(value);
    } else if (open_.back().is_array()) {
      open_.back().as_array().push(std::move(value));
    } else {
      open_.back().as_map().slot(key_) = std::move(value);
    }
    return true;
  }

  bool open(Value container) {
    if (open_.size() == kMaxJsonDepth) {
      fail("the JSON input is nested more than {} deep", kMaxJsonDepth);
    }
    add(container);
    open_.push_back(std::move(container));
    return true;
  }

  Engine& engine_;
  std::string_view text_;
  Value document_;
  std::vector<Value> open_;
  Value key_;
};

}  // namespace

Value read_json(Engine& engine, std::string_view text) {
  // The parser would take a NUL for the end.
  if (const size_t nul = text.find('\0'); nul != std::string_view::npos) {
    fail_on_character(text, nul);
  }
  DocumentBuilder builder(engine, text);
  nlohmann::json::sax_parse(text.begin(), text.end(), &builder);
  return builder.document();
}

}  // namespace polyscript::ego
