#include "cli/options.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <charconv>
#include <cmath>

#include "cli/dialects.h"
#include "cli/usage_error.h"
#include "core/source/decode.h"
#include "core/source/text.h"

namespace polyscript::cli {
namespace {

constexpr const char* kSeeHelp = "'polyscript --help' lists the options";

constexpr const char* kUsage = R"(Usage:
  polyscript [options] FILE [-- ARG...]    run a script; its name gives the language
  polyscript --lang NAME -e TEXT           run TEXT
  polyscript --lang NAME -                 run standard input
  polyscript --lang NAME                   start a REPL
  polyscript --check FILE...               report errors without running anything
  polyscript --test PATH...                run Ego test files
  polyscript --corpus DIR                  run conformance cases

)";

constexpr const char* kStatuses =
    "Exit status: 0; 1 for an error in the script (edify: 6 or 7); 2 for wrong usage;\n"
    "130 after Ctrl-C; or what the script asks for.";

class HelpLayout final : public CLI::Formatter {
 public:
  HelpLayout() { column_width(28); }

  std::string make_usage(const CLI::App* /*app*/, std::string /*name*/) const override {
    return kUsage;
  }
  std::string make_group(std::string title, bool positional,
                         std::vector<const CLI::Option*> options) const override {
    return Formatter::make_group(title, positional, options).substr(1);  // One blank line, not two.
  }
  std::string make_option_opts(const CLI::Option* option) const override {
    return option->get_expected_min() == 0 ? "" : " " + option->get_type_name();
  }
};

std::string language_table() {
  std::string table;
  for (const Dialect* dialect : all_dialects()) {
    std::string files;
    for_each_word(dialect->extensions, [&](auto word) { files += fmt::format("*.{} ", word); });
    files += dialect->file_names;
    table += fmt::format("{:<7}{:<7}{} ({})\n", dialect->name, dialect->title, dialect->summary,
                         trim(files));
  }
  return table;
}

bool has_option(const Dialect& dialect, std::string_view name) {
  const auto options = dialect.library->options;
  return std::any_of(options.begin(), options.end(), [&](auto& o) { return o.name == name; });
}

// The positive number that `text` starts with, or 0. What follows it is left in `text`.
double take_amount(std::string_view& text) {
  double amount = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), amount).ptr;
  text.remove_prefix(end - text.data());
  return std::isfinite(amount) && amount > 0 ? amount : 0;
}

double parse_seconds(const std::string& written) {
  std::string_view rest = written;
  const double seconds = take_amount(rest);
  if (seconds == 0 || !(rest.empty() || rest == "s")) {
    throw UsageError(fmt::format("--timeout cannot be '{}'", written),
                     "give a number of seconds above 0, as in --timeout 2.5");
  }
  return seconds;
}

size_t parse_size(const std::string& written) {
  constexpr std::string_view kPrefixes = "kmgt";
  const std::string lowered = ascii_lower(written);
  std::string_view rest = lowered;
  double bytes = take_amount(rest);
  if (const size_t prefix = rest.empty() ? rest.npos : kPrefixes.find(rest[0]);
      prefix != rest.npos) {
    bytes = std::ldexp(bytes, 10 * static_cast<int>(prefix + 1));
    rest.remove_prefix(rest.substr(1) == "ib" ? 2 : 1);
  }
  if (bytes < 1 || bytes > 0x1p62 || !(rest.empty() || rest == "b")) {
    throw UsageError(fmt::format("--max-memory cannot be '{}'", written),
                     "give a number of bytes, with K, M or G if you like, as in --max-memory 256M");
  }
  return static_cast<size_t>(bytes);
}

const Dialect& named_dialect(const std::string& name) {
  if (const Dialect* dialect = dialect_named(all_dialects(), name)) {
    return *dialect;
  }
  throw UsageError(fmt::format("there is no language '{}'", name),
                   "--lang takes " + dialect_names());
}

