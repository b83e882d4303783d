#include "builtins/edify/phone/patch.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "builtins/edify/phone/compression.h"
#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/sizes.h"
#include "builtins/edify/phone/words.h"

namespace polyscript::phone {
namespace {

constexpr std::string_view kBsdiffMagic = "BSDIFF40";
constexpr std::string_view kImgdiffMagic = "IMGDIFF2";

[[noreturn]] void damaged(const std::string& how) { throw Failure("the patch is damaged: " + how); }

// Little-endian fields, read in order.
class Fields {
 public:
  explicit Fields(std::string_view bytes) : rest_(bytes) {}

  std::string_view bytes(uint64_t count) {
    if (count > rest_.size()) {
      damaged("it is cut off");
    }
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  uint64_t number(size_t width) {
    const std::string_view field = bytes(width);
    uint64_t value = 0;
    for (size_t index = width; index-- > 0;) {
      value = value << 8 | static_cast<unsigned char>(field[index]);
    }
    return value;
  }

  int32_t int32() { return static_cast<int32_t>(number(4)); }

  // bsdiff stores a sign bit and a magnitude, not two's complement.
  int64_t signed_magnitude() {
    const uint64_t value = number(8);
    const auto magnitude = static_cast<int64_t>(value & INT64_MAX);
    return value >> 63 != 0 ? -magnitude : magnitude;
  }

  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
};

void append_exactly(Reader& stream, uint64_t count, std::string& result) {
  if (stream.pour([&](std::string_view piece) { result += piece; }, count) != count) {
    damaged("one of its streams ends early");
  }
}

// Positions outside the source count as zero bytes.
void add_source(std::string_view source, int64_t position, char* bytes, int64_t count) {
  const auto size = static_cast<int64_t>(source.size());
  if (position >= size || position <= -count) {
    return;
  }
  const int64_t end = std::min(count, size - position);
  for (int64_t index = std::max<int64_t>(0, -position); index < end; ++index) {
    bytes[index] = static_cast<char>(bytes[index] + source[position + index]);
  }
}

// Appends at most `room` bytes to `result`.
void apply_bsdiff(std::string_view source, std::string_view patch, uint64_t room,
                  std::string& result) {
  Fields header(patch);
  if (header.bytes(kBsdiffMagic.size()) != kBsdiffMagic) {
    damaged("a chunk does not point at a BSDIFF40 patch");
  }
  const uint64_t control_bytes = header.number(8);
  const uint64_t difference_bytes = header.number(8);
  uint64_t missing = header.number(8);
  if (missing > room) {
    throw Failure(fmt::format(
        "the patch claims a result of {} bytes, where at most {} can be right", missing, room));
  }
  const std::unique_ptr<Reader> control = read_bzip2(header.bytes(control_bytes));
  const std::unique_ptr<Reader> difference = read_bzip2(header.bytes(difference_bytes));
  const std::unique_ptr<Reader> extra = read_bzip2(header.rest());

  // bsdiff writes at most one step for each byte of the result, and one more. A few bytes of bzip2
  // can hold billions of steps that produce nothing.
  uint64_t steps_left = missing + 1;
  int64_t position = 0;
  while (missing > 0) {
    std::array<char, 24> step{};
    if (steps_left-- == 0 || control->read(step.data(), step.size()) != step.size()) {
      damaged("its steps do not produce the whole result");
    }
    Fields fields({step.data(), step.size()});
    const auto added = static_cast<uint64_t>(fields.signed_magnitude());
    const auto copied = static_cast<uint64_t>(fields.signed_magnitude());
    const int64_t seek = fields.signed_magnitude();
    if (added > missing || copied > missing - added) {
      damaged("a step runs past the end of the result");
    }
    append_exactly(*difference, added, result);
    add_source(source, position, result.data() + result.size() - added,
               static_cast<int64_t>(added));
    append_exactly(*extra, copied, result);
    missing -= added + copied;
    if (__builtin_add_overflow(position, added, &position) ||
        __builtin_add_overflow(position, seek, &position)) {
      damaged("a step leaves the source");
    }
  }
}

class ImagePatch {
 public:
  ImagePatch(std::string_view source, std::string_view patch, uint64_t result_bytes)
      : source_(source), patch_(patch), header_(patch), result_bytes_(result_bytes) {}

