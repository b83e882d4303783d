// The progress bar, and the calls that a dry run records without carrying them out.
#include <cmath>
#include <cstdlib>

#include "builtins/edify/basics.h"
#include "builtins/edify/dry_run.h"
#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/words.h"
#include "builtins/edify/updater_call.h"

namespace polyscript::edify {
namespace {

using phone::ActionKind;

double number_from(std::string_view text) {
  const std::string terminated(text);
  char* end = nullptr;
  const double number = std::strtod(terminated.c_str(), &end);
  if (text.empty() || end != terminated.c_str() + terminated.size() || !std::isfinite(number)) {
    throw phone::Abort(phone::in_quotes(text) + " is not a number");
  }
  return number;
}

Value show_progress(const UpdaterCall& call) {
  const double share = number_from(call.text(0));
  if (!parse_integer(call.text(1))) {
    number_from(call.text(1));
    call.phone.warn("from Android 8, seconds that are not a whole number abort the script");
  }
  call.phone.begin_stage(share);
  return call[0];
}

Value set_progress(const UpdaterCall& call) {
  call.phone.set_stage_progress(number_from(call.text(0)));
  return call[0];
}

void record(const UpdaterCall& call, ActionKind kind, std::string_view subject, size_t first) {
  std::vector<std::string> arguments;
  phone::Action action{kind, std::string(subject)};
  for (size_t position = first; position < call.count(); ++position) {
    const std::string_view data = call.data(position);
    arguments.push_back(call.is_blob(position) ? "<blob of " + phone::in_units(data.size()) + ">"
                                               : std::string(data));
    action.brief += (position == first ? "" : " ") + arguments.back();
  }
  action.details.emplace_back("arguments", std::move(arguments));
  call.phone.record(std::move(action));
}

Value only_recorded(const UpdaterCall& call) {
  call.texts();
  record(call, ActionKind::kRecorded, call.phone.site.function, 0);
  return success();
}

Value write_firmware_image(const UpdaterCall& call) {
  only_recorded(call);
  return call[1];
}

Value reboot_now(const UpdaterCall& call) {
  only_recorded(call);
  throw ExitRequest{0};
}

Value run_program(const UpdaterCall& call) {
  record(call, ActionKind::kProgram, call.texts().front(), 1);
  call.phone.has_run_program = true;
  return Value::string("0");
}

// The helpers get the name of the function that the script called as their first argument.
UpdaterCall call_by_name(Call& call) {
  DryRun& run = call.engine().state<DryRun>();
  run.enter(call.text(0), call.span());
  return {call, run.phone()};
}

Value vendor_call(Call& call) {
  const UpdaterCall vendor = call_by_name(call);
  record(vendor, ActionKind::kVendor, call.text(0), 1);
  vendor.phone.warn("this vendor function is not really run or checked here; it gives \"1\"");
  return Value::string("1");
}

// The second argument is the stub's value.
Value stub_call(Call& call) {
  const UpdaterCall stub = call_by_name(call);
  record(stub, ActionKind::kStub, call.text(0), 2);
  stub.phone.has_run_program |= call.text(0) == "run_program";
  return call[1];
}

Value mention(Call& call) {
  call.engine().state<DryRun>().mention(call.text(0), call.span());
  return {};
}

constexpr Builtin kControlEntries[] = {
    {.name = "vendor call", .arity = {1, Arity::kAny}, .run = vendor_call, .hidden = true},
    {.name = "stub call", .arity = {2, Arity::kAny}, .run = stub_call, .hidden = true},
    {.name = "mention", .arity = {1, 1}, .run = mention, .hidden = true},
    {.name = "show_progress",
     .arity = {2, 2},
     .usage = "show_progress(fraction, seconds)",
     .help = "Begins a stage that takes this share of the progress bar.",
     .run = on_phone<show_progress>},
    {.name = "set_progress",
     .arity = {1, 1},
     .usage = "set_progress(fraction)",
     .help = "Moves the progress bar within the current stage.",
     .run = on_phone<set_progress>},
    {.name = "run_program",
     .arity = {1, Arity::kAny},
     .usage = "run_program(path, argument, ...)",
     .help = "Records a program without running it, and gives 0.",
     .run = on_phone<run_program>},
    {.name = "reboot_now",
     .arity = {2, 2},
     .usage = "reboot_now(device, target)",
     .help = "Ends the script with status 0.",
     .run = on_phone<reboot_now>},
    {.name = "write_firmware_image",
     .arity = {2, 2},
     .usage = "write_firmware_image(file, partition)",
     .help = "Only recorded; gives the partition.",
     .run = on_phone<write_firmware_image>},
    {.name = "wipe_cache",
     .arity = {0, 0},
     .usage = "wipe_cache()",
     .help = "Only recorded: a phone wipes /cache after the script.",
     .run = on_phone<only_recorded>},
    {.name = "enable_reboot",
     .arity = {0, 0},
     .usage = "enable_reboot()",
     .help = "Only recorded: a phone would let the user restart it.",
     .run = on_phone<only_recorded>},
    {.name = "tune2fs",
     .arity = {1, Arity::kAny},
     .usage = "tune2fs(argument, ...)",
     .help = "Only recorded: a phone would adjust an ext4 file system.",
     .run = on_phone<only_recorded>},
    {.name = "retouch_binaries",
     .arity = {0, Arity::kAny},
     .usage = "retouch_binaries(path, digest, ...)",
     .help = "Only recorded: Android 4.0 would relocate these libraries.",
     .run = on_phone<only_recorded>},
    {.name = "undo_retouch_binaries",
     .arity = {0, Arity::kAny},
     .usage = "undo_retouch_binaries(path, digest, ...)",
     .help = "Only recorded: Android 4.0 would undo retouch_binaries.",
     .run = on_phone<only_recorded>},
    {.name = "collect_backup_data",
     .arity = {1, 1},
     .usage = "collect_backup_data(directory)",
     .help = "Only recorded: CyanogenMod would note which files to back up.",
     .run = on_phone<only_recorded>},
};

}  // namespace

constinit const BuiltinTable kControlFunctions{kControlEntries};

}  // namespace polyscript::edify
