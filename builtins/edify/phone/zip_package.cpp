#include <fmt/core.h>
#include <zip.h>

#include <algorithm>
#include <map>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/package.h"
#include "builtins/edify/phone/sizes.h"
#include "builtins/edify/phone/words.h"
#include "core/host/files.h"
#include "core/host/shared_library.h"

namespace polyscript::phone {
namespace {

struct LibZip {
  SharedLibrary library{"libzip.so.4", "libzip4"};
  POLYSCRIPT_IMPORT(library, zip_open);
  POLYSCRIPT_IMPORT(library, zip_discard);
  POLYSCRIPT_IMPORT(library, zip_strerror);
  POLYSCRIPT_IMPORT(library, zip_get_num_entries);
  POLYSCRIPT_IMPORT(library, zip_stat_index);
  POLYSCRIPT_IMPORT(library, zip_fopen_index);
  POLYSCRIPT_IMPORT(library, zip_fread);
  POLYSCRIPT_IMPORT(library, zip_fclose);
  POLYSCRIPT_IMPORT(library, zip_file_strerror);
  POLYSCRIPT_IMPORT(library, zip_error_init_with_code);
  POLYSCRIPT_IMPORT(library, zip_error_strerror);
  POLYSCRIPT_IMPORT(library, zip_error_fini);
};

const LibZip& libzip() {
  static const LibZip instance;
  return instance;
}

[[noreturn]] void damaged_entry(std::string_view name, std::string_view how) {
  throw Failure(fmt::format("the entry {} of the zip is damaged: {}", in_quotes(name), how));
}

std::string open_error_text(int code) {
  if (code == ZIP_ER_NOZIP) {
    return "it is not a zip, or it is cut off as by an unfinished download";
  }
  zip_error_t error;
  libzip().zip_error_init_with_code(&error, code);
  std::string text = libzip().zip_error_strerror(&error);
  libzip().zip_error_fini(&error);
  return text;
}

class EntryReader final : public Reader {
 public:
  EntryReader(zip_t* archive, const zip_stat_t& entry)
      : file_(libzip().zip_fopen_index(archive, entry.index, 0), libzip().zip_fclose),
        name_(entry.name),
        left_(entry.size) {
    if (file_ == nullptr) {
      damaged_entry(name_, libzip().zip_strerror(archive));
    }
  }

  size_t read(char* bytes, size_t count) override {
    count = std::min(count, left_);
    if (read_raw(bytes, count) != count) {
      damaged_entry(name_, "it is shorter than its header says");
    }
    left_ -= count;
    // libzip compares the checksum only when it is asked for more than there is.
    if (char surplus = 0; left_ == 0 && read_raw(&surplus, 1) != 0) {
      damaged_entry(name_, "it is longer than its header says");
    }
    return count;
  }

 private:
  size_t read_raw(char* bytes, size_t count) {
    size_t filled = 0;
    while (filled < count) {
      const zip_int64_t got = libzip().zip_fread(file_.get(), bytes + filled, count - filled);
      if (got < 0) {
        damaged_entry(name_, libzip().zip_file_strerror(file_.get()));
      }
      if (got == 0) {
        break;
      }
      filled += got;
    }
    return filled;
  }

  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file_;
  std::string name_;
  uint64_t left_;
};

class ZipPackage final : public Package {
 public:
  explicit ZipPackage(const std::string& path) {
    const auto unreadable = [&](std::string_view why) {
      return Failure(fmt::format("cannot read the package {}: {}", in_quotes(path), why));
    };
    if (const FileKind kind = file_kind(path); kind != FileKind::kFile) {
      throw unreadable(kind == FileKind::kMissing ? "No such file or directory"
                                                  : "it is not a plain file");
    }
    int code = 0;
    archive_.reset(libzip().zip_open(path.c_str(), ZIP_RDONLY, &code));
    if (archive_ == nullptr) {
      throw unreadable(open_error_text(code));
    }
    const zip_int64_t count = libzip().zip_get_num_entries(archive_.get(), 0);
    for (zip_int64_t index = 0; index < count; ++index) {
      zip_stat_t entry;
      if (libzip().zip_stat_index(archive_.get(), index, ZIP_FL_ENC_RAW, &entry) != 0) {
        throw unreadable(libzip().zip_strerror(archive_.get()));
      }
      if (const std::string_view name = entry.name; !name.empty() && !name.ends_with('/')) {
        entries_.emplace(name, entry);
      }
    }
  }

  std::vector<std::string> names_starting_with(std::string_view prefix) const override {
    std::vector<std::string> names;
    for (auto entry = entries_.lower_bound(prefix);
         entry != entries_.end() && entry->first.starts_with(prefix); ++entry) {
      names.emplace_back(entry->first);
    }
    return names;
  }

  std::optional<EntryInfo> find(std::string_view name) const override {
    const auto entry = entries_.find(name);
    if (entry == entries_.end()) {
      return std::nullopt;
    }
    return EntryInfo{entry->second.size, entry->second.comp_method != ZIP_CM_STORE};
  }

 private:
  std::unique_ptr<Reader> open_existing(std::string_view name) const override {
    const zip_stat_t& entry = entries_.at(name);
    if (entry.encryption_method != ZIP_EM_NONE) {
      throw Failure(
          fmt::format("the entry {} is encrypted, which no phone reads", in_quotes(name)));
    }
    if (entry.comp_method != ZIP_CM_STORE && entry.comp_method != ZIP_CM_DEFLATE) {
      throw Failure(
          fmt::format("the entry {} is packed by method {}; phones read only stored and "
                      "deflated entries",
                      in_quotes(name), entry.comp_method));
    }
    const uint64_t best_ratio = entry.comp_method == ZIP_CM_STORE ? 1 : kBestDeflateRatio;
    if (entry.size > kMaxPartitionBytes || entry.size / best_ratio > entry.comp_size) {
      damaged_entry(name, fmt::format("it claims the impossible size of {} bytes", entry.size));
    }
    return std::make_unique<EntryReader>(archive_.get(), entry);
  }

  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_{nullptr, libzip().zip_discard};
  // The names belong to `archive_`. Of two entries with one name, the first counts.
  std::map<std::string_view, zip_stat_t> entries_;
};

}  // namespace

std::unique_ptr<Package> open_zip_package(const std::string& path) {
  return std::make_unique<ZipPackage>(path);
}

}  // namespace polyscript::phone
