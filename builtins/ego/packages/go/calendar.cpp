#include "builtins/ego/packages/go/calendar.h"

#include <algorithm>
#include <ctime>

#include "builtins/ego/packages/go/duration.h"
#include "core/source/error.h"

namespace polyscript::ego::go {
namespace {

// Keeps all calendar arithmetic far from overflow.
constexpr int64_t kMaxSeconds = int64_t{1} << 58;
constexpr int64_t kDaysPer400Years = 146'097;

class FixedZone final : public Zone {
 public:
  FixedZone(std::string name, int seconds) : Zone(std::move(name)), seconds_(seconds) {}
  Offset offset_at(int64_t /*unix_seconds*/) const override { return {seconds_, name()}; }

 private:
  int seconds_;
};

class LocalZone final : public Zone {
 public:
  LocalZone() : Zone("Local") {}
  Offset offset_at(int64_t unix_seconds) const override {
    const std::time_t instant = unix_seconds;
    std::tm fields{};
    if (::localtime_r(&instant, &fields) == nullptr) {
      return {0, "UTC"};
    }
    return {static_cast<int>(fields.tm_gmtoff), fields.tm_zone};
  }
};

int64_t checked(__int128_t number, int64_t limit) {
  if (number > limit || number < -limit) {
    fail("this time is too far from the present");
  }
  return static_cast<int64_t>(number);
}

bool is_leap_year(int64_t year) { return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0); }

}  // namespace

ZonePointer fixed_zone(std::string name, int offset_seconds) {
  return std::make_shared<FixedZone>(std::move(name), offset_seconds);
}

ZonePointer local_zone() {
  static const ZonePointer zone = std::make_shared<LocalZone>();
  return zone;
}

int64_t days_in_month(int64_t year, int64_t month) {
  constexpr std::array<int, 12> kDays = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  return month == 2 && is_leap_year(year) ? 29 : kDays[month - 1];
}

int64_t days_since_1970(int64_t year, int64_t month, int64_t day) {
  const int64_t past = year - 1;
  int64_t days = Time::kYearOne / kSecondsPerDay + 365 * past + floor_divide(past, 4) -
                 floor_divide(past, 100) + floor_divide(past, 400);
  for (int64_t earlier = 1; earlier < month; ++earlier) {
    days += days_in_month(year, earlier);
  }
  return days + day - 1;
}

Time time_at(__int128_t nanoseconds_since_1970, ZonePointer zone) {
  const __int128_t seconds = floor_divide(nanoseconds_since_1970, kSecond);
  return {checked(seconds, kMaxSeconds),
          static_cast<int64_t>(nanoseconds_since_1970 - seconds * kSecond), std::move(zone)};
}

Time time_of(const Civil& civil, ZonePointer zone) {
  using Wide = __int128_t;
  const int64_t months = checked(Wide{civil.year} * 12 + civil.month - 1, int64_t{1} << 40);
  const int64_t year = floor_divide(months, 12);
  const Wide days = Wide{days_since_1970(year, months - 12 * year + 1, 1)} + civil.day - 1;
  const Wide seconds = ((days * 24 + civil.hour) * 60 + civil.minute) * 60 + civil.second;
  Time time = time_at(seconds * kSecond + civil.nanosecond, std::move(zone));
  if (time.zone != nullptr) {
    // Near a change of offset the first guess may lie on its wrong side.
    const int guess = time.zone->offset_at(time.seconds).seconds;
    time.seconds -= time.zone->offset_at(time.seconds - guess).seconds;
  }
  return time;
}

Civil civil_of(const Time& time) {
  Civil civil;
  civil.offset = time.zone == nullptr ? Offset{0, "UTC"} : time.zone->offset_at(time.seconds);
  const int64_t seconds = time.seconds + civil.offset.seconds;
  const int64_t days = floor_divide(seconds, kSecondsPerDay);
  const int64_t clock = seconds - days * kSecondsPerDay;
  // The estimate is never below the true year.
  civil.year = 1971 + floor_divide(days * 400, kDaysPer400Years);
  while (days_since_1970(civil.year, 1, 1) > days) {
    --civil.year;
  }
  civil.day_of_year = days - days_since_1970(civil.year, 1, 1) + 1;
  for (civil.day = civil.day_of_year; civil.day > days_in_month(civil.year, civil.month);) {
    civil.day -= days_in_month(civil.year, civil.month++);
  }
  civil.hour = clock / 3600;
  civil.minute = clock / 60 % 60;
  civil.second = clock % 60;
  civil.nanosecond = time.nanoseconds;
  civil.weekday = (days % 7 + 11) % 7;  // 1970 began on a Thursday.
  return civil;
}

Time now() {
  std::timespec instant{};
  ::clock_gettime(CLOCK_REALTIME, &instant);
  return {instant.tv_sec, instant.tv_nsec, local_zone()};
}

}  // namespace polyscript::ego::go
