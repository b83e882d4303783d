#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <vector>

#include "builtins/ego/display.h"
#include "builtins/ego/library.h"
#include "builtins/ego/packages/member.h"
#include "core/engine/engine.h"

namespace polyscript::ego {
namespace {

// For what only the front end knows, and passes as an argument that the script does not write.
constexpr Builtin told_by_front_end(Builtin builtin) {
  builtin.arity.most = 1;
  return builtin;
}

Value mode(Call& call) { return call.count() > 0 ? Text(call, 0).value() : Value::string("run"); }

Value symbols(Call& call) {
  std::string report;
  if (call.count() > 0) {
    for (const Map::Entry* entry : sorted_entries(call.checked(0, Tag::kMap).as_map())) {
      report += fmt::format("{} {} = {}\n", text_of(entry->key), type_name(entry->value),
                            quoted_text_of(entry->value));
      check_value_size(report.size());
    }
  }
  return Value::string(report);
}

Value memory(Call& call) {
  constexpr double kMebibyte = 1 << 20;
  constexpr std::array<std::string_view, 3> kNames = {"Current", "System", "Containers"};
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
  const Heap& heap = call.engine().heap();
  std::array values = {Value::real(static_cast<double>(heap.footprint()) / kMebibyte),
                       Value::real(static_cast<double>(usage.ru_maxrss) * 1024 / kMebibyte),
                       Value::integer(static_cast<int64_t>(heap.container_count()))};
  return make_struct(call.engine(), kNames, values);
}

Value packages(Call& call) {
  std::vector<std::string_view> names;
  for (const BuiltinTable* table : kLibrary.tables) {
    if (!table->package.empty() && table != &kTestingPackage) {
      names.push_back(table->package);
    }
  }
  std::sort(names.begin(), names.end());
  Value result = make_array(call.engine(), Tag::kString);
  for (const std::string_view name : names) {
    result.as_array().push(Value::string(name));
  }
  return result;
}

constexpr Builtin kUtilMembers[] = {
    told_by_front_end(member("util.Mode()", mode, Tag::kString, "run, interactive or test.")),
    told_by_front_end(member("util.Symbols()", symbols, Tag::kString,
                             "A line for each top-level name, with its type and value.")),
    member("util.Memory()", memory, Tag::kRecord, "A struct of figures on the memory in use."),
    member("util.Packages()", packages, Tag::kArray, "The names of the built-in packages."),
};

}  // namespace

constinit const BuiltinTable kUtilPackage = {kUtilMembers, "util"};

}  // namespace polyscript::ego
