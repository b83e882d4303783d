#include "builtins/ego/packages/go/base64.h"

#include "builtins/ego/packages/member.h"

namespace polyscript::ego {
namespace {

Value encode(Call& call) {
  return Value::string(go::Base64().encode(bytes_argument(call, 0).text()));
}

Value decode(Call& call) {
  const Value text = bytes_argument(call, 0);
  return value_and_error(call, Value::string(""),
                         [&] { return Value::string(go::Base64().decode(text.text())); });
}

struct Encoding final : LibraryObject {
  explicit Encoding(go::Base64 rules) : base64(rules) {}
  go::Base64 base64;
};

Value encode_to_string(Call& call) {
  return Value::string(receiver<Encoding>(call).base64.encode(bytes_argument(call, 1).text()));
}

Value decode_string(Call& call) {
  const Text text(call, 1);
  return value_and_error(call, make_bytes(call.engine(), ""), [&] {
    return make_bytes(call.engine(), receiver<Encoding>(call).base64.decode(text.view()));
  });
}

constexpr Builtin kEncodingMethods[] = {
    method("encoding.EncodeToString(bytes)", encode_to_string, Tag::kString, "The bytes as text."),
    method("encoding.DecodeString(text)", decode_string, Tag::kTuple, "The bytes and an error."),
};

constexpr LibraryType kEncodingType = {"base64.Encoding", kEncodingMethods};

template <bool kForUrls, bool kPadded>
Value encoding(Call& call) {
  return make_object<Encoding>(library_type(call.engine(), kEncodingType),
                               go::Base64{kForUrls, kPadded});
}

constexpr Builtin kBase64Members[] = {
    member("base64.Encode(data)", encode, Tag::kString, "A string or bytes in standard Base64."),
    member("base64.Decode(text)", decode, Tag::kTuple, "The decoded string and an error."),
    member("base64.StdEncoding", encoding<false, true>, Tag::kNative,
           "Standard Base64, with EncodeToString and DecodeString."),
    member("base64.URLEncoding", encoding<true, true>, Tag::kNative, "Base64 with - and _."),
    member("base64.RawStdEncoding", encoding<false, false>, Tag::kNative,
           "StdEncoding without padding."),
    member("base64.RawURLEncoding", encoding<true, false>, Tag::kNative,
           "URLEncoding without padding."),
};

}  // namespace

constinit const BuiltinTable kBase64Package = {kBase64Members, "base64"};

}  // namespace polyscript::ego
