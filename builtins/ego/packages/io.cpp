#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "builtins/ego/packages/files.h"
#include "builtins/ego/packages/go/quote.h"
#include "builtins/ego/packages/member.h"
#include "core/source/text.h"
#include "core/vm/vm.h"

namespace polyscript::ego {
namespace {

constexpr std::string_view kEndOfFile = "EOF";

struct Mode {
  std::string_view name;
  int flags;
};

constexpr Mode kModes[] = {
    {"read", O_RDONLY},
    {"input", O_RDONLY},
    {"write", O_WRONLY},
    {"output", O_WRONLY},
    {"create", O_WRONLY | O_CREAT | O_TRUNC},
    {"append", O_WRONLY | O_APPEND},
};

Value line_value(const std::optional<std::string>& line) {
  const std::string_view text = line.has_value() ? *line : std::string_view();
  return Value::string(text.substr(0, text.size() - (text.ends_with('\r') ? 1 : 0)));
}

// Writes are not buffered, so nothing is lost if the script never closes the file.
class File final : public LibraryObject {
 public:
  File(std::string name, int flags, Watchdog& watchdog)
      : name_(std::move(name)),
        descriptor_(open_file(name_, flags)),
        writable_((flags & O_WRONLY) != 0),
        lines_([this, &watchdog] { return next_block(watchdog); }) {}

  std::optional<std::string> text() const override {
    return fmt::format("<file; {}; name {}>", descriptor_ ? "open" : "closed", go::quoted(name_));
  }

  std::optional<Value> member(std::string_view name) const override {
    if (name == "Name") {
      return Value::string(name_);
    }
    return name == "Valid" ? std::optional(Value::boolean(descriptor_.get() >= 0)) : std::nullopt;
  }

  std::optional<std::string> read_line() {
    require("read", !writable_);
    return lines_.read_line();
  }

  void write(std::string_view bytes) const {
    require("write", writable_);
    try {
      write_all(descriptor_.get(), bytes, name_);
    } catch (const SystemError& error) {
      fail_on_path("write", name_, error.code());
    }
  }

  void close() {
    require("close", true);
    descriptor_ = Descriptor();
  }

 private:
  void require(std::string_view operation, bool mode_allows) const {
    if (!descriptor_) {
      fail("{} {}: file already closed", operation, name_);
    }
    if (!mode_allows) {
      fail("{} {}: the file is open for {}", operation, name_, writable_ ? "writing" : "reading");
    }
  }

  std::string next_block(const Watchdog& watchdog) const {
    std::array<char, 16384> block;
    ssize_t count = 0;
    do {
      watchdog.wait(descriptor_.get(), -1);
      count = ::read(descriptor_.get(), block.data(), block.size());
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
      fail_on_path("read", name_, errno);
    }
    return {block.data(), static_cast<size_t>(count)};
  }

  std::string name_;
  Descriptor descriptor_;
  bool writable_;
  Input lines_;
};

Value read_string(Call& call) {
  return value_and_error(call, Value::string(""), [&] {
    const std::optional<std::string> line = receiver<File>(call).read_line();
    if (!line.has_value()) {
      fail("{}", kEndOfFile);
    }
    return line_value(line);
  });
}

Value written(const Call& call, const Value& bytes) {
  return value_and_error(call, Value::integer(0), [&] {
    receiver<File>(call).write(bytes.text());
    return Value::integer(static_cast<int64_t>(bytes.text().size()));
  });
}

Value write_string(Call& call) { return written(call, String::join(Text(call, 1).view(), "\n")); }

Value write_bytes(Call& call) { return written(call, bytes_argument(call, 1)); }

Value close_file(Call& call) {
  return error_from(call, [&] { receiver<File>(call).close(); });
}

constexpr Builtin kFileMethods[] = {
    method("file.ReadString()", read_string, Tag::kTuple,
           "The next line without its end, and an error: io.EOF after the last.", Access::kFiles),
    method("file.WriteString(text)", write_string, Tag::kTuple, "Writes the text and a line feed.",
           Access::kFiles),
    method("file.Write(data)", write_bytes, Tag::kTuple, "Writes bytes or a string as they are.",
           Access::kFiles),
    method("file.Close()", close_file, kMaybeError, "Closes the file.", Access::kFiles),
};

constexpr LibraryType kFileType = {"io.File", kFileMethods};

int flags_of(std::string_view mode) {
  for (const Mode& known : kModes) {
    if (equal_ignoring_case(known.name, mode)) {
      return known.flags;
    }
  }
  fail("invalid file open mode: {}", mode);
}

Value open(Call& call) {
  const Text name(call, 0);
  const std::string mode = call.count() > 1 ? Text(call, 1).copy() : "read";
  return value_and_error(call, Value::nil(), [&] {
    return make_object<File>(library_type(call.engine(), kFileType), name.copy(), flags_of(mode),
                             call.host().watchdog());
  });
}

// Whether reading standard input now could hold up other goroutines.
bool input_could_stall(const Call& call) {
  const HostOptions& options = call.host().options();
  return call.vm().scheduler().fiber_count() > 1 && !options.input && !options.background &&
         !call.host().input().has_buffered();
}

Value prompt(Call& call) {
  Scheduler& scheduler = call.vm().scheduler();
  if (!scheduler.resumed()) {
    if (call.count() > 0 && call.host().input_is_terminal()) {
      call.host().output().write(Text(call, 0).view());
    }
    if (input_could_stall(call)) {
      return scheduler.wait_until_readable(STDIN_FILENO, -1);
    }
  }
  return line_value(call.host().input().read_line());
}

Value read_text(Call& call) {
  const std::string path = Text(call, 0).copy();
  if (path != ".") {
    call.host().require(Access::kFiles, "reading a file");
    return value_and_error(call, Value::nil(),
                           [&] { return Value::string(read_whole_file(path)); });
  }
  Scheduler& scheduler = call.vm().scheduler();
  if (!scheduler.resumed() && input_could_stall(call)) {
    return scheduler.wait_until_readable(STDIN_FILENO, -1);
  }
  const std::optional<std::string> line = call.host().input().read_line();
  if (!line.has_value()) {
    return results({Value::nil(), make_error(call.engine(), std::string(kEndOfFile))});
  }
  return results({line_value(line), Value::nil()});
}

Value end_of_file(Call& call) { return make_error(call.engine(), std::string(kEndOfFile)); }

constexpr Builtin kIoMembers[] = {
    member("io.Open(name [, mode])", open, Tag::kTuple,
           "Opens a file to read, create, append or write; gives it and an error.", Access::kFiles),
    member("io.Prompt([text])", prompt, Tag::kString,
           "Reads a line of standard input; a terminal is shown the text first."),
    member("io.ReadFile(name)", read_text, Tag::kTuple,
           "A file's text and an error; \".\" reads a line of standard input."),
    member("io.WriteFile(name, text)", write_whole_file, kMaybeError, "Replaces a file's contents.",
           Access::kFiles),
    member("io.Delete(name)", remove_file, kMaybeError, "Removes a file.", Access::kFiles),
    member("io.EOF", end_of_file, Tag::kNative, "The error at the end of a file."),
    member("io.File", type_constant<kFileType>, Tag::kNative,
           "An open file: ReadString, WriteString, Write, Close."),
};

}  // namespace

constinit const BuiltinTable kIoPackage = {kIoMembers, "io"};

}  // namespace polyscript::ego
