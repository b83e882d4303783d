// Compiled once for all our sources: parsing these would otherwise take most of a build.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <charconv>
#include <cmath>
#include <cstring>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <memory_resource>
#include <optional>
#include <set>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <typeindex>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

// Using a template here instantiates it once, and not again in every file.
namespace polyscript::precompiled {
inline void instantiate(std::vector<std::string>& words, std::optional<std::string>& word) {
  words.push_back(*word + "" + std::to_string(words.size()));
  words.emplace_back(fmt::format("{} {} {}", *word, std::string_view(*word), words.size()));
  words = std::vector<std::string>(words);
}
}  // namespace polyscript::precompiled
