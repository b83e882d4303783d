#include "builtins/edify/phone/range_set.h"

#include <fmt/core.h>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/words.h"

namespace polyscript::phone {

RangeSet RangeSet::parse(std::string_view text) {
  const auto malformed = [&](const std::string& why) {
    return Failure(fmt::format("the range set {} is malformed: {}", in_quotes(text), why));
  };
  std::vector<uint64_t> numbers;
  for (const std::string_view field : split(text, ',')) {
    try {
      numbers.push_back(count_from(field, "a value"));
    } catch (const Failure& failure) {
      throw malformed(failure.what());
    }
  }
  if (numbers[0] != numbers.size() - 1) {
    throw malformed(
        fmt::format("it announces {} values and has {}", numbers[0], numbers.size() - 1));
  }
  if (numbers[0] == 0 || numbers[0] % 2 != 0) {
    throw malformed("it needs one or more pairs of a start and an end");
  }
  RangeSet set;
  for (size_t index = 1; index < numbers.size(); index += 2) {
    const Range range{numbers[index], numbers[index + 1]};
    if (range.end <= range.start) {
      throw malformed(fmt::format("the end {} is not above the start {}", range.end, range.start));
    }
    set.blocks += range.end - range.start;
    if (range.end > kMaxPartitionBlocks || set.blocks > kMaxPartitionBlocks) {
      throw Failure(fmt::format("the range set {} is too large: a partition holds at most {}",
                                in_quotes(text), in_units(kMaxPartitionBytes)));
    }
    set.ranges.push_back(range);
  }
  return set;
}

}  // namespace polyscript::phone
