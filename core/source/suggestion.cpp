#include "core/source/suggestion.h"

#include <algorithm>
#include <array>

#include "core/source/text.h"

namespace polyscript {
namespace {

constexpr size_t kLongestName = 63;

// Insertions, deletions, changes and swaps of neighbours count one each; letter case is free.
size_t edit_distance(std::string_view a, std::string_view b) {
  std::array<std::array<size_t, kLongestName + 1>, 3> rows{};
  for (size_t i = 0; i <= a.size(); ++i) {
    auto& row = rows[i % 3];
    const auto& above = rows[(i + 2) % 3];
    for (size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        row[j] = i + j;
        continue;
      }
      const size_t change = ascii_lower(a[i - 1]) == ascii_lower(b[j - 1]) ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], rows[(i + 1) % 3][j - 2] + 1);
      }
    }
  }
  return rows[a.size() % 3][b.size()];
}

}  // namespace

Suggestion::Suggestion(std::string_view misspelt)
    : misspelt_(misspelt), distance_to_beat_(std::min<size_t>(misspelt.size() / 3, 3) + 1) {}

void Suggestion::consider(std::string_view name) {
  const auto [shorter, longer] = std::minmax({name.size(), misspelt_.size()});
  if (longer > kLongestName || longer - shorter >= distance_to_beat_ || name == misspelt_) {
    return;
  }
  if (const size_t distance = edit_distance(misspelt_, name); distance < distance_to_beat_) {
    distance_to_beat_ = distance;
    best_ = name;
  }
}

std::string Suggestion::note() const {
  return best_.empty() ? "" : "did you mean '" + best_ + "'?";
}

}  // namespace polyscript
