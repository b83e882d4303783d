// A script's run on the simulated phone: the options that set the phone up, and all that is said
// about it on standard error and in the report.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "builtins/edify/phone/phone.h"
#include "builtins/edify/progress_bar.h"
#include "core/engine/engine.h"

namespace polyscript::edify {

inline constexpr DialectOption kPhoneOptions[] = {
    {"device", "DIR", "The simulated phone's root, changed in place (default: a throwaway one)"},
    {"package", "ZIP_OR_DIR", "The package that the script installs"},
    {"prop", "KEY=VALUE", "Set a system property", true},
    {"props", "FILE", "Read system properties from KEY=VALUE lines", true},
    {"stub", "NAME=VALUE", "Make the function NAME do nothing and give VALUE", true},
    {"report", "FILE", "Write every action and the verdict as JSON"},
};

// One to an engine: use Engine::state.
class DryRun final : private phone::Observer {
 public:
  explicit DryRun(Engine& engine);

  // The first call reads the options. It throws a ScriptError with status 2, or with 3 for a
  // package that cannot be read.
  phone::Phone& phone();
  ProgressBar& progress_bar() { return progress_bar_; }

  // If `path` is a package, makes it the phone's and gives its script, whose path is `path`.
  std::optional<Source> unpack(const Dialect& dialect, const std::string& path);

  void start();
  // Says which call the phone's next actions and warnings belong to.
  void enter(std::string_view function, Span span);
  // Notes that the script names a function, whether or not the call is ever reached.
  void mention(std::string_view function, Span span);
  // Adds notes on what the calls within `cause` read, or only pretended to do.
  void explain(ScriptError& error, Span cause) const;
  void conclude(const std::string& path, const Outcome& outcome);

 private:
  void warn(const std::string& message) override;
  void show_progress(double fraction) override { progress_bar_.set(fraction); }
  void keep_going() override { engine_.host().watchdog().check(); }

  void set_up();
  void spare_from_report(const std::string& input) const;
  const std::string& bundled_updater();

  Engine& engine_;
  ProgressBar progress_bar_;
  std::optional<phone::Phone> phone_;
  std::optional<std::string> report_path_;
  std::optional<std::string> bundled_updater_;
  std::vector<std::string> mentioned_;
  Span call_;
  Span line_;  // The text of the line that `call_` is on.
};

}  // namespace polyscript::edify
