#include "builtins/edify/updater_call.h"

#include "builtins/edify/basics.h"
#include "builtins/edify/blob.h"
#include "builtins/edify/dry_run.h"
#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/words.h"

namespace polyscript::edify {

std::vector<std::string_view> UpdaterCall::texts(size_t from) const {
  std::vector<std::string_view> all;
  for (size_t position = from; position < count(); ++position) {
    all.push_back(text(position));
  }
  return all;
}

std::string_view UpdaterCall::filled_text(size_t position, const char* what) const {
  if (text(position).empty()) {
    throw phone::Abort(fmt::format("{} is empty", what));
  }
  return text(position);
}

uint64_t UpdaterCall::byte_count(size_t position) const {
  const std::optional<int64_t> number = parse_integer(text(position));
  if (!number || *number < 0) {
    throw phone::Abort(phone::in_quotes(text(position)) + " is not a number of bytes");
  }
  return *number;
}

bool UpdaterCall::is_blob(size_t position) const {
  return native_as<Blob>(call_[position]) != nullptr;
}

std::string_view UpdaterCall::blob(size_t position, const char* what) const {
  if (!is_blob(position)) {
    throw phone::Failure(
        fmt::format("{} must be a blob from package_extract_file, not the string {}", what,
                    phone::in_quotes(text(position))));
  }
  return data(position);
}

std::string_view UpdaterCall::data(size_t position) const {
  const Blob* blob = native_as<Blob>(call_[position]);
  return blob != nullptr ? blob->bytes.text() : text(position);
}

Value run_on_phone(Call& call, Value (*function)(const UpdaterCall&)) {
  DryRun& run = call.engine().state<DryRun>();
  run.enter(call.builtin().name, call.span());
  try {
    return function({call, run.phone()});
  } catch (const phone::Abort& abort) {
    fail("{}: {}", call.builtin().name, abort.what());
  } catch (const std::runtime_error& failure) {
    run.phone().report_failure(failure.what());
    return Value::string("");
  }
}

}  // namespace polyscript::edify
