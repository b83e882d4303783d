#include <algorithm>
#include <optional>
#include <span>

#include "builtins/ego/packages/go/layout.h"
#include "builtins/ego/packages/go/numbers.h"
#include "builtins/ego/packages/go/quote.h"
#include "core/source/error.h"
#include "core/source/text.h"

namespace polyscript::ego::go {
namespace {

constexpr int64_t kAbsent = -1;

class TimeParser {
 public:
  TimeParser(std::string_view layout, std::string_view text)
      : layout_(layout), text_(text), layout_left_(layout), rest_(text) {}

  Time parse(const ZonePointer& zone, const ZonePointer& local) {
    while (!layout_left_.empty()) {
      const LayoutPiece piece = take_piece(layout_left_);
      expect(piece.literal);
      read_literal(piece.literal);
      expect(piece.spelling);
      read_element(piece);
    }
    if (!rest_.empty()) {
      refuse("extra text: " + quoted(rest_));
    }
    settle_date();
    if (afternoon_.has_value() && civil_.hour <= 12) {
      civil_.hour = civil_.hour % 12 + (*afternoon_ ? 12 : 0);
    }
    return place(zone, local);
  }

 private:
  void expect(std::string_view spelling) {
    expected_ = spelling;
    found_ = rest_;
  }

  void require(bool matches) const {
    if (!matches) {
      fail("parsing time {} as {}: cannot parse {} as {}", quoted(text_), quoted(layout_),
           quoted(found_), quoted(expected_));
    }
  }

  [[noreturn]] void refuse(const std::string& reason) const {
    fail("parsing time {}: {}", quoted(text_), reason);
  }

  int64_t within(int64_t number, int64_t least, int64_t most, const char* what) const {
    if (number < least || number > most) {
      refuse(std::string(what) + " out of range");
    }
    return number;
  }

  bool skip(std::string_view wanted) {
    const bool there = rest_.starts_with(wanted);
    rest_.remove_prefix(there ? wanted.size() : 0);
    return there;
  }

  // A run of spaces matches any other.
  void read_literal(std::string_view literal) {
    while (!literal.empty()) {
      found_ = rest_;
      if (literal[0] == ' ') {
        require(rest_.empty() || rest_[0] == ' ');
        literal = trim_start(literal, " ");
        rest_ = trim_start(rest_, " ");
      } else {
        require(skip(literal.substr(0, 1)));
        literal.remove_prefix(1);
      }
    }
  }

  size_t count_digits(size_t from = 0) const {
    return std::min(rest_.find_first_not_of("0123456789", from), rest_.size()) - from;
  }

  int64_t read_digits(size_t least, size_t most) {
    const size_t count = std::min(count_digits(), most);
    require(count >= least);
    const int64_t number = parse_int(rest_.substr(0, count)).value;
    rest_.remove_prefix(count);
    return number;
  }

  int64_t read_number(std::string_view spelling) {
    for (size_t i = 0; spelling[i] == '_'; ++i) {
      skip(" ");
    }
    return read_digits(spelling[0] == '0' ? spelling.size() : 1,
                       std::max<size_t>(spelling.size(), 2));
  }

  int64_t read_name(std::span<const std::string_view> names, std::string_view spelling) {
    const auto matches = [&](std::string_view name) {
      name = spelling.size() == 3 ? name.substr(0, 3) : name;
      return equal_ignoring_case(name, rest_.substr(0, name.size())) &&
             skip(rest_.substr(0, name.size()));
    };
    const auto found = std::find_if(names.begin(), names.end(), matches);
    require(found != names.end());
    return found - names.begin();
  }

  bool at_fraction() const {
    return rest_.size() > 1 && (rest_[0] == '.' || rest_[0] == ',') && is_digit(rest_[1]);
  }

  void read_fraction(size_t digits) {
    std::string nanoseconds(rest_.substr(1, std::min<size_t>(digits, 9)));
    nanoseconds.resize(9, '0');
    civil_.nanosecond = parse_int(nanoseconds).value;
    rest_.remove_prefix(1 + digits);
  }

  void read_offset(std::string_view spelling) {
    if (spelling[0] == 'Z' && skip("Z")) {
      abbreviation_ = "UTC";
      return;
    }
    const bool negative = skip("-");
    require(negative || skip("+"));
    const std::string_view colon = spelling.find(':') == std::string_view::npos ? "" : ":";
    int64_t seconds = 3600 * within(read_digits(2, 2), 0, 24, "time zone offset hour");
    if (spelling.size() > 3) {
      require(skip(colon));
      seconds += 60 * within(read_digits(2, 2), 0, 60, "time zone offset minute");
    }
    if (spelling.size() > 6) {
      require(skip(colon));
      seconds += within(read_digits(2, 2), 0, 60, "time zone offset second");
    }
    offset_ = static_cast<int>(negative ? -seconds : seconds);
  }

