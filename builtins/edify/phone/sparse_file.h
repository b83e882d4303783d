// A plain file used the way a partition is: by offset, and without ever getting shorter by a
// write. Blocks of zeros become holes, so an image takes only the disk space of its contents.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "builtins/edify/phone/reader.h"
#include "core/host/files.h"

namespace polyscript::phone {

// Errors are SystemErrors that name the file by its path on the phone.
class SparseFile {
 public:
  SparseFile(Descriptor descriptor, std::string path);

  const std::string& path() const { return path_; }
  uint64_t size() const { return size_; }

  // What lies past the end reads as zeros.
  void read(uint64_t offset, char* bytes, size_t count) const;
  void pour(uint64_t offset, uint64_t count, const Sink& sink) const;

  void write(uint64_t offset, std::string_view bytes);
  void write_zeros(uint64_t offset, uint64_t count);
  void resize(uint64_t size);

 private:
  bool is_hole(uint64_t offset, uint64_t count) const;
  void write_data(uint64_t offset, std::string_view bytes);
  void punch_hole(uint64_t offset, uint64_t count);
  [[noreturn]] void cannot(const char* verb) const;

  Descriptor descriptor_;
  std::string path_;
  uint64_t size_ = 0;
};

// The bytes that the file had when the reader was made.
class FileReader final : public Reader {
 public:
  explicit FileReader(SparseFile file) : file_(std::move(file)) {}
  size_t read(char* bytes, size_t count) override;

 private:
  SparseFile file_;
  uint64_t offset_ = 0;
};

// Writes `contents` from offset 0 and returns the number of bytes.
uint64_t copy_into(SparseFile& file, Reader& contents);

}  // namespace polyscript::phone
