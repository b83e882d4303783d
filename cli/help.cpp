#include "cli/help.h"

#include <algorithm>
#include <map>

#include "core/engine/language.h"
#include "core/source/text.h"

namespace polyscript::cli {
namespace {

constexpr size_t kLineWidth = 78;
// How bare help writes "any number of arguments".
constexpr int kBareAnyArity = 32767;

// A built-in under one of its names.
struct Entry {
  std::string_view package;
  std::string_view name;
  const Builtin* builtin;

  // Its usage shows whether the dialect writes the package before the name.
  std::string written() const {
    const bool prefixed =
        !package.empty() && builtin->usage.starts_with(fmt::format("{}.", package));
    return prefixed ? fmt::format("{}.{}", package, name) : std::string(name);
  }
};

std::vector<Entry> entries_of(const Dialect& dialect) {
  std::vector<Entry> entries;
  for (const BuiltinTable* table : dialect.library->tables) {
    for (const Builtin& builtin : table->entries) {
      const auto add = [&](auto name) { entries.push_back({table->package, name, &builtin}); };
      if (!builtin.hidden) {
        add(builtin.name);
        for_each_word(builtin.aliases, add);
      }
    }
  }
  return entries;
}

std::string bare_description(const Dialect& dialect, const Entry& entry) {
  const Arity arity = entry.builtin->arity;
  const int most = arity.most == Arity::kAny ? kBareAnyArity : arity.most;
  return fmt::format("{} function '{}':\n  arity: {}{}\n  usage: {}\n", dialect.title, entry.name,
                     arity.least, most == arity.least ? "" : fmt::format("..{}", most),
                     entry.builtin->usage);
}

std::string description(const Entry& entry) {
  const Builtin& builtin = *entry.builtin;
  return fmt::format("{}\n  {}\n", builtin.usage, builtin.help) +
         (builtin.aliases.empty() ? "" : fmt::format("  Also written: {}\n", builtin.aliases));
}

}  // namespace

std::vector<std::string> builtin_names(const Dialect& dialect) {
  std::vector<std::string> names;
  for (const Entry& entry : entries_of(dialect)) {
    names.push_back(entry.written());
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::string help_overview(const Dialect& dialect, bool bare) {
  std::string text = fmt::format("{} has the following functions:\n", dialect.title);
  if (bare) {
    for (const std::string& name : builtin_names(dialect)) {
      text += fmt::format("  {}\n", name);
    }
    return text;
  }
  std::map<std::string_view, std::vector<std::string>> packages;
  for (const Entry& entry : entries_of(dialect)) {
    packages[entry.package].emplace_back(entry.name);
  }
  for (auto& [package, names] : packages) {
    std::sort(names.begin(), names.end());
    text += (package.empty() ? "" : fmt::format("In {}:\n", package)) + wrap_words(names);
  }
  return text + "Type 'help NAME' to read about one, or 'exit' to leave.\n";
}

std::string help_about(const Dialect& dialect, std::string_view name, bool bare) {
  const auto is_asked = [&](std::string_view known) {
    return dialect.syntax->ignores_case ? equal_ignoring_case(known, name) : known == name;
  };
  std::string text;
  Suggestion suggestion(name);
  for (const Entry& entry : entries_of(dialect)) {
    if (is_asked(entry.name) || is_asked(entry.written())) {
      text += bare ? bare_description(dialect, entry) : description(entry);
      text += entry.package.empty() ? "" : fmt::format("  From: {}\n", entry.package);
    } else if (is_asked(entry.package) && entry.name == entry.builtin->name) {
      text += description(entry);
    }
    suggestion.consider(entry.written());
  }
  if (text.empty()) {
    throw ScriptError(fmt::format("{} has no function '{}'", dialect.title, name))
        .with_note(suggestion.note());
  }
  return text;
}

std::string wrap_words(const std::vector<std::string>& words) {
  std::string text;
  std::string line;
  for (const std::string& word : words) {
    if (!line.empty() && line.size() + 2 + word.size() > kLineWidth) {
      text += std::exchange(line, "") + "\n";
    }
    line += "  " + word;
  }
  return text + line + "\n";
}

}  // namespace polyscript::cli
