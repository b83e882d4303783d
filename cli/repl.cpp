#include "cli/repl.h"

#include <unistd.h>

#include <algorithm>

#include "cli/dialects.h"
#include "cli/help.h"
#include "cli/line_editor.h"
#include "cli/session.h"
#include "cli/usage_error.h"
#include "core/source/text.h"
#include "core/vm/semantics.h"

namespace polyscript::cli {
namespace {

ReplStyle style_of(const Dialect& dialect) {
  for (const ReplStyle& style : repl_styles()) {
    if (style.dialect == &dialect) {
      return style;
    }
  }
  return {};
}

std::string banner(const Dialect& dialect, const ReplStyle& style) {
  const std::string title = style.banner_title.empty()
                                ? fmt::format("{} on polyscript {}", dialect.title, version())
                                : std::string(style.banner_title);
  constexpr std::string_view kHint = "Type 'exit' to exit. Type 'help' to see help.";
  return style.boxed_banner
             ? fmt::format("{0:@<60}\n@ {1:<56} @\n@ {2:<56} @\n{0:@<60}\n", "", title, kHint)
             : fmt::format("{}\n{}\n", title, kHint);
}

// What follows `help`, if the line is that command and not code that uses the name.
std::optional<std::string_view> help_topic(std::string_view command) {
  const std::string_view word = command.substr(0, command.find_first_of(kWhiteSpace));
  const std::string_view topic = trim(command.substr(word.size()));
  const bool is_one_word = topic.find_first_of(kWhiteSpace) == topic.npos;
  return word == "help" && is_one_word ? std::optional(topic) : std::nullopt;
}

class Repl {
 public:
  Repl(const Options& options, const Dialect& dialect)
      : options_(options),
        dialect_(dialect),
        style_(style_of(dialect)),
        session_(options, dialect) {}

  int run() {
    const Outcome start = session_.guard([&] {
      session_.enter();
      session_.open_output();
      session_.language().semantics().start_run();
    });
    if (start.error || start.exited) {
      return session_.conclude(start);
    }
    show(banner(dialect_, style_));
    open_editor();
    while (!status_) {
      take_line();
    }
    const int finish_status = session_.conclude(
        session_.guard([&] { session_.language().semantics().finish_run(nullptr); }));
    return finish_status != 0 ? finish_status : *status_;
  }

 private:
  Host& host() { return session_.engine().host(); }

  // The REPL's own words, which -q leaves out and --output does not take.
  void show(std::string_view text) {
    host().output().flush();
    if (!options_.quiet) {
      write_all(STDOUT_FILENO, text, "standard output");
    }
  }

  void end_output_line() {
    if (!host().output().at_line_start()) {
      host().output().write("\n");
    }
  }

  void open_editor() {
    if (!host().input_is_terminal() || ::isatty(STDOUT_FILENO) == 0) {
      return;
    }
    try {
      editor_.emplace(host().input(), history_file(), [this] { return known_names(); });
    } catch (const std::runtime_error& error) {
      host().write_error(fmt::format("polyscript: no line editing: {}\n", error.what()));
    }
  }

  // Empty under --safe, and where there is no home to keep it in.
  std::string history_file() {
    try {
      return host().storage_path(fmt::format("history/{}", dialect_.name), true);
    } catch (const std::exception&) {
      return "";
    }
  }

  std::vector<std::string> known_names() {
    std::vector<std::string> names = builtin_names(dialect_);
    for (std::string& name : session_.language().front_end().defined_names()) {
      names.push_back(std::move(name));
    }
    for (const auto& external : session_.engine().externals()) {
      names.push_back(external.first);
    }
    names.insert(names.end(), {"help", "exit"});
    return names;
  }

  std::optional<std::string> read_line() {
    std::string prompt = fmt::format("{}> ", dialect_.title);
    if (!entry_.empty()) {
      prompt = std::string(dialect_.title.size(), '.') + "> ";
    } else if (style_.line_feed_before_prompt) {
      show("\n");
    } else if (!options_.quiet) {
      end_output_line();
    }
    if (editor_) {
      return editor_->read_line(options_.quiet ? "" : prompt);
    }
    show(prompt);
    return host().input().read_line();
  }

