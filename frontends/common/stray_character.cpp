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
    {0x205F, 0x205F, "a typographic space", "replace it with an ordinary space"},
    {0x2028, 0x2029, "a Unicode line separator", "replace it with an ordinary line break"},
    {0x200B, 0x200F, "an invisible zero-width character", "delete it"},
    {0x2060, 0x2064, "an invisible zero-width character", "delete it"},
    {0x202A, 0x202E, "an invisible mark of writing direction", "delete it"},
    {0x2066, 0x2069, "an invisible mark of writing direction", "delete it"},
    {0x00AD, 0x00AD, "an invisible soft hyphen", "delete it"},
    {0xFEFF, 0xFEFF, "a byte order mark", "delete it; it may only start a file"},
    {0x2018, 0x201B, "a typographic quote", "type a straight quote instead"},
    {0x201C, 0x201F, "a typographic quote", "type a straight quote (\") instead"},
    {0x00AB, 0x00AB, "a typographic quote", "type a straight quote (\") instead"},
    {0x00BB, 0x00BB, "a typographic quote", "type a straight quote (\") instead"},
    {0x2032, 0x2033, "a typographic prime", "type a straight quote instead"},
    {0x2039, 0x203A, "a typographic quote", "type a straight quote instead"},
    {0x2026, 0x2026, "a typographic ellipsis", "type three dots instead"},
    {0x00D7, 0x00D7, "a multiplication sign", "type '*' instead"},
    {0x00F7, 0x00F7, "a division sign", "type '/' instead"},
    {0x2260, 0x2260, "a not-equal sign", "type '!=' instead"},
    {0x2264, 0x2264, "a less-or-equal sign", "type '<=' instead"},
    {0x2265, 0x2265, "a greater-or-equal sign", "type '>=' instead"},
    {0x037E, 0x037E, "a Greek question mark", "type ';' instead"},
    {0xFFFD, 0xFFFD, "a replacement character",
     "an editor lost a character here by opening the file in the wrong encoding"},
    {0x2010, 0x2015, "a typographic dash", "type '-' instead"},
    {0x2212, 0x2212, "a typographic minus sign", "type '-' instead"},
    {0x3001, 0x3001, "a full-width comma", "type ',' instead"},
    {0x3002, 0x3002, "a full-width full stop", "type '.' instead"},
    {0x3008, 0x3011, "full-width punctuation", "type the ASCII character instead"},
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
    return error(fmt::format("the full-width character '{}' ({}) cannot stand in code", written,
                             code))
        .with_note(
            fmt::format("type '{}' instead", static_cast<char>(character - kFirstFullWidth + '!')));
  }
  if (character == 0) {
    return error("a NUL byte cannot stand in code")
        .with_note("is this a binary file? If it is UTF-16, add --encoding UTF-16LE or UTF-16BE");
  }
  if (character < ' ' || (character >= 0x7F && character < 0xA0)) {
    return error(fmt::format("the control character {} cannot stand in code", code));
  }
  return error(character < 0x80
                   ? fmt::format("the character '{}' has no meaning here", written)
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
