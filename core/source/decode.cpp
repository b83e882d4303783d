#include "core/source/decode.h"

#include <iconv.h>

#include <cerrno>

#include "core/host/files.h"
#include "core/source/error.h"

namespace polyscript {
namespace {

[[noreturn]] void refuse_size(const std::string& name) {
  fail_syntax({}, "'{}' is too large: a source file may have up to {} MiB", name,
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

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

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
  iconv_t converter = ::iconv_open("UTF-8", name.c_str());
  return converter != reinterpret_cast<iconv_t>(-1) && ::iconv_close(converter) == 0;
}

std::string read_source_bytes(const std::string& path) {
  return within_limit(path, [&] { return read_file(path, kMaxSourceBytes); });
}

std::string read_source_bytes(int descriptor, const std::string& name) {
  return within_limit(name, [&] { return read_all(descriptor, name, kMaxSourceBytes); });
}

Source decode_source(std::string name, std::string bytes, std::string path, Decoding decoding) {
  const SavedForm saved{.byte_order_mark = bytes.starts_with(kByteOrderMark)};
  if (saved.byte_order_mark) {
    bytes.erase(0, kByteOrderMark.size());
  }
  if (!decoding.keeps_line_ends) {
    unify_line_ends(bytes);
  }
  return {std::move(name), std::move(bytes), std::move(path), saved};
}

}  // namespace polyscript
