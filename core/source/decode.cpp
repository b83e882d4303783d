#include "core/source/decode.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "core/host/files.h"
#include "core/source/error.h"
#include "core/source/text.h"

namespace polyscript {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
// What kind of file it is, is judged by this many bytes from its start.
constexpr size_t kSampleBytes = 4096;

struct Signature {
  std::string_view start;
  std::string_view name;
};

// UTF-32LE's mark begins with UTF-16LE's, so it comes first.
constexpr Signature kWideMarks[] = {{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                    {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                    {"\xFF\xFE", "UTF-16LE"},
                                    {"\xFE\xFF", "UTF-16BE"}};

constexpr Signature kBinaryFormats[] = {{"PK\3\4", "a zip archive or an office document"},
                                        {"\xD0\xCF\x11\xE0", "an office document"},
                                        {"\177ELF", "a compiled program or library"},
                                        {"MZ", "a Windows program or library"},
                                        {"\x1F\x8B", "a gzip archive"},
                                        {"%PDF-", "a PDF document"},
                                        {"\x89PNG", "a PNG image"},
                                        {"\xFF\xD8\xFF", "a JPEG image"}};

template <size_t kCount>
std::string_view identify(std::string_view bytes, const Signature (&signatures)[kCount]) {
  for (const Signature& signature : signatures) {
    if (bytes.starts_with(signature.start)) {
      return signature.name;
    }
  }
  return "";
}

[[noreturn]] void refuse_size(const std::string& name) {
  fail_syntax({}, "'{}' is too large: the limit for a source file is {} MiB", name,
              kMaxSourceBytes >> 20);
}

template <typename Read>
std::string within_limit(const std::string& name, Read read) {
  try {
    return read();
  } catch (const SystemError& error) {
    if (error.code() == EFBIG) {
      refuse_size(name);
    }
    throw;
  }
}

// Bell to carriage return, and escape, do occur in text.
bool is_foreign_to_text(uint8_t byte) {
  return byte < ' ' && !(byte >= '\a' && byte <= '\r') && byte != 0x1B;
}

// Strings may hold any byte, so a few control characters prove nothing, nor do many that follow
// the start of a string. Compressed data has about one in ten, and headers have more.
bool looks_binary(std::string_view bytes) {
  constexpr size_t kHeaderBytes = 64;
  const std::string_view sample = bytes.substr(0, kSampleBytes);
  const std::string_view lead(sample.begin(),
                              std::find_if(sample.begin(), sample.end(), is_foreign_to_text));
  if (lead.size() == sample.size() || (lead.find('"') != lead.npos && is_valid_utf8(lead))) {
    return false;
  }
  const auto is_dense = [](std::string_view part, size_t one_in) {
    const size_t count = std::count_if(part.begin(), part.end(), is_foreign_to_text);
    return count >= 4 && count * one_in >= part.size();
  };
  return lead.empty() || is_dense(sample.substr(0, kHeaderBytes), 8) || is_dense(sample, 25);
}

void refuse_binary(const std::string& name, std::string_view bytes) {
  if (looks_binary(bytes)) {
    const std::string_view format = identify(bytes, kBinaryFormats);
    throw ScriptError(fmt::format("'{}' is a binary file, not a script", name), {},
                      ErrorKind::kSyntax)
        .with_note(format.empty() ? "a script is plain text"
                                  : fmt::format("it looks like {}", format));
  }
}

// Code is mostly ASCII, which UTF-16 writes with every other byte zero.
std::string_view unmarked_utf16(std::string_view bytes) {
  const std::string_view sample = bytes.substr(0, kSampleBytes);
  if (bytes.size() % 2 != 0 || sample.find('\0') == sample.npos) {
    return "";
  }
  for (const size_t high : {1, 0}) {
    size_t ascii = 0;
    bool plain = true;
    for (size_t i = 0; i < sample.size(); i += 2) {
      const auto low = static_cast<uint8_t>(sample[i + 1 - high]);
      if (sample[i + high] == 0) {
        plain = plain && !is_foreign_to_text(low);
        ascii += low < 0x80 ? 1 : 0;
      }
    }
    if (plain && ascii * 4 >= sample.size() / 2) {
      return high == 1 ? "UTF-16LE" : "UTF-16BE";
    }
  }
  return "";
}

// "utf8" for "UTF-8". People also write "latin-1" and "euc_jp", which iconv knows only so.
std::string without_punctuation(std::string_view encoding) {
  std::string name = ascii_lower(encoding);
  std::erase_if(name, [](char c) { return c == '-' || c == '_' || c == ' '; });
  return name == "shiftjis" ? "sjis" : name;
}

struct Conversion {
  std::string text;  // As far as the bytes could be read.
  size_t bytes_read = 0;
};

// From some encoding to UTF-8.
class Converter {
 public:
  explicit Converter(std::string_view encoding)
      : handle_(::iconv_open("UTF-8", std::string(encoding).c_str())) {
    if (!known()) {
      handle_ = ::iconv_open("UTF-8", without_punctuation(encoding).c_str());
    }
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (known()) {
      ::iconv_close(handle_);
    }
  }

  bool known() const { return handle_ != reinterpret_cast<iconv_t>(-1); }

  Conversion convert(std::string_view bytes) {
    Conversion result;
    char* input = const_cast<char*>(bytes.data());
    size_t left = bytes.size();
    // Says whether it stopped only for want of room.
    const auto step = [&](char** from) {
      std::array<char, 16384> block;
      char* output = block.data();
      size_t room = block.size();
      const bool full = ::iconv(handle_, from, &left, &output, &room) == static_cast<size_t>(-1) &&
                        errno == E2BIG;
      result.text.append(block.data(), output);
      return full;
    };
    while (step(&input) && result.text.size() <= kMaxSourceBytes) {
    }
    result.bytes_read = bytes.size() - left;
    step(nullptr);  // Some encodings hold a letter back in case an accent follows.
    return result;
  }

 private:
  iconv_t handle_;
};

// `sign` is longer than the character that replaces it.
void replace_sign(std::string& text, std::string_view sign, char replacement) {
  size_t kept = 0;
  for (size_t i = 0; i < text.size();) {
    const bool found = text[i] == sign[0] && text.compare(i, sign.size(), sign) == 0;
    text[kept++] = found ? replacement : text[i];
    i += found ? sign.size() : 1;
  }
  text.resize(kept);
}

[[noreturn]] void refuse_undecodable(const std::string& name, std::string_view bytes,
                                     std::string_view encoding, const Conversion& partial) {
  const Source readable(name, partial.text);
  const LineAndColumn place = readable.locate(readable.span(partial.text.size(), 0));
  throw ScriptError(
      fmt::format("{}:{}:{}: byte 0x{:02X} does not start a character of {}", name, place.line,
                  place.column, static_cast<uint8_t>(bytes[partial.bytes_read]), encoding),
      {}, ErrorKind::kSyntax)
      .with_note("the file is damaged or has another encoding; see --encoding");
}

std::string to_utf8(const std::string& name, std::string_view bytes, std::string_view encoding) {
  constexpr std::string_view kYen = "\xC2\xA5";
  constexpr std::string_view kOverline = "\xE2\x80\xBE";
  constexpr std::string_view kWon = "\xE2\x82\xA9";

  Converter converter(encoding);
  if (!converter.known()) {
    fail_syntax({}, "cannot read '{}': the encoding '{}' is unknown", name, encoding);
  }
  // By its standard, Shift-JIS has a yen sign and an overline where ASCII has '\' and '~', and
  // Johab a won sign. To whoever wrote the script they were the ASCII characters.
  const std::string backslash = converter.convert("\\").text;
  Conversion result = converter.convert(bytes);
  if (backslash == kYen && result.bytes_read < bytes.size()) {
    // What Windows saves as Shift-JIS is code page 932, which has more characters.
    result = Converter("CP932").convert(bytes);
  }
  if (result.text.size() > kMaxSourceBytes) {
    refuse_size(name);
  }
  if (result.bytes_read < bytes.size()) {
    refuse_binary(name, backslash.empty() ? result.text : bytes);
    refuse_undecodable(name, bytes, encoding, result);
  }
  if (backslash == kYen || backslash == kWon) {
    replace_sign(result.text, backslash, '\\');
    replace_sign(result.text, kOverline, '~');
  }
  return std::move(result.text);
}

// Empty for UTF-8. What the file says of itself outweighs `declared`.
std::string_view encoding_of(std::string_view bytes, std::string_view declared) {
  if (bytes.starts_with(kByteOrderMark)) {
    return "";
  }
  if (const std::string_view marked = identify(bytes, kWideMarks); !marked.empty()) {
    return marked;
  }
  if (declared.empty()) {
    return unmarked_utf16(bytes);
  }
  return without_punctuation(declared) == "utf8" ? "" : declared;
}

void unify_line_ends(std::string& text) {
  size_t kept = text.find('\r');
  if (kept == std::string::npos) {
    return;
  }
  for (size_t i = kept; i < text.size(); ++i) {
    if (text[i] != '\r' || text[i + 1] != '\n') {
      text[kept++] = text[i] == '\r' ? '\n' : text[i];
    }
  }
  text.resize(kept);
}

}  // namespace

bool is_known_encoding(const std::string& name) {
  return !without_punctuation(name).empty() && Converter(name).known();
}

std::string read_source_bytes(const std::string& path) {
  return within_limit(path, [&] { return read_file(path, kMaxSourceBytes); });
}

std::string read_source_bytes(int descriptor, const std::string& name) {
  return within_limit(name, [&] { return read_all(descriptor, name, kMaxSourceBytes); });
}

Source decode_source(std::string name, std::string bytes, std::string path, Decoding decoding) {
  if (bytes.size() > kMaxSourceBytes) {
    refuse_size(name);
  }
  SavedForm saved;
  if (const std::string_view encoding = encoding_of(bytes, decoding.encoding); !encoding.empty()) {
    const std::string plain_name = without_punctuation(encoding);
    saved.utf16 = plain_name.starts_with("utf16") || plain_name.starts_with("utf32");
    bytes = to_utf8(name, bytes, encoding);
  }
  // A tool that adds a mark without looking for one leaves two.
  size_t marks = 0;
  while (bytes.compare(marks, kByteOrderMark.size(), kByteOrderMark) == 0) {
    marks += kByteOrderMark.size();
  }
  saved.byte_order_mark = marks > 0;
  bytes.erase(0, marks);
  refuse_binary(name, bytes);
  if (!decoding.keeps_line_ends) {
    unify_line_ends(bytes);
    if (bytes.starts_with("#!")) {
      bytes.erase(0, bytes.find('\n'));  // Its line feed stays, to keep the line numbers.
    }
  }
  return {std::move(name), std::move(bytes), std::move(path), saved};
}

}  // namespace polyscript
