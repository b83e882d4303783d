#include "core/host/shared_library.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <stdexcept>

namespace polyscript {

SharedLibrary::SharedLibrary(const char* file_name, const char* package)
    : handle_(::dlopen(file_name, RTLD_LAZY | RTLD_LOCAL)), file_name_(file_name) {
  if (handle_ == nullptr) {
    throw std::runtime_error(fmt::format("cannot load {}; install the package {} ({})", file_name,
                                         package, ::dlerror()));
  }
}

void* SharedLibrary::symbol(const char* name) const {
  void* address = ::dlsym(handle_, name);
  if (address == nullptr) {
    throw std::runtime_error(fmt::format("{} is too old: it lacks {}", file_name_, name));
  }
  return address;
}

}  // namespace polyscript
