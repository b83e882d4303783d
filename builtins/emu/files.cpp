// Files by handle, and shell commands.
#include <algorithm>

#include "builtins/emu/semantics.h"
#include "builtins/emu/tables.h"
#include "core/host/shell.h"

namespace polyscript::emu {
namespace {

struct Handle {
  std::optional<OpenFile>& slot;
  OpenFile& file;
};

Handle handle_of(const Call& call) {
  EmuSemantics& emu = emu_of(call);
  const int32_t number = emu.to_int(call[0]);
  if (number >= 1 && static_cast<size_t>(number) <= emu.files.size()) {
    if (std::optional<OpenFile>& slot = emu.files[number - 1]) {
      // It may be the terminal, or our own output under another name.
      if (slot->is_stream()) {
        call.host().output().flush();
      }
      return {slot, *slot};
    }
  }
  throw ScriptError(fmt::format("'{}' needs an open file, but handle {} is not open",
                                call.builtin().name, number))
      .with_note(number == 0 ? "'open' gives 0 when it cannot open the file" : "");
}

// Null stands for any file.
void note_change(const Call& call, const OpenFile* changed) {
  for (std::optional<OpenFile>& file : emu_of(call).files) {
    if (file && (changed == nullptr || file->is_same_file(*changed))) {
      file->forget_read_ahead();
    }
  }
}

Value open(Call& call) {
  Host& host = call.host();
  const std::string path(Printed(call[0]).view());
  if (host.options().safe) {
    call.warn(fmt::format("'{}' is not opened: --safe keeps scripts away from files", path));
    return Value::integer(0);
  }
  host.output().flush();
  std::optional<OpenFile> file = OpenFile::open(path, host.watchdog());
  if (!file) {
    return Value::integer(0);
  }
  auto& files = emu_of(call).files;
  const size_t free = std::find(files.begin(), files.end(), std::nullopt) - files.begin();
  files.resize(std::max(files.size(), free + 1));
  files[free] = std::move(file);
  return Value::integer(static_cast<int64_t>(free) + 1);
}

Value close(Call& call) {
  handle_of(call).slot.reset();
  return {};
}

Value read(Call& call) {
  OpenFile& file = handle_of(call).file;
  return Value::string(file.read(count_argument(call, 1)));
}

Value readline(Call& call) { return Value::string(handle_of(call).file.read_line()); }

Value eof(Call& call) { return Value::integer(handle_of(call).file.at_end() ? 1 : 0); }

Value fprint(Call& call) {
  OpenFile& file = handle_of(call).file;
  note_change(call, &file);
  file.write(joined(call.arguments(1)));
  return {};
}

Value append(Call& call) {
  handle_of(call).file.seek_end();
  return {};
}

Value erase(Call& call) {
  OpenFile& file = handle_of(call).file;
  note_change(call, &file);
  file.erase();
  return {};
}

Value exec(Call& call) {
  note_change(call, nullptr);
  return Value::integer(run_shell(call.host(), joined(call.arguments())));
}

constexpr Builtin kFileBuiltins[] = {
    // Safe mode makes this one warn rather than fail, so it asks the host itself.
    {.name = "open",
     .arity = {1, 1},
     .usage = "open file_name",
     .help = "Opens or creates a file for reading and writing; gives its handle, or 0.",
     .run = open,
     .returns = Tag::kInt},
    {.name = "close",
     .arity = {1, 1},
     .usage = "close handle",
     .help = "Closes a file.",
     .run = close,
     .returns = kNoResult,
     .needs = Access::kFiles},
    {.name = "read",
     .arity = {2, 2},
     .usage = "read handle, count",
     .help = "Gives a file's next bytes, or as many as remain.",
     .run = read,
     .returns = Tag::kString,
     .needs = Access::kFiles},
    {.name = "readline",
     .arity = {1, 1},
     .usage = "readline handle",
     .help = "Gives a file's next line without its line feed.",
     .run = readline,
     .returns = Tag::kString,
     .needs = Access::kFiles},
    {.name = "eof",
     .arity = {1, 1},
     .usage = "eof handle",
     .help = "Gives 1 if nothing is left to read, otherwise 0.",
     .run = eof,
     .returns = Tag::kInt,
     .needs = Access::kFiles},
    {.name = "fprint",
     .arity = {1, Arity::kAny},
     .usage = "fprint handle, value, ...",
     .help = "Prints to a file, over whatever is at its position.",
     .run = fprint,
     .returns = kNoResult,
     .needs = Access::kFiles},
    {.name = "append",
     .arity = {1, 1},
     .usage = "append handle",
     .help = "Moves a file's position to its end.",
     .run = append,
     .returns = kNoResult,
     .needs = Access::kFiles},
    {.name = "erase",
     .arity = {1, 1},
     .usage = "erase handle",
     .help = "Empties a file.",
     .run = erase,
     .returns = kNoResult,
     .needs = Access::kFiles},
    {.name = "exec",
     .arity = {0, Arity::kAny},
     .usage = "exec value, ...",
     .help = "Joins the values, unquoted, and runs them with /bin/sh; gives the exit status.",
     .run = exec,
     .returns = Tag::kInt,
     .needs = Access::kProcesses},
};

}  // namespace

constinit const BuiltinTable kFileTable = {kFileBuiltins};

}  // namespace polyscript::emu
