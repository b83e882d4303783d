// What a script did to the phone, in order. The summary and the report are two views of it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace polyscript::phone {

// In the order of the summary.
enum class ActionKind : uint8_t {
  kMount,
  kUnmount,
  kFormat,
  kPartition,
  kWrite,
  kPatch,
  kDelete,
  kRename,
  kLink,
  kPermissions,
  kVerify,
  kProgram,
  kVendor,
  kStub,
  kRecorded,
  kProperty,
  kWarning,
  kFailure,
};

// The call of the script that is being carried out.
struct CallSite {
  std::string function;
  uint32_t line = 0;
};

struct Action {
  using Detail = std::variant<std::string, uint64_t, bool, std::vector<std::string>>;

  ActionKind kind;
  std::string subject;  // What was acted on; for a warning or a failure, the message.
  std::string brief;    // What the summary adds after the subject.
  std::vector<std::pair<const char*, Detail>> details;  // What the report adds.
  CallSite site;

  const Detail* detail(std::string_view key) const;
};

using Journal = std::vector<Action>;

// The keys, each once, that were read and had no value.
std::vector<std::string> unset_properties(const Journal& journal);

// Lines for a person to read. Empty if the script did nothing to the phone.
std::string summary_of(const Journal& journal);

struct Verdict {
  int status = 0;
  std::string script;
  std::string error;  // Empty if the script ran to its end.
  uint32_t error_line = 0;
};

// The JSON document that docs/edify-packages.md describes.
std::string report_of(const Journal& journal, const Verdict& verdict);

}  // namespace polyscript::phone
