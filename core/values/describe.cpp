#include "core/values/describe.h"

#include <fmt/core.h>

#include <bit>

#include "core/values/string.h"

namespace polyscript {
namespace {

std::string escaped(std::string_view text) {
  std::string result;
  for (const char byte : text) {
    const bool plain = byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\';
    result += plain          ? std::string(1, byte)
              : byte == '\n' ? "\\n"
                             : fmt::format("\\x{:02x}", static_cast<uint8_t>(byte));
  }
  return result;
}

}  // namespace

std::string describe_constant(const Value& value) {
  constexpr size_t kMaxShownBytes = 60;
  switch (value.tag()) {
    case Tag::kUnset:
    case Tag::kNil:
      return std::string(tag_name(value.tag()));
    case Tag::kBool:
      return value.as_bool() ? "true" : "false";
    case Tag::kInt:
      return std::to_string(value.as_int());
    case Tag::kReal:
    case Tag::kReal32:
      return fmt::format("{:#}", value.as_real());
    case Tag::kString:
      return fmt::format("\"{}\"{}", escaped(value.text().substr(0, kMaxShownBytes)),
                         value.text().size() > kMaxShownBytes ? "..." : "");
    default:
      return value.tag() >= Tag::kAddress
                 ? fmt::format("<{}>", tag_name(value.tag()))
                 : fmt::format("{}({})", tag_name(value.tag()), value.as_int());
  }
}

std::string describe_types(TypeSet types) {
  if (kAnyType.within(types)) {
    return "any";
  }
  if (static_cast<uint32_t>(std::popcount(types.bits())) > kTagCount / 2) {
    return "not " + describe_types(kAnyType - types);
  }
  std::string text;
  for (uint32_t number = 0; number < kTagCount; ++number) {
    if (types.has(static_cast<Tag>(number))) {
      text.append(text.empty() ? "" : "|").append(tag_name(static_cast<Tag>(number)));
    }
  }
  return text.empty() ? "nothing" : text;
}

}  // namespace polyscript
