#include "builtins/edify/phone/compression.h"

#define ZLIB_CONST
#include <brotli/decode.h>
#include <bzlib.h>
#include <zlib.h>

#include <new>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/sizes.h"
#include "core/host/shared_library.h"

namespace polyscript::phone {
namespace {

struct Brotli {
  SharedLibrary library{"libbrotlidec.so.1", "libbrotli1"};
  POLYSCRIPT_IMPORT(library, BrotliDecoderCreateInstance);
  POLYSCRIPT_IMPORT(library, BrotliDecoderDestroyInstance);
  POLYSCRIPT_IMPORT(library, BrotliDecoderDecompressStream);
};

struct Bzip2 {
  SharedLibrary library{"libbz2.so.1", "libbz2-1.0"};
  POLYSCRIPT_IMPORT(library, BZ2_bzDecompressInit);
  POLYSCRIPT_IMPORT(library, BZ2_bzDecompress);
  POLYSCRIPT_IMPORT(library, BZ2_bzDecompressEnd);
};

struct Zlib {
  SharedLibrary library{"libz.so.1", "zlib1g"};
  POLYSCRIPT_IMPORT(library, inflateInit2_);
  POLYSCRIPT_IMPORT(library, inflate);
  POLYSCRIPT_IMPORT(library, inflateEnd);
  POLYSCRIPT_IMPORT(library, deflateInit2_);
  POLYSCRIPT_IMPORT(library, deflateBound);
  POLYSCRIPT_IMPORT(library, deflate);
  POLYSCRIPT_IMPORT(library, deflateEnd);
};

template <typename Library>
const Library& loaded() {
  static const Library instance;
  return instance;
}

class BrotliReader final : public Reader {
 public:
  explicit BrotliReader(Reader& packed) : packed_(packed) {
    if (state_ == nullptr) {
      throw std::bad_alloc();
    }
  }

  size_t read(char* bytes, size_t count) override {
    auto* output = reinterpret_cast<uint8_t*>(bytes);
    size_t room = count;
    while (room > 0 && result_ != BROTLI_DECODER_RESULT_SUCCESS) {
      if (result_ == BROTLI_DECODER_RESULT_NEEDS_MORE_INPUT) {
        refill();
      }
      result_ = brotli_.BrotliDecoderDecompressStream(state_.get(), &available_, &input_, &room,
                                                      &output, nullptr);
      if (result_ == BROTLI_DECODER_RESULT_ERROR) {
        throw Failure("the Brotli data is damaged");
      }
    }
    return count - room;
  }

 private:
  void refill() {
    available_ = packed_.read(buffer_.data(), buffer_.size());
    input_ = reinterpret_cast<const uint8_t*>(buffer_.data());
    if (available_ == 0) {
      throw Failure("the Brotli data is cut off");
    }
  }

  const Brotli& brotli_ = loaded<Brotli>();
  std::unique_ptr<BrotliDecoderState, void (*)(BrotliDecoderState*)> state_{
      brotli_.BrotliDecoderCreateInstance(nullptr, nullptr, nullptr),
      brotli_.BrotliDecoderDestroyInstance};
  BrotliDecoderResult result_ = BROTLI_DECODER_RESULT_NEEDS_MORE_INPUT;
  Reader& packed_;
  std::string buffer_ = std::string(kPieceBytes, '\0');
  const uint8_t* input_ = nullptr;
  size_t available_ = 0;
};

class Bzip2Reader final : public Reader {
 public:
  explicit Bzip2Reader(std::string_view packed) {
    if (bzip2_.BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) {
      throw std::bad_alloc();
    }
    stream_.next_in = const_cast<char*>(packed.data());
    stream_.avail_in = packed.size();
  }
  ~Bzip2Reader() override { bzip2_.BZ2_bzDecompressEnd(&stream_); }

  size_t read(char* bytes, size_t count) override {
    stream_.next_out = bytes;
    stream_.avail_out = count;
    if (count > 0 && !ended_) {
      const int status = bzip2_.BZ2_bzDecompress(&stream_);
      ended_ = status == BZ_STREAM_END;
      if (!ended_ && (status != BZ_OK || stream_.avail_out > 0)) {
        throw Failure(status == BZ_OK ? "the bzip2 data is cut off" : "the bzip2 data is damaged");
      }
    }
    return count - stream_.avail_out;
  }

 private:
  const Bzip2& bzip2_ = loaded<Bzip2>();
  bz_stream stream_{};
  bool ended_ = false;
};

class DeflatedReader final : public Reader {
 public:
  explicit DeflatedReader(std::string_view packed) {
    if (zlib_.inflateInit2_(&stream_, -MAX_WBITS, ZLIB_VERSION, sizeof stream_) != Z_OK) {
      throw std::bad_alloc();
    }
    stream_.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream_.avail_in = packed.size();
  }
  ~DeflatedReader() override { zlib_.inflateEnd(&stream_); }

  size_t read(char* bytes, size_t count) override {
    stream_.next_out = reinterpret_cast<Bytef*>(bytes);
    stream_.avail_out = count;
    if (count > 0 && !ended_) {
      const int status = zlib_.inflate(&stream_, Z_NO_FLUSH);
      ended_ = status == Z_STREAM_END;
      if (!ended_ && (status != Z_OK || stream_.avail_out > 0)) {
        throw Failure("the deflated data is damaged or cut off");
      }
    }
    return count - stream_.avail_out;
  }

 private:
  const Zlib& zlib_ = loaded<Zlib>();
  z_stream stream_{};
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<Reader> read_brotli(Reader& packed) {
  return std::make_unique<BrotliReader>(packed);
}

std::unique_ptr<Reader> read_bzip2(std::string_view packed) {
  return std::make_unique<Bzip2Reader>(packed);
}

std::unique_ptr<Reader> read_deflated(std::string_view packed) {
  return std::make_unique<DeflatedReader>(packed);
}

std::string deflated(std::string_view bytes, const DeflateSettings& settings) {
  const Zlib& zlib = loaded<Zlib>();
  z_stream stream{};
  // zlib negates the window bits before it checks them.
  if (settings.window_bits < -MAX_WBITS ||
      zlib.deflateInit2_(&stream, settings.level, settings.method, settings.window_bits,
                         settings.memory_level, settings.strategy, ZLIB_VERSION,
                         sizeof stream) != Z_OK) {
    throw Failure("the deflate settings are not valid");
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> end_stream(&stream, zlib.deflateEnd);
  std::string packed(zlib.deflateBound(&stream, bytes.size()) + kBlockBytes, '\0');
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = bytes.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  if (zlib.deflate(&stream, Z_FINISH) != Z_STREAM_END) {
    throw Failure("zlib could not deflate the data");
  }
  packed.resize(stream.total_out);
  return packed;
}

}  // namespace polyscript::phone
