// Brotli, bzip2 and raw deflate streams. Damaged or cut-off data throws Failure. Data given as a
// view must outlive its reader and be no larger than kMaxBufferBytes.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "builtins/edify/phone/reader.h"

namespace polyscript::phone {

// `packed` must outlive the result.
std::unique_ptr<Reader> read_brotli(Reader& packed);
std::unique_ptr<Reader> read_bzip2(std::string_view packed);
std::unique_ptr<Reader> read_deflated(std::string_view packed);

// The arguments of zlib's deflateInit2. Equal settings give equal bytes, which imgdiff relies on.
struct DeflateSettings {
  int level = 6;
  int method = 8;
  int window_bits = -15;
  int memory_level = 8;
  int strategy = 0;
};

std::string deflated(std::string_view bytes, const DeflateSettings& settings);

}  // namespace polyscript::phone
