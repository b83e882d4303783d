// Heavy libraries are opened on first use: linking them would multiply every script's start-up
// time. Code is still compiled against their headers, so calls keep their types:
//
//   struct Zlib {
//     SharedLibrary library{"libz.so.1", "zlib1g"};
//     POLYSCRIPT_IMPORT(library, inflate);
//   };
//   const Zlib& zlib() {
//     static const Zlib instance;
//     return instance;
//   }
#pragma once

namespace polyscript {

// Stays loaded until the process ends. Failures throw std::runtime_error with a message that
// names the Debian package to install.
class SharedLibrary {
 public:
  SharedLibrary(const char* file_name, const char* package);
  void* symbol(const char* name) const;

 private:
  void* handle_;
  const char* file_name_;
};

// Declares a member with the name and type of a function of `library`.
// NOLINTBEGIN(bugprone-macro-parentheses): `name` is a declarator.
#define POLYSCRIPT_IMPORT(library, name) \
  decltype(&::name) name = reinterpret_cast<decltype(&::name)>((library).symbol(#name))
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace polyscript
