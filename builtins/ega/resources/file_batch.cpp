#include "builtins/ega/resources/file_batch.h"

#include <unistd.h>

#include <filesystem>
#include <optional>

#include "core/host/files.h"

namespace polyscript::resources {
namespace {

namespace fs = std::filesystem;

constexpr size_t kBackups = 5;

struct Undo {
  std::string path;
  std::optional<std::string> old_bytes;  // If absent, the file or folder is new.
};

void write_undoably(const std::string& path, const std::string& bytes, std::vector<Undo>& log) {
  const FileKind kind = file_kind(path);
  Undo undo{path};
  if (kind == FileKind::kFile) {
    undo.old_bytes = read_file(path);
  }
  if (undo.old_bytes != bytes) {
    replace_file(path, bytes);
    if (kind != FileKind::kOther) {
      log.push_back(std::move(undo));
    }
  }
}

void undo_all(std::vector<Undo>& log) {
  for (; !log.empty(); log.pop_back()) {
    const Undo& undo = log.back();
    std::error_code ignored;
    try {
      if (undo.old_bytes) {
        replace_file(undo.path, *undo.old_bytes);
      } else {
        fs::remove(undo.path, ignored);
      }
    } catch (const SystemError&) {
      continue;  // The others may still be restored, and the first failure is the one to report.
    }
  }
}

}  // namespace

void write_files(const std::string& folder, const std::vector<NamedFile>& files) {
  std::vector<Undo> log;
  try {
    for (const NamedFile& file : files) {
      const std::string path = join_path(folder, file.path);
      std::error_code reported_by_the_write;
      if (!folder_of(file.path).empty() &&
          fs::create_directory(folder_of(path), reported_by_the_write)) {
        log.push_back({folder_of(path)});
      }
      write_undoably(path, file.bytes, log);
    }
  } catch (...) {
    undo_all(log);
    throw;
  }
}

void back_up(const std::string& path) {
  const FileKind kind = file_kind(path);
  if (kind != FileKind::kFile && kind != FileKind::kFolder) {
    return;
  }
  const auto generation = [&](size_t age) { return path + std::string(age, '~'); };
  // The older copies move only once the new one is complete.
  const std::string draft = path + "~" + std::to_string(::getpid());
  try {
    fs::copy(real_path(path), draft, fs::copy_options::recursive | fs::copy_options::copy_symlinks);
    fs::remove_all(generation(kBackups));
    for (size_t age = kBackups - 1; age > 0; --age) {
      if (fs::exists(fs::symlink_status(generation(age)))) {
        fs::rename(generation(age), generation(age + 1));
      }
    }
    fs::rename(draft, generation(1));
  } catch (const fs::filesystem_error& error) {
    std::error_code ignored;
    fs::remove_all(draft, ignored);
    throw SystemError("cannot back up '" + path + "'", error.code().value());
  }
}

bool is_empty_folder(const std::string& folder) {
  std::error_code error;
  const bool is_empty = fs::is_empty(folder.empty() ? "." : folder, error);
  if (error) {
    throw SystemError("cannot read '" + folder + "'", error.value());
  }
  return is_empty;
}

}  // namespace polyscript::resources