  void take_line() {
    Watchdog& watchdog = host().watchdog();
    watchdog.clear(Watchdog::kInterrupt);
    std::optional<std::string> line;
    try {
      const Heap::Scope heap(session_.engine().heap());
      line = read_line();
    } catch (const ScriptError&) {
      if ((watchdog.pending() & Watchdog::kInterrupt) == 0) {
        throw;
      }
      entry_.clear();
      show("\n");
      status_ = host().input_is_terminal() ? std::nullopt : std::optional(kInterruptedStatus);
      return;
    }
    if (line) {
      return accept(*line);
    }
    show(editor_ || !style_.line_feed_before_prompt ? "\n" : "");
    if (!entry_.empty()) {
      evaluate(/*may_continue=*/false);
    }
    status_ = status_.value_or(0);
  }

  void accept(std::string_view line) {
    line.remove_suffix(line.ends_with('\r') ? 1 : 0);
    if (entry_.empty()) {
      if (!style_.ignored_at_ends.empty()) {
        line = trim(line, fmt::format("{}{}", kWhiteSpace, style_.ignored_at_ends));
      }
      if (is_blank(line) || obey_command(trim(trim(line), ";"))) {
        return;
      }
      ++entry_count_;
    }
    entry_.append(line).push_back('\n');
    evaluate(!style_.single_line_entries);
  }

  // Not every grammar accepts a program that is only a comment.
  bool is_blank(std::string_view line) const {
    const std::string_view comment = dialect_.syntax->line_comment;
    return trim(line).empty() || (!comment.empty() && trim(line).starts_with(comment));
  }

  // Says whether it was one of the REPL's own commands.
  bool obey_command(std::string_view command) {
    if (command == "exit") {
      status_ = 0;
      return true;
    }
    const std::optional<std::string_view> topic = help_topic(command);
    if (topic) {
      attempt([&] {
        host().output().write(topic->empty() ? help_overview(dialect_, style_.bare_help)
                                             : help_about(dialect_, *topic, style_.bare_help));
      });
    }
    return topic.has_value();
  }

  void evaluate(bool may_continue) {
    Engine& engine = session_.engine();
    std::string text = std::exchange(entry_, "");
    attempt([&] {
      const std::string name = fmt::format("<entry {}>", entry_count_);
      // The editor gives UTF-8, whatever --encoding says of files.
      const Source& source = editor_ ? engine.sources().add(Source(name, text))
                                     : engine.add_source(dialect_, name, text);
      Compiled compiled;
      try {
        compiled = engine.compile(session_.language(), source, Purpose::kInteractive);
      } catch (const ScriptError& error) {
        // A file that the entry imports may also end too soon.
        if (!may_continue || !error.input_ended || engine.sources().find(error.span) != &source) {
          throw;
        }
        entry_ = std::move(text);
        return;
      }
      echo(engine.vm().call(compiled.main));
    });
  }

  void echo(const Value& result) {
    if (result.is(Tag::kNil)) {
      return;
    }
    if (!style_.line_feed_before_prompt) {
      end_output_line();
    }
    host().output().write(session_.language().semantics().display(result) + "\n");
  }

  // Errors end the entry. Only `exit` and a lost output end the sitting.
  void attempt(const std::function<void()>& work) {
    const Outcome outcome = session_.guard(work);
    const bool output_lost = outcome.error && host().output().failed();
    if (outcome.error && !output_lost && host().output_is_terminal()) {
      end_output_line();
    }
    session_.conclude(outcome);
    if (outcome.exited || output_lost) {
      status_ = outcome.status;
    }
  }

  const Options& options_;
  const Dialect& dialect_;
  const ReplStyle style_;
  Session session_;
  std::optional<LineEditor> editor_;
  std::string entry_;  // The lines of an entry that is not yet complete.
  size_t entry_count_ = 0;
  std::optional<int> status_;  // Set when the sitting is over.
};

}  // namespace

int run_repl(const Options& options) {
  if (options.engine.host.background) {
    throw UsageError("--background leaves a REPL nothing to read",
                     "name a script, or '-' to run standard input");
  }
  require_own_options(options, *options.dialect);
  return Repl(options, *options.dialect).run();
}

}  // namespace polyscript::cli
