#include "builtins/ego/packages/uuid.h"

#include <unistd.h>

#include <cerrno>

#include "builtins/ego/display.h"
#include "builtins/ego/packages/go/quote.h"
#include "builtins/ego/packages/member.h"
#include "core/source/text.h"

namespace polyscript::ego {
namespace {

constexpr size_t kBareSize = 32;
constexpr size_t kHyphenatedSize = 36;
constexpr std::string_view kUrnPrefix = "urn:uuid:";

bool follows_hyphen(size_t byte) { return byte == 4 || byte == 6 || byte == 8 || byte == 10; }

Value uuid_text(Call& call) { return Value::string(text_of(call[0])); }

constexpr Builtin kUuidMethods[] = {
    method("id.String()", uuid_text, Tag::kString, "Five groups of hexadecimal digits.")};

constexpr LibraryType kUuidType = {"uuid.UUID", kUuidMethods, zero_object<Uuid>};

Value nil_uuid(Call& call) { return make_object<Uuid>(library_type(call.engine(), kUuidType)); }

Value random_uuid(Call& call) {
  Value result = nil_uuid(call);
  std::array<uint8_t, 16>& bytes = native_as<Uuid>(result)->bytes;
  if (::getentropy(bytes.data(), bytes.size()) != 0) {
    throw SystemError("cannot get random bytes", errno);
  }
  // Version 4, of the variant in RFC 9562.
  bytes[6] = (bytes[6] & 0x0F) | 0x40;
  bytes[8] = (bytes[8] & 0x3F) | 0x80;
  return result;
}

Value random_text(Call& call) { return Value::string(text_of(random_uuid(call))); }

Value parse_id(Call& call) {
  const Text text(call, 0);
  return value_and_error(call, Value::nil(),
                         [&] { return parse_uuid(call.engine(), text.view()); });
}

constexpr Builtin kUuidMembers[] = {
    member("uuid.New()", random_uuid, Tag::kNative, "A new random identifier."),
    member("uuid.NewString()", random_text, Tag::kString, "The text of a new random identifier."),
    member("uuid.Nil()", nil_uuid, Tag::kNative, "The identifier that is all zeros."),
    member("uuid.Parse(text)", parse_id, Tag::kTuple,
           "Reads an identifier; gives it and an error."),
    member("uuid.UUID", type_constant<kUuidType>, Tag::kNative, "A 128-bit identifier."),
};

}  // namespace

std::optional<std::string> Uuid::text() const {
  std::string out;
  for (size_t i = 0; i < bytes.size(); ++i) {
    go::append_hex(out += follows_hyphen(i) ? "-" : "", bytes[i], 2);
  }
  return out;
}

Value parse_uuid(Engine& engine, std::string_view text) {
  const size_t given = text.size();
  if (equal_ignoring_case(text.substr(0, kUrnPrefix.size()), kUrnPrefix)) {
    text.remove_prefix(kUrnPrefix.size());
  } else if (text.starts_with('{') && text.ends_with('}')) {
    text = text.substr(1, given - 2);
  }
  if (text.size() != kBareSize && text.size() != kHyphenatedSize) {
    fail("invalid UUID length: {}", given);
  }
  Value result = make_object<Uuid>(library_type(engine, kUuidType));
  for (size_t i = 0, offset = 0; offset < text.size(); ++i, offset += 2) {
    const bool separated = text.size() == kBareSize || !follows_hyphen(i) || text[offset++] == '-';
    const int high = hex_digit_value(text[offset]);
    const int low = hex_digit_value(text[offset + 1]);
    if (!separated || high < 0 || low < 0) {
      fail("invalid UUID format");
    }
    native_as<Uuid>(result)->bytes[i] = 16 * high + low;
  }
  return result;
}

constinit const BuiltinTable kUuidPackage = {kUuidMembers, "uuid"};

}  // namespace polyscript::ego
