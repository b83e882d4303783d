#include "cli/corpus_report.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

#include "core/source/text.h"

namespace polyscript::cli {
namespace {

constexpr size_t kShownLines = 40;
constexpr size_t kShownLineBytes = 400;
// Lines are matched up only this far past the first difference, which bounds the work.
constexpr size_t kComparedLines = 500;

using Lines = std::vector<std::string_view>;

// Each with its line feed, if it has one.
Lines first_lines(std::string_view text, size_t limit) {
  Lines lines;
  while (!text.empty() && lines.size() < limit) {
    lines.push_back(text.substr(0, std::min(text.find('\n'), text.size()) + 1));
    text.remove_prefix(lines.back().size());
  }
  return lines;
}

// Spells out what a terminal would hide and XML would refuse.
std::string visible(std::string_view text) {
  std::string shown;
  for (size_t offset = 0; offset < text.size();) {
    const size_t start = offset;
    const char32_t character = decode_utf8(text, offset);
    const bool control = character < ' ' || (character >= 0x7F && character < 0xA0);
    const bool unfit = character == kInvalidCharacter || (character | 1) == 0xFFFF;
    for (const char byte : text.substr(start, offset - start)) {
      if (unfit || (control && byte != '\n' && byte != '\t')) {
        shown += byte == '\r' ? "\\r" : fmt::format("\\x{:02x}", static_cast<uint8_t>(byte));
      } else {
        shown += byte;
      }
    }
  }
  return shown;
}

std::string quote_line(char mark, std::string_view line) {
  const bool ended = line.ends_with('\n');
  line.remove_suffix(ended ? 1 : 0);
  return fmt::format("  {} {}{}{}\n", mark, visible(line.substr(0, kShownLineBytes)),
                     line.size() > kShownLineBytes ? "..." : "", ended ? "" : " (no line feed)");
}

// Entry [i][j] is the length of the longest common subsequence of a[i..] and b[j..].
std::vector<std::vector<uint16_t>> common_lengths(const Lines& a, const Lines& b) {
  std::vector lengths(a.size() + 1, std::vector<uint16_t>(b.size() + 1));
  for (size_t i = a.size(); i-- > 0;) {
    for (size_t j = b.size(); j-- > 0;) {
      lengths[i][j] =
          a[i] == b[j] ? lengths[i + 1][j + 1] + 1 : std::max(lengths[i + 1][j], lengths[i][j + 1]);
    }
  }
  return lengths;
}

std::string xml(std::string_view text) {
  std::string escaped;
  for (const char c : visible(text)) {
    const bool special = c == '&' || c == '<' || c == '>' || c == '"';
    escaped += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return escaped;
}

struct Tally {
  size_t passed = 0;
  size_t failed = 0;

  void add(const Verdict& verdict) { ++(verdict.fault.empty() ? passed : failed); }
};

}  // namespace

std::string line_diff(std::string_view expected, std::string_view actual) {
  if (expected == actual) {
    return "";
  }
  const auto differs =
      std::mismatch(expected.begin(), expected.end(), actual.begin(), actual.end());
  const size_t same = expected.substr(0, differs.first - expected.begin()).rfind('\n') + 1;
  const size_t first_line = std::count(expected.begin(), expected.begin() + same, '\n') + 1;
  const Lines wanted = first_lines(expected.substr(same), kComparedLines);
  const Lines got = first_lines(actual.substr(same), kComparedLines);
  const auto common = common_lengths(wanted, got);

  std::string diff = "  standard output (- expected, + actual):\n";
  bool in_change = false;
  for (size_t i = 0, j = 0, shown = 0; i < wanted.size() || j < got.size();) {
    if (i < wanted.size() && j < got.size() && wanted[i] == got[j]) {
      in_change = false;
      ++i;
      ++j;
      continue;
    }
    if (++shown > kShownLines) {
      return diff + "  ...\n";
    }
    if (!std::exchange(in_change, true)) {
      diff += fmt::format("  @ line {}\n", first_line + i);
    }
    const bool missing =
        j == got.size() || (i < wanted.size() && common[i + 1][j] >= common[i][j + 1]);
    diff += missing ? quote_line('-', wanted[i++]) : quote_line('+', got[j++]);
  }
  return diff;
}

std::string quote_errors(std::string_view errors) {
  std::string quoted = errors.empty() ? "" : "  standard error:\n";
  for (const std::string_view line : first_lines(errors, kShownLines)) {
    quoted += quote_line(' ', line);
  }
  return quoted;
}

std::string summary(std::span<const Case> cases, std::span<const Verdict> verdicts) {
  std::map<std::string_view, Tally> rows;
  Tally total;
  for (size_t i = 0; i < cases.size(); ++i) {
    rows[cases[i].dialect->name].add(verdicts[i]);
    total.add(verdicts[i]);
  }
  std::string text = rows.empty() ? "" : "dialect   passed  failed\n";
  for (const auto& [name, tally] : rows) {
    text += fmt::format("{:<8}{:>8}{:>8}\n", name, tally.passed, tally.failed);
  }
  return text + fmt::format("{} passed, {} failed\n", total.passed, total.failed);
}

std::string junit_report(std::span<const Case> cases, std::span<const Verdict> verdicts) {
  Tally total;
  std::string body;
  for (size_t i = 0; i < cases.size(); ++i) {
    const Verdict& verdict = verdicts[i];
    total.add(verdict);
    body += fmt::format(R"(  <testcase classname="{}" name="{}" time="{:.3f}")",
                        xml(cases[i].dialect->name), xml(cases[i].name), verdict.seconds);
    body += verdict.fault.empty()
                ? "/>\n"
                : fmt::format(">\n    <failure message=\"{}\">{}</failure>\n  </testcase>\n",
                              xml(verdict.fault), xml(verdict.details));
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuite name=\"corpus\" tests=\"{}\" failures=\"{}\">\n{}</testsuite>\n",
      cases.size(), total.failed, body);
}

}  // namespace polyscript::cli
