// A script's one way to the outside: its streams, and permission for everything else.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/host/streams.h"
#include "core/host/watchdog.h"
#include "core/source/diagnostic.h"

namespace polyscript {

// What safe mode takes away.
enum class Access : uint8_t {
  kNone,
  kFiles,
  kProcesses,
  kNetwork,
  kEnvironment,
  kStorage,  // Settings and values kept between runs.
  kNativeModules,
};

enum class Warnings : uint8_t { kShow, kHide, kFail };

struct HostOptions {
  // Those left empty are the process's own standard streams.
  Sink output;
  Sink errors;
  Supply input;
  // Takes warnings in place of `errors`.
  std::function<void(const Diagnostic&)> on_warning;

  bool safe = false;
  bool background = false;  // There is no input.
  Warnings warnings = Warnings::kShow;
  std::vector<std::string> arguments;  // The script's own.
};

class Host {
 public:
  explicit Host(HostOptions options);

  const HostOptions& options() const { return options_; }
  Watchdog& watchdog() { return watchdog_; }

  Output& output() { return output_; }
  // Reading flushes the output first.
  Input& input() { return input_; }
  // Unbuffered, and after what the output holds.
  void write_error(std::string_view text);
  // Prints an error, or hands a warning to whoever takes them.
  void report(const Diagnostic& diagnostic);

  // False for a stream that the embedder supplied.
  bool input_is_terminal() const;
  bool output_is_terminal() const { return output_is_terminal_; }
  bool output_is_standard() const { return output_is_standard_; }
  bool errors_are_terminal() const;
  void redirect_output(Sink sink);

  // Call this before touching the machine on a script's behalf. In safe mode it throws an error
  // that names `what`: "import", "'load'".
  void require(Access access, std::string_view what) const {
    if (options_.safe && access != Access::kNone) {
      refuse(access, what);
    }
  }

  // The path of `name` in polyscript's folder under XDG_CONFIG_HOME. With `create` its folder is
  // made. Requires Access::kStorage.
  std::string storage_path(std::string_view name, bool create) const;

 private:
  [[noreturn]] static void refuse(Access access, std::string_view what);
  std::string next_input();

  Watchdog watchdog_;
  HostOptions options_;
  bool output_is_standard_;
  bool output_is_terminal_;
  Output output_;
  Input input_;
};

}  // namespace polyscript