// CLI11 only collects the words here. Its typed bindings would add seconds to the build.
class CommandLine {
 public:
  CommandLine() {
    app_.set_help_flag();
    app_.allow_extras();
    app_.formatter(std::make_shared<HelpLayout>());
    app_.footer(kStatuses);
    declare_common_options();
    for (const Dialect* dialect : all_dialects()) {
      group_ = fmt::format("Options for {}", dialect->title);
      for (const DialectOption& option : dialect->library->options) {
        if (app_.get_option_no_throw(long_name(option)) == nullptr) {
          declare(long_name(option), option.value_name, option.help, option.repeatable);
        }
      }
    }
  }

  void read(std::vector<std::string> words, Options& options) {
    std::reverse(words.begin(), words.end());
    try {
      app_.parse(words);
    } catch (const CLI::ParseError& error) {
      throw UsageError(error.what(), kSeeHelp);
    }
    options.paths = app_.remaining();
    for (const std::string& word : options.paths) {
      if (word.size() > 1 && word[0] == '-' && !is_digit(word[1])) {
        throw unknown_option(word);
      }
    }
    options.answer = answer();
    options.action = options.answer.empty() && !has("--list-langs") ? action() : Action::kPrint;
    if (options.action != Action::kPrint) {
      read_command_options(options);
      read_engine_options(options.engine);
    }
  }

 private:
  static std::string long_name(const DialectOption& option) {
    return "--" + std::string(option.name);
  }

  void declare(const std::string& names, std::string_view value_name, std::string_view help,
               bool repeatable = false) {
    CLI::Option* option = app_.add_option(names, CLI::callback_t(), std::string(help));
    option->group(group_)->type_name(std::string(value_name));
    // Every use is kept, so that `value` can word the complaint about a repeated one.
    option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    option->expected(value_name.empty() ? 0 : 1)->allow_extra_args(false);
    if (value_name.empty()) {
      option->disable_flag_override();
    } else if (!repeatable) {
      single_.push_back(option);
    }
  }

  void declare_common_options() {
    group_ = "The program";
    declare("--lang", "NAME", "Its language: " + dialect_names());
    declare("-e", "TEXT", "Take it from TEXT");
    declare("--encoding", "NAME", "The encoding of source files, as in SHIFT_JIS");
    declare("--load", "FILE", "First load a module or a script in any language", true);
    declare("-a,--all", "", "Start a template in script mode");
    group_ = "Input and output";
    declare("-o,--output", "FILE", "Write the output to FILE");
    declare("-b,--background", "", "Discard the output and give the script no input");
    declare("-c,--curdir", "DIR", "Run in DIR");
    declare("-q,--quiet-input", "", "Show no banner and no prompts in the REPL");
    group_ = "Errors and warnings";
    declare("--check", "", "Compile each FILE and report its faults; run nothing");
    declare("--diagnostics", "FORMAT", "Write errors and warnings as text or json");
    declare("-s,--strict", "", "Treat warnings as errors");
    declare("-w,--no-warnings", "", "Drop all warnings");
    group_ = "Limits";
    declare("--safe", "", "Keep the script from files, programs and the network");
    declare("--timeout", "SECONDS", "Stop the script after this long");
    declare("--max-memory", "SIZE", "Stop the script if it needs more, as in 256M");
    group_ = "Looking inside";
    declare("--trace", "", "Show each line as it runs, and what it changed");
    declare("--dump-ir", "", "Print the intermediate representation; run nothing");
    declare("--dump-bytecode", "", "Print the bytecode; run nothing");
    declare("-O", "LEVEL", "-O0 turns optimisation off; -O1 is the default", true);
    group_ = "Testing";
    declare("--test", "", "Run the Ego tests in each file or folder PATH");
    declare("--corpus", "DIR", "Run the conformance cases under DIR");
    declare("--filter", "TEXT", "With --corpus: only cases whose path contains TEXT");
    declare("--junit", "FILE", "With --corpus: also write a JUnit report");
    group_ = "About polyscript";
    declare("-h,--help", "", "Print this help");
    declare("-u,--usage", "", "The same");
    declare("-v,--version", "", "Print the version");
    declare("--list-langs", "", "List the languages");
  }

