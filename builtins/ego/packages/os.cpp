#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "builtins/ego/packages/files.h"
#include "builtins/ego/packages/member.h"

namespace polyscript::ego {
namespace {

Value arguments(Call& call) {
  Value result = make_array(call.engine(), Tag::kString);
  for (const std::string& argument : call.host().options().arguments) {
    result.as_array().push(Value::string(argument));
  }
  return result;
}

// Null if it is not set.
const char* variable(const std::string& name) {
  return name.find('\0') == std::string::npos ? std::getenv(name.c_str()) : nullptr;
}

Value get_variable(Call& call) {
  const char* value = variable(Text(call, 0).copy());
  return Value::string(value == nullptr ? "" : value);
}

Value look_up_variable(Call& call) {
  return results({get_variable(call), Value::boolean(variable(Text(call, 0).copy()) != nullptr)});
}

Value all_variables(Call& call) {
  Value result = make_array(call.engine(), Tag::kString);
  for (char** entry = environ; *entry != nullptr; ++entry) {
    result.as_array().push(Value::string(*entry));
  }
  return result;
}

Value temporary_folder(Call& /*call*/) {
  const char* folder = variable("TMPDIR");
  return Value::string(folder == nullptr || *folder == '\0' ? "/tmp" : folder);
}

Value exit_program(Call& call) {
  throw ExitRequest{call.count() > 0 ? static_cast<int>(integer_argument(call, 0) & 0xFF) : 0};
}

Value read_bytes(Call& call) {
  const std::string path = Text(call, 0).copy();
  return value_and_error(call, Value::nil(),
                         [&] { return make_bytes(call.engine(), read_whole_file(path)); });
}

template <bool kWithParents>
Value make_folder(Call& call) {
  const std::string path = Text(call, 0).copy();
  const auto mode = call.count() > 1 ? static_cast<mode_t>(integer_argument(call, 1) & 0777) : 0777;
  return error_from(call, [&] {
    size_t end = 0;
    do {
      end = kWithParents ? path.find('/', end + 1) : std::string::npos;
      const std::string folder = path.substr(0, end);
      if ((!kWithParents || file_kind(folder) != FileKind::kFolder) &&
          ::mkdir(system_path("mkdir", folder), mode) != 0) {
        fail_on_path("mkdir", folder, errno);
      }
    } while (end != std::string::npos);
  });
}

constexpr Builtin kOsMembers[] = {
    member("os.Args()", arguments, Tag::kArray, "The script's arguments, without its name."),
    member("os.Exit([status])", exit_program, Tag::kNil, "Ends the program at once."),
    member("os.Getenv(name)", get_variable, Tag::kString, "An environment variable, or \"\".",
           Access::kEnvironment),
    member("os.LookupEnv(name)", look_up_variable, Tag::kTuple,
           "An environment variable, and whether it is set.", Access::kEnvironment),
    member("os.Environ()", all_variables, Tag::kArray, "Every variable as NAME=VALUE.",
           Access::kEnvironment),
    member("os.TempDir()", temporary_folder, Tag::kString, "The folder for temporary files.",
           Access::kEnvironment),
    member("os.ReadFile(name)", read_bytes, Tag::kTuple, "A file's bytes, and an error.",
           Access::kFiles),
    member("os.WriteFile(name, data [, mode])", write_whole_file, kMaybeError,
           "Replaces a file by bytes or a string; the mode is for a new file.", Access::kFiles),
    member("os.Remove(name)", remove_file, kMaybeError, "Removes a file or an empty folder.",
           Access::kFiles),
    member("os.Mkdir(name [, mode])", make_folder<false>, kMaybeError, "Creates a folder.",
           Access::kFiles),
    member("os.MkdirAll(name [, mode])", make_folder<true>, kMaybeError,
           "Creates whichever folders of the path are missing.", Access::kFiles),
};

}  // namespace

constinit const BuiltinTable kOsPackage = {kOsMembers, "os"};

}  // namespace polyscript::ego
