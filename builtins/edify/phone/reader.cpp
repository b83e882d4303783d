#include "builtins/edify/phone/reader.h"

#include <algorithm>

#include "builtins/edify/phone/sizes.h"

namespace polyscript::phone {

std::string Reader::take(uint64_t count) {
  std::string bytes;
  pour([&](std::string_view piece) { bytes += piece; }, count);
  return bytes;
}

uint64_t Reader::pour(const Sink& sink, uint64_t count) {
  uint64_t poured = 0;
  while (poured < count) {
    // Most entries are small, so the buffer grows only once it has been filled.
    const size_t room = std::clamp<uint64_t>(4 * poured, kBlockBytes, kPieceBytes);
    piece_.resize(std::max(piece_.size(), room));
    const size_t wanted = std::min<uint64_t>(count - poured, piece_.size());
    const size_t got = read(piece_.data(), wanted);
    sink({piece_.data(), got});
    poured += got;
    if (got < wanted) {
      break;
    }
  }
  return poured;
}

uint64_t Reader::skip(uint64_t count) {
  return pour([](std::string_view) {}, count);
}

size_t MemoryReader::read(char* bytes, size_t count) {
  const size_t copied = rest_.copy(bytes, count);
  rest_.remove_prefix(copied);
  return copied;
}

}  // namespace polyscript::phone
