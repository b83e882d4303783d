#include "core/source/decode.h"

namespace polyscript {
namespace {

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
