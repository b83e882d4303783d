// Go's time layouts, which show how to write a time by writing Mon Jan 2 15:04:05 MST 2006.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "builtins/ego/packages/go/calendar.h"

namespace polyscript::ego::go {

constexpr std::string_view kDefaultLayout = "2006-01-02 15:04:05.999999999 -0700 MST";
constexpr std::string_view kRfc3339Nano = "2006-01-02T15:04:05.999999999Z07:00";

std::string format_time(const Time& time, std::string_view layout);

// `zone` applies if the text names none; `local` is recognised when the text's offset or
// abbreviation is its own. Throws a ScriptError in Go's words.
Time parse_time(std::string_view layout, std::string_view text, const ZonePointer& zone,
                const ZonePointer& local);

// The rest is shared by those two.
enum class Element : uint8_t {
  kEnd,
  kYear,
  kYearOfCentury,
  kMonth,
  kMonthName,
  kWeekdayName,
  kDay,
  kDayOfYear,
  kHour,
  kHourOfTwelve,
  kMinute,
  kSecond,
  kFraction,
  kHalfOfDay,
  kOffset,
  kZoneName,
};

struct LayoutPiece {
  std::string_view literal;  // The text before the element.
  Element element = Element::kEnd;
  std::string_view spelling;  // Tells its padding, length and punctuation.
};

// Removes the next piece from `layout`.
LayoutPiece take_piece(std::string_view& layout);

}  // namespace polyscript::ego::go
