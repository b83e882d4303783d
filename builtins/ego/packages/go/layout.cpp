#include "builtins/ego/packages/go/layout.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "builtins/ego/packages/go/verbs.h"
#include "core/source/text.h"

namespace polyscript::ego::go {
namespace {

// A spelling comes before those that it begins with.
constexpr std::pair<std::string_view, Element> kSpellings[] = {
    {"2006", Element::kYear},
    {"06", Element::kYearOfCentury},
    {"January", Element::kMonthName},
    {"Jan", Element::kMonthName},
    {"Monday", Element::kWeekdayName},
    {"Mon", Element::kWeekdayName},
    {"15", Element::kHour},
    {"01", Element::kMonth},
    {"1", Element::kMonth},
    {"02", Element::kDay},
    {"_2", Element::kDay},
    {"2", Element::kDay},
    {"002", Element::kDayOfYear},
    {"__2", Element::kDayOfYear},
    {"03", Element::kHourOfTwelve},
    {"3", Element::kHourOfTwelve},
    {"04", Element::kMinute},
    {"4", Element::kMinute},
    {"05", Element::kSecond},
    {"5", Element::kSecond},
    {"PM", Element::kHalfOfDay},
    {"pm", Element::kHalfOfDay},
    {"MST", Element::kZoneName},
    {"-070000", Element::kOffset},
    {"-07:00:00", Element::kOffset},
    {"-0700", Element::kOffset},
    {"-07:00", Element::kOffset},
    {"-07", Element::kOffset},
    {"Z070000", Element::kOffset},
    {"Z07:00:00", Element::kOffset},
    {"Z0700", Element::kOffset},
    {"Z07:00", Element::kOffset},
    {"Z07", Element::kOffset},
};

LayoutPiece element_at_start(std::string_view text) {
  if (text.size() > 1 && (text[0] == '.' || text[0] == ',') && (text[1] == '0' || text[1] == '9')) {
    const size_t end = std::min(text.find_first_not_of(text[1], 1), text.size());
    if (end == text.size() || !is_digit(text[end])) {
      return {"", Element::kFraction, text.substr(0, end)};
    }
  }
  for (const auto& [spelling, element] : kSpellings) {
    if (text[0] == spelling[0] && text.starts_with(spelling)) {
      // "Month" is a word, and "_2006" an underscore and a year.
      const bool word = (spelling == "Jan" || spelling == "Mon") && text.size() > 3 &&
                        text[3] >= 'a' && text[3] <= 'z';
      return word || text.starts_with("_2006") ? LayoutPiece() : LayoutPiece{"", element, spelling};
    }
  }
  return {};
}

void append_padded(std::string& out, int64_t number, int digits) {
  format_integer(out, {.letter = 'd', .precision = digits}, number, true);
}

void append_number(std::string& out, int64_t number, std::string_view spelling) {
  const auto size = static_cast<int>(spelling.size());
  if (spelling[0] == '_') {
    format_integer(out, {.letter = 'd', .width = size}, number, true);
  } else {
    append_padded(out, number, size);
  }
}

void append_name(std::string& out, std::string_view name, std::string_view spelling) {
  out += spelling.size() == 3 ? name.substr(0, 3) : name;
}

void append_fraction(std::string& out, int64_t nanoseconds, std::string_view spelling) {
  std::string digits;
  append_padded(digits, nanoseconds, 9);
  digits.resize(std::min(digits.size(), spelling.size() - 1));
  if (spelling[1] == '9') {
    digits.resize(digits.find_last_not_of('0') + 1);
  }
  if (!digits.empty()) {
    out.append(1, spelling[0]).append(digits);
  }
}

void append_offset(std::string& out, int64_t offset, std::string_view spelling) {
  if (offset == 0 && spelling[0] == 'Z') {
    out += 'Z';
    return;
  }
  const std::string_view colon = spelling.find(':') == std::string_view::npos ? "" : ":";
  out += offset < 0 ? '-' : '+';
  offset = std::abs(offset);
  append_padded(out, offset / 3600, 2);
  if (spelling.size() > 3) {
    append_padded(out += colon, offset / 60 % 60, 2);
  }
  if (spelling.size() > 6) {
    append_padded(out += colon, offset % 60, 2);
  }
}

void append_element(std::string& out, const Civil& civil, const LayoutPiece& piece) {
  const std::string_view spelling = piece.spelling;
  switch (piece.element) {
    case Element::kEnd:
      return;
    case Element::kYear:
      return append_number(out, civil.year, spelling);
    case Element::kYearOfCentury:
      return append_number(out, std::max<int64_t>(civil.year, 0) % 100, spelling);
    case Element::kMonth:
      return append_number(out, civil.month, spelling);
    case Element::kMonthName:
      return append_name(out, kMonthNames[civil.month - 1], spelling);
    case Element::kWeekdayName:
      return append_name(out, kWeekdayNames[civil.weekday], spelling);
    case Element::kDay:
      return append_number(out, civil.day, spelling);
    case Element::kDayOfYear:
      return append_number(out, civil.day_of_year, spelling);
    case Element::kHour:
      return append_number(out, civil.hour, spelling);
    case Element::kHourOfTwelve:
      return append_number(out, (civil.hour + 11) % 12 + 1, spelling);
    case Element::kMinute:
      return append_number(out, civil.minute, spelling);
    case Element::kSecond:
      return append_number(out, civil.second, spelling);
    case Element::kFraction:
      return append_fraction(out, civil.nanosecond, spelling);
    case Element::kHalfOfDay:
      out += civil.hour >= 12 ? spelling : (spelling == "PM" ? "AM" : "am");
      return;
    case Element::kOffset:
      return append_offset(out, civil.offset.seconds, spelling);
    case Element::kZoneName:
      if (civil.offset.abbreviation.empty()) {
        append_offset(out, civil.offset.seconds, "-0700");
      }
      out += civil.offset.abbreviation;
      return;
  }
}

}  // namespace

LayoutPiece take_piece(std::string_view& layout) {
  for (size_t i = 0; i < layout.size(); ++i) {
    LayoutPiece piece = element_at_start(layout.substr(i));
    if (piece.element != Element::kEnd) {
      piece.literal = layout.substr(0, i);
      layout.remove_prefix(i + piece.spelling.size());
      return piece;
    }
  }
  return {std::exchange(layout, {})};
}

std::string format_time(const Time& time, std::string_view layout) {
  const Civil civil = civil_of(time);
  std::string out;
  while (!layout.empty()) {
    const LayoutPiece piece = take_piece(layout);
    append_element(out += piece.literal, civil, piece);
  }
  return out;
}

}  // namespace polyscript::ego::go