  // "CET", "AEST", "GMT+2" or "-03".
  void read_zone_name() {
    size_t size = std::min(rest_.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ"), rest_.size());
    const std::string_view letters = rest_.substr(0, size);
    if ((size == 0 || letters == "GMT") && rest_.find_first_of("+-") == size) {
      size += 1 + count_digits(size + 1);
      require(size >= 3);
    } else {
      require(size == 3 || letters == "WITA" || (size > 3 && size < 6 && letters.back() == 'T'));
    }
    abbreviation_ = rest_.substr(0, size);
    rest_.remove_prefix(size);
  }

  void read_element(const LayoutPiece& piece) {
    const std::string_view spelling = piece.spelling;
    switch (piece.element) {
      case Element::kEnd:
        break;
      case Element::kYear:
        civil_.year = read_digits(4, 4);
        break;
      case Element::kYearOfCentury:
        civil_.year = read_digits(2, 2);
        civil_.year += civil_.year >= 69 ? 1900 : 2000;
        break;
      case Element::kMonth:
        civil_.month = within(read_number(spelling), 1, 12, "month");
        break;
      case Element::kMonthName:
        civil_.month = read_name(kMonthNames, spelling) + 1;
        break;
      case Element::kWeekdayName:
        read_name(kWeekdayNames, spelling);
        break;
      case Element::kDay:
        civil_.day = read_number(spelling);
        break;
      case Element::kDayOfYear:
        day_of_year_ = read_number(spelling);
        break;
      case Element::kHour:
        civil_.hour = within(read_number(spelling), 0, 23, "hour");
        break;
      case Element::kHourOfTwelve:
        civil_.hour = within(read_number(spelling), 0, 12, "hour");
        break;
      case Element::kMinute:
        civil_.minute = within(read_number(spelling), 0, 59, "minute");
        break;
      case Element::kSecond:
        civil_.second = within(read_number(spelling), 0, 59, "second");
        // A fraction is accepted even where the layout shows none.
        if (auto ahead = layout_left_;
            at_fraction() && take_piece(ahead).element != Element::kFraction) {
          read_fraction(count_digits(1));
        }
        break;
      case Element::kFraction:
        if (spelling[1] == '0') {
          require(at_fraction() && count_digits(1) >= spelling.size() - 1);
          read_fraction(spelling.size() - 1);
        } else if (at_fraction()) {
          read_fraction(count_digits(1));
        }
        break;
      case Element::kHalfOfDay:
        afternoon_ = skip(spelling);
        require(*afternoon_ || skip(spelling == "PM" ? "AM" : "am"));
        break;
      case Element::kOffset:
        read_offset(spelling);
        break;
      case Element::kZoneName:
        read_zone_name();
        break;
    }
  }

  void settle_date() {
    if (day_of_year_ != kAbsent) {
      within(day_of_year_, 1, 337 + days_in_month(civil_.year, 2), "day-of-year");
      const Civil date = civil_of(time_of({.year = civil_.year, .day = day_of_year_}, nullptr));
      if (civil_.month != kAbsent && civil_.month != date.month) {
        refuse("day-of-year does not match month");
      }
      if (civil_.day != kAbsent && civil_.day != date.day) {
        refuse("day-of-year does not match day");
      }
      civil_.month = date.month;
      civil_.day = date.day;
    }
    civil_.month = civil_.month == kAbsent ? 1 : civil_.month;
    civil_.day = civil_.day == kAbsent ? 1 : civil_.day;
    within(civil_.day, 1, days_in_month(civil_.year, civil_.month), "day");
  }

  Time place(const ZonePointer& zone, const ZonePointer& local) const {
    if (!offset_.has_value() && abbreviation_.empty()) {
      return time_of(civil_, zone);
    }
    Time time = time_of(civil_, nullptr);
    if (abbreviation_ == "UTC") {
      return time;
    }
    time.seconds -= offset_.value_or(0);
    Time in_local = offset_.has_value() ? time : time_of(civil_, local);
    in_local.zone = local;
    const Offset known = civil_of(in_local).offset;
    if (known.seconds == offset_.value_or(known.seconds) &&
        (abbreviation_.empty() || abbreviation_ == known.abbreviation)) {
      return in_local;
    }
    // An abbreviation that is not the local one says nothing about the offset, unless "GMT+2".
    const int64_t hours =
        abbreviation_.starts_with("GMT") ? parse_int(abbreviation_.substr(3), 10, 8).value : 0;
    time.zone =
        fixed_zone(std::string(abbreviation_), offset_.value_or(static_cast<int>(3600 * hours)));
    return time;
  }

  std::string_view layout_;
  std::string_view text_;
  std::string_view layout_left_;
  std::string_view rest_;
  // For the error: the piece of the layout being matched, and the text from there on.
  std::string_view expected_;
  std::string_view found_;

  Civil civil_{.year = 0, .month = kAbsent, .day = kAbsent};
  int64_t day_of_year_ = kAbsent;
  std::optional<bool> afternoon_;
  std::optional<int> offset_;
  std::string_view abbreviation_;
};

}  // namespace

Time parse_time(std::string_view layout, std::string_view text, const ZonePointer& zone,
                const ZonePointer& local) {
  return TimeParser(layout, text).parse(zone, local);
}

}  // namespace polyscript::ego::go
