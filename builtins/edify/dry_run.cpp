#include "builtins/edify/dry_run.h"

#include <algorithm>

#include "builtins/edify/phone/generations.h"
#include "builtins/edify/phone/installer.h"
#include "builtins/edify/phone/sizes.h"
#include "builtins/edify/phone/words.h"
#include "core/source/decode.h"
#include "core/source/text.h"

namespace polyscript::edify {
namespace {

using phone::ActionKind;
using phone::in_quotes;
using phone::printable;

constexpr int kWrongUsage = 2;
constexpr int kUnreadablePackage = 3;
constexpr int kNoScript = 4;

[[noreturn]] void stop(int status, std::string message) {
  ScriptError error(std::move(message), {}, ErrorKind::kFatal);
  error.exit_status = status;
  throw ScriptError(std::move(error));
}

template <typename Step>
auto or_stop(int status, const char* prefix, const Step& step) {
  try {
    return step();
  } catch (const std::runtime_error& error) {
    stop(status, prefix + std::string(error.what()));
  }
}

// Where `text` has its first "=".
size_t require_pair(const std::string& text, const char* option) {
  const size_t equals = text.find('=');
  if (equals == 0 || equals == std::string::npos) {
    stop(kWrongUsage,
         fmt::format("{} wants a name, '=' and a value, not {}", option, in_quotes(text)));
  }
  return equals;
}

phone::Properties given_properties(const Engine& engine) {
  phone::Properties properties;
  for (const std::string& path : engine.settings("props")) {
    phone::Properties later = phone::parse_properties(
        or_stop(kWrongUsage, "--props: ", [&] { return polyscript::read_file(path); }));
    later.merge(properties);
    properties = std::move(later);
  }
  for (const std::string& pair : engine.settings("prop")) {
    const size_t equals = require_pair(pair, "--prop");
    properties[pair.substr(0, equals)] = pair.substr(equals + 1);
  }
  return properties;
}

std::unique_ptr<phone::Package> open_package(const std::string& path) {
  return or_stop(kUnreadablePackage, "", [&] { return phone::Package::open(path); });
}

std::string note_on(const phone::Action& action, bool is_throwaway) {
  const std::string subject = printable(action.subject);
  switch (action.kind) {
    case ActionKind::kProperty:
      if (const phone::Action::Detail* value = action.detail("value")) {
        return fmt::format("the property {} is {}", subject,
                           in_quotes(std::get<std::string>(*value)));
      }
      return fmt::format("the property {0} is unset; give it with --prop {0}=VALUE", subject);
    case ActionKind::kVendor:
      return fmt::format(
          "the vendor function {0} was not really checked and gave \"1\"; choose its answer with "
          "--stub {0}=VALUE",
          subject);
    case ActionKind::kStub:
      return fmt::format("{} was not really called: --stub gave its answer", subject);
    case ActionKind::kProgram:
      return fmt::format(
          "{} was not run, and run_program gave \"0\"; choose its answer with --stub "
          "run_program=VALUE",
          subject);
    case ActionKind::kFailure:
      return fmt::format("{} failed{}", action.site.function,
                         is_throwaway ? ", on a phone that starts out blank without --device" : "");
    default:
      return "";
  }
}

}  // namespace

DryRun::DryRun(Engine& engine) : engine_(engine), progress_bar_(engine.host()) {}

phone::Phone& DryRun::phone() {
  if (!phone_) {
    try {
      set_up();
    } catch (...) {
      phone_.reset();
      throw;
    }
  }
  return *phone_;
}

void DryRun::set_up() {
  if (const std::optional<std::string> report = engine_.setting("report")) {
    // Made absolute now, since the working folder may change before the end.
    const std::string folder = real_path(folder_of(join_path(".", *report)));
    if (file_kind(folder) != FileKind::kFolder || file_kind(*report) == FileKind::kFolder ||
        report->empty()) {
      stop(kWrongUsage, "--report: cannot write " + in_quotes(*report));
    }
    report_path_ = join_path(folder, file_name_of(*report));
  }
  for (const char* option : {"package", "props"}) {
    for (const std::string& input : engine_.settings(option)) {
      spare_from_report(input);
    }
  }
  for (const std::string& stub : engine_.settings("stub")) {
    require_pair(stub, "--stub");
  }
  phone::Observer& observer = *this;
  or_stop(kWrongUsage, "--device: ", [&] { phone_.emplace(observer, engine_.setting("device")); });
  phone_->properties = given_properties(engine_);
  if (const std::optional<std::string> path = engine_.setting("package")) {
    phone_->package = open_package(*path);
  }
}

void DryRun::spare_from_report(const std::string& input) const {
  if (report_path_ && real_path(*report_path_) == real_path(input)) {
    stop(kWrongUsage, "--report would overwrite " + in_quotes(input));
  }
}

std::optional<Source> DryRun::unpack(const Dialect& dialect, const std::string& path) {
  std::unique_ptr<phone::Package>& package = phone().package;
  spare_from_report(path);
  const bool is_folder = file_kind(path) == FileKind::kFolder;
  if (!is_folder && extension_of(path) != "zip") {
    return std::nullopt;
  }
  if (engine_.setting("package")) {
    stop(kWrongUsage, in_quotes(path) + " is a package itself, so --package cannot name another");
  }
  package = open_package(path);
  const std::optional<phone::EntryInfo> entry =
      or_stop(kUnreadablePackage, "", [&] { return package->find(phone::kScriptEntry); });
  if (!entry) {
    stop(kNoScript, fmt::format("{}: {}", path, phone::why_no_script(*package)));
  }
  std::string script = or_stop(kUnreadablePackage, "", [&] {
    const std::unique_ptr<phone::Reader> reader = package->open_entry(phone::kScriptEntry);
    phone::check_size(entry->size, kMaxSourceBytes, "the package's script");
    return reader->take(entry->size);
  });
  if (phone::has_shell_installer(*package)) {
    engine_.warn(ScriptError(fmt::format(
        "{}: the package's update-binary is a shell script, which does the installing on a phone "
        "and is never run here; its updater-script may be only a placeholder",
        path)));
  }
  return decode_source(is_folder ? join_path(path, phone::kScriptEntry) : path + "(updater-script)",
                       std::move(script), path,
                       {engine_.options().encoding, dialect.syntax->keeps_line_ends});
}

void DryRun::start() {
  phone::Storage& storage = phone().storage;
  if (!storage.is_throwaway() && !engine_.host().options().safe) {
    or_stop(kWrongUsage, "--device: ", [&] { storage.root(); });
  }
}

void DryRun::enter(std::string_view function, Span span) {
  call_ = span;
  phone::CallSite& site = phone().site;
  site.function = function;
  site.position = span.begin;
  // Locating takes time in the length of the line, which may hold the whole script.
  const Source* source = engine_.sources().find(span);
  if (source != nullptr && (span.begin < line_.begin || span.begin >= line_.end)) {
    const LineAndColumn place = source->locate(span);
    const size_t start = source->offset(span) - place.byte;
    line_ = source->span(start, start + place.text.size());
    site.line = place.line;
  }
}

void DryRun::warn(const std::string& message) {
  progress_bar_.hide();
  engine_.warn(ScriptError(printable(phone().site.function) + ": " + message, call_));
  progress_bar_.restore();
}

const std::string& DryRun::bundled_updater() {
  if (!bundled_updater_) {
    bundled_updater_ = phone::bundled_updater(*phone().package);
  }
  return *bundled_updater_;
}

void DryRun::mention(std::string_view function, Span span) {
  mentioned_.emplace_back(function);
  if (engine_.host().options().safe) {
    return;
  }
  if (const std::string lack = phone::lack_in_updater(bundled_updater(), function); !lack.empty()) {
    enter(function, span);
    phone().warn(lack);
  }
}

void DryRun::explain(ScriptError& error, Span cause) const {
  if (!phone_) {
    return;
  }
  for (const phone::Action& action : phone_->journal()) {
    if (action.site.position >= cause.begin && action.site.position < cause.end) {
      std::string note = note_on(action, phone_->storage.is_throwaway());
      if (!note.empty() && std::count(error.notes.begin(), error.notes.end(), note) == 0) {
        error.notes.push_back(std::move(note));
      }
    }
  }
}

void DryRun::conclude(const std::string& path, const Outcome& outcome) {
  const phone::Journal nothing;
  const phone::Journal& journal = phone_ ? phone_->journal() : nothing;
  // Whoever takes diagnostics as data would not know what to do with a summary.
  if (const std::string summary = phone::summary_of(journal);
      !summary.empty() && !engine_.host().options().on_warning) {
    engine_.host().write_error(
        fmt::format("\nDry run: the script {}.\n{}{}",
                    outcome.status == 0 ? "ran to its end"
                                        : fmt::format("stopped with status {}", outcome.status),
                    summary, phone::summary_of_generations(mentioned_)));
  }
  if (report_path_ && outcome.status != kWrongUsage) {
    phone::Verdict verdict{outcome.status, path};
    if (outcome.error) {
      verdict.error = {outcome.error->message, outcome.error->location.line, outcome.error->notes};
    }
    or_stop(kWrongUsage,
            "--report: ", [&] { replace_file(*report_path_, phone::report_of(journal, verdict)); });
  }
}

}  // namespace polyscript::edify