  const std::vector<std::string>& values(const std::string& name) const {
    return app_.get_option(name)->results();
  }
  bool has(const std::string& name) const { return !values(name).empty(); }
  std::optional<std::string> value(const std::string& name) const {
    const CLI::Option* option = app_.get_option(name);
    if (option->count() > 1 && std::count(single_.begin(), single_.end(), option) > 0) {
      throw UsageError(name + " may be given only once");
    }
    return has(name) ? std::optional(option->results().back()) : std::nullopt;
  }

  UsageError unknown_option(const std::string& word) const {
    const std::string name = word.substr(0, word.find('='));
    Suggestion suggestion(name);
    for (const CLI::Option* option : app_.get_options()) {
      if (name.size() > 2) {
        suggestion.consider(option->get_name());
      }
    }
    const std::string note = suggestion.note();
    return UsageError(
        fmt::format("unknown option '{}'", name),
        note.empty() ? kSeeHelp + std::string("; a script's own go after '--'") : note);
  }

  std::string answer() const {
    if (has("--help") || has("--usage")) {
      return app_.help();
    }
    if (has("--version")) {
      return fmt::format("polyscript {}\n", version());
    }
    return has("--list-langs") ? language_table() : "";
  }

  void refuse_with(const char* mode, std::initializer_list<const char*> others) const {
    for (const char* other : others) {
      if (has(mode) && has(other)) {
        throw UsageError(fmt::format("{} cannot be used with {}", other, mode));
      }
    }
  }

  Action action() const {
    refuse_with("--corpus", {"--test", "--check", "--dump-ir", "--dump-bytecode", "-e", "--lang",
                             "--load", "--output", "--curdir", "--safe", "--max-memory"});
    refuse_with("--test", {"--check", "--dump-ir", "--dump-bytecode", "-e", "--load", "--output",
                           "--curdir", "--diagnostics"});
    refuse_with("--check", {"--dump-ir", "--dump-bytecode", "--output"});
    refuse_with("--dump-ir", {"--dump-bytecode"});
    for (const char* name : {"--filter", "--junit"}) {
      if (has(name) && !has("--corpus")) {
        throw UsageError(fmt::format("{} needs --corpus DIR", name));
      }
    }
    constexpr std::pair<const char*, Action> kModes[] = {
        {"--corpus", Action::kCorpus},
        {"--test", Action::kTest},
        {"--check", Action::kCheck},
        {"--dump-ir", Action::kDumpIr},
        {"--dump-bytecode", Action::kDumpBytecode}};
    for (const auto& [name, mode] : kModes) {
      if (has(name)) {
        return mode;
      }
    }
    return Action::kRun;
  }

  void read_command_options(Options& options) const {
    if (const auto name = value("--lang")) {
      options.dialect = &named_dialect(*name);
    }
    if (const auto folder = value("--corpus")) {
      options.paths.insert(options.paths.begin(), *folder);
    }
    const std::string format = value("--diagnostics").value_or("text");
    if (format != "text" && format != "json") {
      throw UsageError(fmt::format("--diagnostics cannot be '{}'", format), "it is text or json");
    }
    options.json_diagnostics = format == "json";
    options.text = value("-e");
    options.modules = values("--load");
    options.working_folder = value("--curdir");
    options.output_file = value("--output");
    options.quiet = has("--quiet-input");
    options.filter = value("--filter").value_or("");
    options.junit_file = value("--junit");
  }

