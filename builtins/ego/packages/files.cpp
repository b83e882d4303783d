#include "builtins/ego/packages/files.h"

#include <fcntl.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "builtins/ego/packages/member.h"
#include "core/source/text.h"

namespace polyscript::ego {

void fail_on_path(std::string_view operation, std::string_view path, int code) {
  std::string reason = std::generic_category().message(code);
  reason[0] = ascii_lower(reason[0]);
  fail("{} {}: {}", operation, path, reason);
}

const char* system_path(std::string_view operation, const std::string& path) {
  if (path.find('\0') != std::string::npos) {
    fail_on_path(operation, path, EINVAL);
  }
  return path.c_str();
}

Descriptor open_file(const std::string& path, int flags, int mode) {
  Descriptor file(::open(system_path("open", path), flags | O_CLOEXEC | O_NOCTTY, mode));
  if (!file) {
    fail_on_path("open", path, errno);
  }
  return file;
}

std::string read_whole_file(const std::string& path) {
  try {
    return read_all(open_file(path, O_RDONLY).get(), path);
  } catch (const SystemError& error) {
    fail_on_path("read", path, error.code());
  }
}

Value write_whole_file(Call& call) {
  const std::string path = Text(call, 0).copy();
  const Value data = bytes_argument(call, 1);
  const int mode = call.count() > 2 ? static_cast<int>(integer_argument(call, 2) & 0777) : 0666;
  call.host().output().flush();  // The file may be /dev/stdout.
  return error_from(call, [&] {
    try {
      if (file_kind(path) == FileKind::kMissing) {
        write_all(open_file(path, O_WRONLY | O_CREAT, mode).get(), data.text(), path);
      } else {
        replace_file(path, data.text());
      }
    } catch (const SystemError& error) {
      fail_on_path("write", path, error.code());
    }
  });
}

Value remove_file(Call& call) {
  const std::string path = Text(call, 0).copy();
  return error_from(call, [&] {
    if (std::remove(system_path("remove", path)) != 0) {
      fail_on_path("remove", path, errno);
    }
  });
}

}  // namespace polyscript::ego
