// Instants, time zones, and the proleptic Gregorian calendar between them.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace polyscript::ego::go {

constexpr int64_t kSecondsPerDay = 86400;

constexpr std::array<std::string_view, 12> kMonthNames = {
    "January", "February", "March",     "April",   "May",      "June",
    "July",    "August",   "September", "October", "November", "December"};
constexpr std::array<std::string_view, 7> kWeekdayNames = {
    "Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"};

struct Offset {
  int seconds = 0;  // East of UTC.
  std::string abbreviation;
};

class Zone {
 public:
  explicit Zone(std::string name) : name_(std::move(name)) {}
  virtual ~Zone() = default;

  const std::string& name() const { return name_; }
  virtual Offset offset_at(int64_t unix_seconds) const = 0;

 private:
  std::string name_;
};

// Null is UTC.
using ZonePointer = std::shared_ptr<const Zone>;

ZonePointer fixed_zone(std::string name, int offset_seconds);
ZonePointer local_zone();

// What a calendar and a clock show. Given to time_of, fields may be outside their usual ranges.
struct Civil {
  int64_t year = 1;
  int64_t month = 1;
  int64_t day = 1;
  int64_t hour = 0;
  int64_t minute = 0;
  int64_t second = 0;
  int64_t nanosecond = 0;
  // The rest is only filled in by civil_of.
  int64_t weekday = 0;  // Sunday is 0.
  int64_t day_of_year = 1;
  Offset offset;
};

struct Time {
  static constexpr int64_t kYearOne = -62'135'596'800;

  int64_t seconds = kYearOne;  // Since 1970.
  int64_t nanoseconds = 0;     // Within the second.
  ZonePointer zone;

  __int128_t since_1970() const { return __int128_t{seconds} * 1'000'000'000 + nanoseconds; }
};

// Both throw a ScriptError for a time more than some billions of years away.
Time time_at(__int128_t nanoseconds_since_1970, ZonePointer zone);
Time time_of(const Civil& civil, ZonePointer zone);

Civil civil_of(const Time& time);
Time now();

// `month` is from 1 to 12.
int64_t days_since_1970(int64_t year, int64_t month, int64_t day);
int64_t days_in_month(int64_t year, int64_t month);

// Rounds down; `divisor` is positive.
template <typename Integer>
constexpr Integer floor_divide(Integer number, int64_t divisor) {
  return number / divisor - (number % divisor < 0 ? 1 : 0);
}

}  // namespace polyscript::ego::go