  std::string apply() && {
    header_.bytes(kImgdiffMagic.size());
    for (uint64_t chunks = header_.number(4); chunks > 0; --chunks) {
      const uint64_t type = header_.number(4);
      if (type == kPlain) {
        const Chunk chunk = next_chunk();
        apply_bsdiff(chunk.source, chunk.patch, room(), result_);
      } else if (type == kDeflated) {
        apply_deflated(next_chunk());
      } else if (type == kLiteral) {
        append(header_.bytes(header_.number(4)));
      } else {
        damaged(fmt::format("it has a chunk of unknown type {}", type));
      }
    }
    return std::move(result_);
  }

 private:
  static constexpr uint64_t kPlain = 0;
  static constexpr uint64_t kDeflated = 2;
  static constexpr uint64_t kLiteral = 3;

  struct Chunk {
    std::string_view source;
    std::string_view patch;
  };

  Chunk next_chunk() {
    const uint64_t start = header_.number(8);
    const uint64_t length = header_.number(8);
    const uint64_t offset = header_.number(8);
    if (start > source_.size() || length > source_.size() - start) {
      throw Failure(fmt::format("the patch reads {} bytes at offset {}, but its source has only {}",
                                length, start, source_.size()));
    }
    if (offset > patch_.size()) {
      damaged("a chunk points past its end");
    }
    return {source_.substr(start, length), patch_.substr(offset)};
  }

  void apply_deflated(const Chunk& chunk) {
    const uint64_t source_bytes = header_.number(8);
    const uint64_t target_bytes = header_.number(8);
    const DeflateSettings settings{header_.int32(), header_.int32(), header_.int32(),
                                   header_.int32(), header_.int32()};
    check_size(source_bytes, kMaxBufferBytes, "the unpacked source of a chunk of the patch");
    check_size(target_bytes, std::min(kMaxBufferBytes, room() * kBestDeflateRatio),
               "the unpacked result of a chunk of the patch");
    const std::string source =
        source_bytes == 0 ? "" : read_deflated(chunk.source)->take(source_bytes + 1);
    if (source.size() != source_bytes) {
      throw Failure(fmt::format("the source does not unpack to the {} bytes that the patch expects",
                                source_bytes));
    }
    std::string target;
    apply_bsdiff(source, chunk.patch, target_bytes, target);
    if (target.size() != target_bytes) {
      damaged("a chunk's result has the wrong size");
    }
    append(deflated(target, settings));
  }

  uint64_t room() const { return result_bytes_ - result_.size(); }

  void append(std::string_view bytes) {
    if (bytes.size() > room()) {
      throw Failure(fmt::format("the patch gives more than the {} bytes expected", result_bytes_));
    }
    result_ += bytes;
  }

  std::string_view source_;
  std::string_view patch_;
  Fields header_;
  uint64_t result_bytes_;
  std::string result_;
};

}  // namespace

std::string patched(std::string_view source, std::string_view patch, uint64_t result_bytes) {
  check_size(source.size(), kMaxBufferBytes, "the source of the patch");
  check_size(patch.size(), kMaxBufferBytes, "the patch");
  check_size(result_bytes, kMaxBufferBytes, "the result of the patch");
  std::string result;
  if (patch.starts_with(kBsdiffMagic)) {
    apply_bsdiff(source, patch, result_bytes, result);
  } else if (patch.starts_with(kImgdiffMagic)) {
    result = ImagePatch(source, patch, result_bytes).apply();
  } else {
    throw Failure("the patch is neither BSDIFF40 nor IMGDIFF2: it begins with " +
                  in_quotes(patch.substr(0, kBsdiffMagic.size())));
  }
  if (result.size() != result_bytes) {
    throw Failure(fmt::format("the patch gives {} bytes, not {}", result.size(), result_bytes));
  }
  return result;
}

}  // namespace polyscript::phone
