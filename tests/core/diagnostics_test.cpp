#include <gtest/gtest.h>

#include "core/source/diagnostic.h"
#include "core/source/suggestion.h"

namespace polyscript {
namespace {

// The diagnostic for an error at the first occurrence of `culprit`.
Diagnostic at(const std::string& text, std::string_view culprit) {
  SourceMap sources;
  sources.add({"other", "text"});
  const Source& source = sources.add({"file", text});
  const size_t offset = text.find(culprit);
  return diagnose(sources, ScriptError("wrong", source.span(offset, offset + culprit.size())));
}

TEST(Diagnostics, ShowPositionLineCaretAndNotes) {
  Diagnostic diagnostic = at("a\r\nb\r    print(lenght(a))\n", "lenght");
  diagnostic.notes = {"did you mean 'length'?"};
  diagnostic.calls = {{"f", {"file", 9, 1}, 3}};
  EXPECT_EQ(render(diagnostic, false),
            "file:3:11: error: wrong\n"
            "    3 |     print(lenght(a))\n"
            "      |           ^~~~~~\n"
            "note: did you mean 'length'?\n"
            "note: in 'f', called from file:9:1 (3 times)\n");
  EXPECT_NE(render(diagnostic, true).find("\x1b["), std::string::npos);
}

TEST(Diagnostics, CaretAllowsForTabsAndWideCharacters) {
  const Diagnostic diagnostic = at("\t\"日本é\" oops", "oops");
  EXPECT_EQ(diagnostic.location.column, 8U);
  EXPECT_EQ(diagnostic.marker, "\t        ^~~~");
}

TEST(Diagnostics, ExcerptIsShortAndHoldsNoControlCharacters) {
  const Diagnostic diagnostic =
      at(std::string(5000, 'a') + "\x1b[2J oops" + std::string(5000, 'b'), "oops");
  EXPECT_LT(diagnostic.excerpt.size(), 220U);
  EXPECT_NE(diagnostic.excerpt.find("\uFFFD[2J oops"), std::string::npos);
}

TEST(Diagnostics, LongChainOfCallsKeepsItsEnds) {
  ScriptError error("deep");
  for (int i = 0; i < 100; ++i) {
    error.calls.push_back({std::to_string(i)});
  }
  const Diagnostic diagnostic = diagnose(SourceMap(), error);
  ASSERT_EQ(diagnostic.calls.size(), 16U);
  EXPECT_EQ(diagnostic.calls.front().function, "0");
  EXPECT_EQ(diagnostic.calls.back().function, "99");
  EXPECT_EQ(diagnostic.notes.at(0), "84 calls in the middle of the chain not shown");
}

TEST(Suggestions, OfferOnlyWhatIsClose) {
  const auto suggested = [](std::string_view misspelt) {
    Suggestion suggestion(misspelt);
    for (const char* name : {"length", "print", "println", "x"}) {
      suggestion.consider(name);
    }
    return suggestion.note();
  };
  EXPECT_EQ(suggested("lenght"), "did you mean 'length'?");
  EXPECT_EQ(suggested("PRINTLN"), "did you mean 'println'?");
  EXPECT_EQ(suggested("y"), "");
  EXPECT_EQ(suggested("banana"), "");
}

}  // namespace
}  // namespace polyscript