  void read_engine_options(EngineOptions& engine) const {
    const std::string level = value("-O").value_or("1");
    if (level != "0" && level != "1") {
      throw UsageError(fmt::format("there is no -O{}", level), "the levels are -O0 and -O1");
    }
    engine.optimise = level == "1";
    engine.trace = has("--trace");
    engine.host.safe = has("--safe");
    engine.host.background = has("--background");
    if (has("--no-warnings")) {
      engine.host.warnings = Warnings::kHide;
    } else if (has("--strict")) {
      engine.host.warnings = Warnings::kFail;
    }
    if (const auto seconds = value("--timeout")) {
      engine.time_limit_seconds = parse_seconds(*seconds);
    }
    if (const auto size = value("--max-memory")) {
      engine.memory_limit_bytes = parse_size(*size);
    }
    if (const auto encoding = value("--encoding")) {
      if (!is_known_encoding(*encoding)) {
        throw UsageError(fmt::format("unknown encoding '{}'", *encoding),
                         "'iconv -l' lists the names, such as SHIFT_JIS and WINDOWS-1252");
      }
      engine.encoding = *encoding;
    }
    read_settings(engine);
  }

  void read_settings(EngineOptions& engine) const {
    for (const std::string name : {"all", "strict"}) {
      if (has("--" + name)) {
        engine.settings.emplace(name, "");
      }
    }
    for (const Dialect* dialect : all_dialects()) {
      for (const DialectOption& option : dialect->library->options) {
        if (engine.settings.contains(option.name) || !value(long_name(option))) {
          continue;
        }
        for (const std::string& given : values(long_name(option))) {
          engine.settings.emplace(option.name, option.value_name.empty() ? "" : given);
        }
      }
    }
  }

  CLI::App app_{"", "polyscript"};
  std::string group_;
  std::vector<const CLI::Option*> single_;
};

// Sorts the words that are no options into paths and the script's own arguments.
void place_operands(Options& options, std::vector<std::string> after_dashes) {
  std::vector<std::string>& paths = options.paths;
  const bool runs = options.action == Action::kRun;
  if (runs && options.dialect != nullptr && paths.empty() && !options.text) {
    options.action = Action::kRepl;
    options.engine.host.arguments = std::move(after_dashes);
    return;
  }
  paths.insert(paths.end(), after_dashes.begin(), after_dashes.end());
  if (paths.empty() && !options.text) {
    throw UsageError("no script was given",
                     "try 'polyscript FILE', 'polyscript --lang NAME' for a REPL, or "
                     "'polyscript --help'");
  }
  const size_t wanted = options.text ? 0 : 1;
  const bool takes_many = options.action == Action::kCheck || options.action == Action::kTest;
  if (runs) {
    options.engine.host.arguments.assign(paths.begin() + wanted, paths.end());
    paths.resize(wanted);
  } else if (paths.size() > wanted && (options.text || !takes_many)) {
    throw UsageError(fmt::format("'{}' is one argument too many", paths[wanted]), kSeeHelp);
  }
}

}  // namespace

Options parse_options(std::vector<std::string> words) {
  Options options;
  options.engine.dialects = all_dialects();
  const auto dashes = std::find(words.begin(), words.end(), "--");
  std::vector<std::string> after_dashes(dashes == words.end() ? dashes : dashes + 1, words.end());
  words.erase(dashes, words.end());
  // A plain `polyscript FILE` does not pay for building the table of options.
  if (std::none_of(words.begin(), words.end(), [](auto& word) { return word.starts_with('-'); })) {
    options.paths = std::move(words);
  } else {
    CommandLine().read(std::move(words), options);
  }
  if (options.action != Action::kPrint) {
    place_operands(options, std::move(after_dashes));
  }
  return options;
}

std::string dialect_names() {
  std::string names;
  for (const Dialect* dialect : all_dialects()) {
    names += names.empty() ? "" : dialect == all_dialects().back() ? " or " : ", ";
    names += dialect->name;
  }
  return names;
}

void require_own_options(const Options& options, const Dialect& dialect) {
  for (const auto& setting : options.engine.settings) {
    for (const Dialect* owner : all_dialects()) {
      if (has_option(*owner, setting.first) && !has_option(dialect, setting.first)) {
        throw UsageError(fmt::format("--{} is an option for {}, but this program is {}",
                                     setting.first, owner->title, dialect.title));
      }
    }
  }
}

}  // namespace polyscript::cli
