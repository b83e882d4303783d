// Runs the examples in the README and the manual. docs/testing.md has the conventions.
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <span>

#include "cli/dialects.h"
#include "core/engine/engine.h"
#include "core/source/text.h"
#include "tests/support/scratch.h"

namespace polyscript {
namespace {

namespace fs = std::filesystem;
using Lines = std::vector<std::string>;

Lines split_lines(std::string_view text) {
  Lines lines;
  while (!text.empty()) {
    const std::string& line = lines.emplace_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return lines;
}

struct Block {
  size_t line = 0;
  std::string tag;
  std::string file;
  bool fragment = false;
  std::string text;
};

std::vector<Block> fenced_blocks(std::string_view page) {
  std::vector<Block> blocks;
  std::string fence;  // With its indentation; empty outside a block.
  size_t number = 0;
  for (const std::string& line : split_lines(page)) {
    ++number;
    if (!fence.empty() && line == fence) {
      fence.clear();
    } else if (!fence.empty()) {
      blocks.back().text += line.substr(std::min(fence.find('`'), line.size())) + "\n";
    } else if (trim_start(line).starts_with("```")) {
      fence = line.substr(0, line.find_first_not_of(" `"));
      Block& block = blocks.emplace_back(Block{.line = number});
      for_each_word(std::string_view(line).substr(fence.size()), [&](std::string_view word) {
        block.tag = block.tag.empty() ? word : block.tag;
        block.file = word.starts_with("file=") ? word.substr(5) : block.file;
        block.fragment = block.fragment || word == "fragment";
      });
    }
  }
  return blocks;
}

Lines without_trailing_blanks(std::string_view text) {
  Lines lines = split_lines(text.substr(0, text.find_last_not_of(kWhiteSpace) + 1));
  for (std::string& line : lines) {
    line.erase(line.find_last_not_of(kWhiteSpace) + 1);
  }
  return lines;
}

bool lines_match(std::span<const std::string> shown, std::span<const std::string> actual) {
  if (shown.empty()) {
    return actual.empty();
  }
  if (!actual.empty() && shown[0] == actual[0] &&
      lines_match(shown.subspan(1), actual.subspan(1))) {
    return true;
  }
  return shown[0] == "..." && (lines_match(shown.subspan(1), actual) ||
                               (!actual.empty() && lines_match(shown, actual.subspan(1))));
}

// Runs the blocks of one page in one folder, and collects what is not as the page says.
class PageRun {
 public:
  PageRun(std::string name, std::string_view page) : name_(std::move(name)) {
    fs::create_directory(scratch_.path("build"));
    fs::create_symlink(test::build_path("polyscript"), scratch_.path("build/polyscript"));
    fs::create_directory(scratch_.path("corpus"));
    fs::copy(test::source_path("corpus/examples"), scratch_.path("corpus/examples"),
             fs::copy_options::recursive);
    const std::vector<Block> blocks = fenced_blocks(page);
    for (size_t i = 0; i < blocks.size(); ++i) {
      const Block& block = blocks[i];
      if (!block.file.empty()) {
        scratch_.write(block.file, block.text);
      }
      if (const Dialect* dialect = dialect_named(all_dialects(), block.tag)) {
        const bool shows_output = i + 1 < blocks.size() && blocks[i + 1].tag == "output";
        try_program(*dialect, block, shows_output ? &blocks[++i] : nullptr);
      } else if (block.tag == "console") {
        try_commands(block);
      } else if (block.tag == "output") {
        complain(block, "no program comes before this output");
      }
    }
  }

  const std::string& faults() const { return faults_; }

 private:
  void complain(const Block& block, std::string_view what) {
    faults_ += fmt::format("{}:{}: {}\n", name_, block.line, what);
  }

  void compare(const Block& block, std::string_view subject, std::string_view shown,
               std::string_view actual) {
    if (!lines_match(without_trailing_blanks(shown), without_trailing_blanks(actual))) {
      complain(block, fmt::format("{} prints\n{}\ninstead of\n{}", subject, actual, shown));
    }
  }

  void try_program(const Dialect& dialect, const Block& block, const Block* output) {
    if (output == nullptr && (block.fragment || !block.file.empty())) {
      return;
    }
    const std::string file =
        block.file.empty() ? fmt::format("example.{}", dialect.name) : block.file;
    scratch_.write(file, block.text);
    Lines arguments{"--lang", block.tag, file};
    if (output == nullptr) {
      arguments.emplace_back("--check");
    }
    const ProcessResult result = scratch_.polyscript(arguments);
    if (result.status != 0) {
      complain(block, fmt::format("the program fails\n{}", result.errors));
    } else if (output != nullptr) {
      compare(block, "the program", output->text, result.output);
    }
  }

  void try_commands(const Block& block) {
    const Lines lines = split_lines(block.text);
    for (size_t i = 0; i < lines.size();) {
      if (!lines[i].starts_with("$ ")) {
        return complain(block, "a console block must start with a command");
      }
      std::string command = lines[i++].substr(2);
      while (command.ends_with('\\') && i < lines.size()) {
        command += "\n" + lines[i++];
      }
      std::string shown;
      while (i < lines.size() && !lines[i].starts_with("$ ")) {
        shown += lines[i++] + "\n";
      }
      const std::string script = "PATH=$PWD/build:$PATH; exec 2>&1; " + command;
      compare(block, command, shown, scratch_.run({"sh", "-c", script}).output);
    }
  }

  std::string name_;
  test::Scratch scratch_;
  std::string faults_;
};

Lines page_names() {
  Lines names{"README.md"};
  for (const auto& entry : fs::recursive_directory_iterator(test::source_path("docs"))) {
    if (entry.path().extension() == ".md") {
      names.push_back(entry.path().lexically_relative(test::source_path("")));
    }
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::string test_name(const testing::TestParamInfo<std::string>& page) {
  std::string name = page.param;
  std::replace_if(
      name.begin(), name.end(), [](char c) { return !is_ascii_letter(c) && !is_digit(c); }, '_');
  return name;
}

class Page : public testing::TestWithParam<std::string> {
 protected:
  static std::string text() { return read_file(test::source_path(GetParam())); }
};

TEST_P(Page, ExamplesDoWhatItShows) {
  const PageRun run(GetParam(), text());
  EXPECT_TRUE(run.faults().empty()) << run.faults();
}

TEST_P(Page, LinksToOtherPagesLeadSomewhere) {
  const std::string page = text();
  for (size_t at = page.find("]("); at != page.npos; at = page.find("](", at + 1)) {
    const std::string target = page.substr(at + 2, page.find_first_of(")#", at) - at - 2);
    if (target.ends_with(".md") && target.find("://") == target.npos) {
      const std::string path = join_path(folder_of(test::source_path(GetParam())), target);
      EXPECT_EQ(file_kind(path), FileKind::kFile) << target;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Docs, Page, testing::ValuesIn(page_names()), test_name);

TEST(PageRun, NoticesEachKindOfUntrueExample) {
  for (const char* page : {"```ega\nprintln(1)\n```\n```output\n2\n```\n",
                           "```ega\nprintln(1) /(1, 0)\n```\n```output\n1\n```\n",
                           "- item\n  ```ega\n  println(\n  ```\n", "```output\n1\n```\n",
                           "```console\n$ echo a; echo b\n...\na\n```\n"}) {
    EXPECT_NE(PageRun("page.md", page).faults(), "") << page;
  }
}

}  // namespace
}  // namespace polyscript
