#include <algorithm>
#include <optional>

#include "cli/dialects.h"
#include "core/engine/engine.h"
#include "tests/fuzz/targets/targets.h"

namespace polyscript::fuzz {
namespace {

constexpr double kSeconds = 0.04;
constexpr size_t kMemoryBytes = size_t{8} << 20;
constexpr size_t kKeptOutputBytes = size_t{16} << 10;

// A script that mentions one of these may rightly differ from run to run.
constexpr std::string_view kUnsteadyWords = "rand time uuid util go %p";

// LeakSanitizer cannot see into the heap's slabs. This is kept by the host's output, which an
// engine destroys after everything that holds values and before the heap.
class LeakProbe {
 public:
  LeakProbe(Heap& heap, size_t& leaked) : heap_(heap), leaked_(leaked) {}
  ~LeakProbe() {
    heap_.collect_cycles();
    leaked_ = heap_.container_count();
  }

 private:
  Heap& heap_;
  size_t& leaked_;
};

// What a user would see. Nothing if the script did not compile or met a limit, since how far it
// gets within one depends on the optimiser.
std::optional<std::string> run(const Dialect& dialect, std::string_view text, bool optimise) {
  std::string seen;
  const Sink keep = [&](std::string_view piece) {
    seen += piece.substr(0, kKeptOutputBytes - std::min(kKeptOutputBytes, seen.size()));
  };
  bool started = false;
  size_t leaked = 0;
  Outcome outcome;
  {
    Engine engine(
        {.dialects = all_dialects(),
         .host = {.output = keep,
                  .errors = keep,
                  .input = [input = std::string(
                                "12\nsome text\n")]() mutable { return std::exchange(input, ""); },
                  .safe = true},
         .optimise = optimise,
         .time_limit_seconds = kSeconds,
         .memory_limit_bytes = kMemoryBytes});
    engine.host().redirect_output(
        [keep, probe = std::make_shared<LeakProbe>(engine.heap(), leaked)](std::string_view piece) {
          keep(piece);
        });
    outcome = engine.guard(dialect, [&] {
      engine.run(engine.language(dialect), engine.add_source(dialect, "input", std::string(text)),
                 [&] { started = true; });
    });
  }
  if (leaked > 0) {
    throw Finding(fmt::format("{} containers outlived their engine", leaked));
  }
  if (outcome.error) {
    const std::string& message = outcome.error->message;
    keep(render(*outcome.error, /*colour=*/false));
    // The standard library's exceptions name the function that threw them.
    for_each_word("basic_string vector:: map:: bad_ std::", [&](std::string_view word) {
      if (message.starts_with(word) && text.find(word) == std::string_view::npos) {
        throw Finding("a C++ exception reached the user: " + message);
      }
    });
    if (message.find("limit of") != std::string::npos ||
        message.find("deep") != std::string::npos) {
      return std::nullopt;
    }
  }
  return started ? std::optional(fmt::format("{}\nstatus {}", seen, outcome.status)) : std::nullopt;
}

bool is_steady(std::string_view text) {
  const std::string folded = ascii_lower(text);
  bool steady = true;
  for_each_word(kUnsteadyWords,
                [&](std::string_view word) { steady &= folded.find(word) == std::string::npos; });
  return steady;
}

}  // namespace

void try_script(const Dialect& dialect, std::string_view text) {
  const std::optional<std::string> optimised = run(dialect, text, true);
  if (!optimised || !is_steady(text)) {
    return;
  }
  const std::optional<std::string> plain = run(dialect, text, false);
  if (plain && *plain != *optimised) {
    throw Finding(fmt::format("-O1 gives\n{}\nbut -O0 gives\n{}", *optimised, *plain));
  }
}

void try_input(std::string_view target, std::string_view input) {
  if (const Dialect* dialect = dialect_named(all_dialects(), target)) {
    try_script(*dialect, input);
  } else if (target == "res") {
    try_res(input);
  } else if (target == "pe") {
    try_pe(input);
  } else if (target == "transfer-list") {
    try_transfer_list(input);
  } else if (target == "patch") {
    try_patch(input);
  } else {
    throw std::invalid_argument(fmt::format("there is no fuzz target '{}'", target));
  }
}

}  // namespace polyscript::fuzz
