// Bytes that are read once, from first to last.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace polyscript::phone {

using Sink = std::function<void(std::string_view piece)>;

class Reader {
 public:
  Reader() = default;
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  virtual ~Reader() = default;

  // Gives fewer than `count` bytes only at the end. Throws on damaged data.
  virtual size_t read(char* bytes, size_t count) = 0;

  // Up to `count` bytes. Memory grows with what arrives, not with what was asked for.
  std::string take(uint64_t count);
  // Passes up to `count` bytes on in pieces, and returns how many there were.
  uint64_t pour(const Sink& sink, uint64_t count = UINT64_MAX);
  uint64_t skip(uint64_t count = UINT64_MAX);

 private:
  std::string piece_;
};

class MemoryReader final : public Reader {
 public:
  explicit MemoryReader(std::string_view bytes) : rest_(bytes) {}
  size_t read(char* bytes, size_t count) override;

 private:
  std::string_view rest_;
};

}  // namespace polyscript::phone
