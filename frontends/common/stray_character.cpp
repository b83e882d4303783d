// Names a character that a word processor, an input method or an old code page left in code.
#include <algorithm>

#include "core/source/text.h"
#include "frontends/common/parse.h"

namespace polyscript {
namespace {

struct Lookalike {
  char32_t first;
  char32_t last;
  std::string_view name;
  std::string_view cure;
};

constexpr Lookalike kLookalikes[] = {
    {'\r', '\r', "a carriage return (Windows line endings)", "save the file with LF line endings"},
    {0x00A0, 0x00A0, "a no-break space", "replace it with an ordinary space"},
    {0x202F, 0x202F, "a narrow no-break space", "replace it with an ordinary space"},
    {0x2000, 0x200A, "a typographic space", "replace it with an ordinary space"},
    {0x3000, 0x3000, "a full-width space", "replace it with an ordinary space"},
    {0x200B, 0x200F, "an invisible zero-width character", "delete it"},
    {0xFEFF, 0xFEFF, "a byte order mark", "delete it; it may only start a file"},
    {0x2018, 0x201B, "a typographic quote", "type a straight quote instead"},
    {0x201C, 0x201F, "a typographic quote", "type a straight quote (\") instead"},
    {0x00AB, 0x00AB, "a typographic quote", "type a straight quote (\") instead"},
    {0x00BB, 0x00BB, "a typographic quote", "type a straight quote (\") instead"},
    {0x2010, 0x2015, "a typographic dash", "type '-' instead"},
    {0x2212, 0x2212, "a typographic minus sign", "type '-' instead"},
    {0x3001, 0x3002, "full-width punctuation", "type the ASCII character instead"},
    {0x300C, 0x300F, "full-width punctuation", "type the ASCII character instead"},
};

// The full-width forms stand in ASCII order.
constexpr char32_t kFirstFullWidth = 0xFF01;
constexpr char32_t kLastFullWidth = 0xFF5E;

}  // namespace

ScriptError stray_character(const Source& source, size_t offset) {
  const std::string_view text = source.text();
  size_t end = offset;
  const char32_t character = decode_utf8(text, end);
  const auto error = [&](std::string message) {
    return ScriptError(std::move(message), source.span(offset, end), ErrorKind::kSyntax);
  };
  if (character == kInvalidCharacter) {
    return error(fmt::format("byte 0x{:02X} is not UTF-8", static_cast<uint8_t>(text[offset])))
        .with_note(
            "save the file as UTF-8, or name its encoding, as in --encoding SHIFT_JIS or "
            "--encoding WINDOWS-1252");
  }
  const std::string code = fmt::format("U+{:04X}", static_cast<uint32_t>(character));
  for (const Lookalike& known : kLookalikes) {
    if (character >= known.first && character <= known.last) {
      return error(fmt::format("{} ({}) cannot stand in code", known.name, code))
          .with_note(std::string(known.cure));
    }
  }
  const std::string_view written = text.substr(offset, end - offset);
  if (character >= kFirstFullWidth && character <= kLastFullWidth) {
    return error(fmt::format("the full-width character '{}' ({}) cannot stand in code", written, code))
        .with_note(fmt::format("type '{}' instead", static_cast<char>(character - kFirstFullWidth + '!')));
  }
  if (character < ' ' || (character >= 0x7F && character < 0xA0)) {
    return error(fmt::format("the control character {} cannot stand in code", code));
  }
  return error(character < 0x80 ? fmt::format("the character '{}' has no meaning here", written)
                                : fmt::format("the character '{}' ({}) has no meaning here", written, code));
}

void require_utf8(const Source& source, Span span) {
  const std::string_view text = source.text(span);
  for (size_t offset = 0; offset < text.size();) {
    const size_t start = offset;
    if (decode_utf8(text, offset) == kInvalidCharacter) {
      throw stray_character(source, source.offset(span) + start);
    }
  }
}

}  // namespace polyscript
