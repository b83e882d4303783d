// "Did you mean": the known name closest to a misspelt one.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace polyscript {

class Suggestion {
 public:
  explicit Suggestion(std::string_view misspelt);

  // Of equally close names the first wins.
  void consider(std::string_view name);

  // "did you mean 'x'?", or "" if nothing was close.
  std::string note() const;

 private:
  std::string misspelt_;
  std::string best_;
  size_t distance_to_beat_;
};

}  // namespace polyscript
