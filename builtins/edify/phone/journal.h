// What a script did to the phone, in order. The summary and the report are two views of it.
#pragma once

#include <cstdint>
#include <optional>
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
  uint32_t position = 0;  // Grows along the script's text.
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

// One line of the summary. Only the first of a section has a heading.
std::string summary_line(std::string_view heading, std::string_view item);

struct Verdict {
  struct Error {
    std::string message;
    uint32_t line = 0;  // 0 if it has none.
    std::vector<std::string> notes;
  };

  int status = 0;
  std::string script;
  std::optional<Error> error;
};

// The JSON document that docs/edify-packages.md describes.
std::string report_of(const Journal& journal, const Verdict& verdict);

}  // namespace polyscript::phone
