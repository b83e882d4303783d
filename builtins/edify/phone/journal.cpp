#include "builtins/edify/phone/journal.h"

#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>
#include <set>

#include "builtins/edify/phone/words.h"

namespace polyscript::phone {
namespace {

// Raised only by a change that could break a reader: new keys and new actions do not.
constexpr int kReportVersion = 1;

constexpr size_t kEveryItem = SIZE_MAX;

struct KindText {
  const char* in_report;
  const char* in_summary;  // Null if the summary leaves it out.
  size_t items_shown = 8;
};

// Indexed by ActionKind.
constexpr std::array<KindText, static_cast<size_t>(ActionKind::kFailure) + 1> kKinds = {{
    {"mount", "mounted"},
    {"unmount", "unmounted"},
    {"format", "formatted"},
    {"partition", "partitions"},
    {"write", "written", 24},
    {"patch", "patched"},
    {"delete", "deleted"},
    {"rename", "renamed"},
    {"link", "linked"},
    {"permissions", "permissions"},
    {"verify", "verified"},
    {"program", "programs not run", kEveryItem},
    {"vendor", "vendor calls not made", kEveryItem},
    {"stub", "stubbed", kEveryItem},
    {"recorded", "only recorded"},
    {"property", nullptr},
    {"warning", nullptr},
    {"failure", "failed"},
}};

const KindText& text_of(ActionKind kind) { return kKinds[static_cast<size_t>(kind)]; }

std::vector<std::string> without_repeats(std::vector<std::string> items) {
  std::set<std::string> seen;
  std::erase_if(items, [&](const std::string& item) { return !seen.insert(item).second; });
  return items;
}

std::string summary_item(const Action& action) {
  if (action.kind == ActionKind::kFailure) {
    return fmt::format("{} on line {}", printable(action.site.function), action.site.line);
  }
  return printable(action.brief.empty() ? action.subject : action.subject + " " + action.brief);
}

void add_section(std::string& summary, std::string_view heading,
                 const std::vector<std::string>& items, size_t shown) {
  for (size_t index = 0; index < items.size() && index <= shown; ++index) {
    const bool is_rest = index == shown && items.size() > shown + 1;
    summary +=
        summary_line(index == 0 ? heading : "",
                     is_rest ? fmt::format("and {} more", items.size() - shown) : items[index]);
  }
}

}  // namespace

const Action::Detail* Action::detail(std::string_view key) const {
  for (const auto& [name, value] : details) {
    if (name == key) {
      return &value;
    }
  }
  return nullptr;
}

std::vector<std::string> unset_properties(const Journal& journal) {
  std::vector<std::string> keys;
  for (const Action& action : journal) {
    if (action.kind == ActionKind::kProperty && action.detail("value") == nullptr) {
      keys.push_back(action.subject);
    }
  }
  return without_repeats(std::move(keys));
}

std::string summary_line(std::string_view heading, std::string_view item) {
  return fmt::format("  {:<23}{}\n", heading, item);
}

std::string summary_of(const Journal& journal) {
  std::array<std::vector<std::string>, kKinds.size()> items;
  for (const Action& action : journal) {
    if (text_of(action.kind).in_summary != nullptr) {
      items[static_cast<size_t>(action.kind)].push_back(summary_item(action));
    }
  }
  std::string summary;
  for (size_t kind = 0; kind < kKinds.size(); ++kind) {
    if (!items[kind].empty()) {
      add_section(summary, kKinds[kind].in_summary, without_repeats(std::move(items[kind])),
                  kKinds[kind].items_shown);
    }
  }
  std::vector<std::string> unset = unset_properties(journal);
  for (std::string& key : unset) {
    key = printable(key);
  }
  add_section(summary, "unset properties read", unset, kEveryItem);
  return summary;
}

std::string report_of(const Journal& journal, const Verdict& verdict) {
  using Json = nlohmann::ordered_json;
  Json report;
  report["version"] = kReportVersion;
  report["script"] = verdict.script;
  report["status"] = verdict.status;
  report["error"] = nullptr;
  if (verdict.error) {
    report["error"]["message"] = verdict.error->message;
    report["error"]["line"] = verdict.error->line;
    report["error"]["notes"] = verdict.error->notes;
  }
  report["unset_properties"] = unset_properties(journal);
  Json& actions = report["actions"] = Json::array();
  for (const Action& action : journal) {
    Json& entry = actions.emplace_back();
    entry["action"] = text_of(action.kind).in_report;
    entry["function"] = action.site.function;
    entry["line"] = action.site.line;
    entry["subject"] = action.subject;
    for (const auto& detail : action.details) {
      std::visit([&](const auto& value) { entry[detail.first] = value; }, detail.second);
    }
  }
  return report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace polyscript::phone
