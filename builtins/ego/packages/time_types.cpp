#include <algorithm>

#include "builtins/ego/packages/go/duration.h"
#include "builtins/ego/packages/go/layout.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/packages/time.h"
#include "core/vm/vm.h"

namespace polyscript::ego {
namespace {

using Wide = __int128_t;

struct Location final : LibraryObject {
  Location() = default;
  explicit Location(go::ZonePointer pointer) : zone(std::move(pointer)) {}
  std::optional<std::string> text() const override { return name(); }
  bool equals(const LibraryObject& other) const override {
    return zone == static_cast<const Location&>(other).zone;
  }
  std::string name() const { return zone == nullptr ? "UTC" : zone->name(); }

  go::ZonePointer zone;
};

Value location_name(Call& call) { return Value::string(receiver<Location>(call).name()); }

int64_t number_of(const Call& call) { return unwrapped(call[0]).as_int(); }

Value month_name(Call& call) {
  const int64_t month = number_of(call);
  return month >= 1 && month <= 12 ? Value::string(go::kMonthNames[month - 1])
                                   : Value::string(fmt::format("%!Month({})", month));
}

Value weekday_name(Call& call) {
  const int64_t day = number_of(call);
  return day >= 0 && day <= 6 ? Value::string(go::kWeekdayNames[day])
                              : Value::string(fmt::format("%!Weekday({})", day));
}

Value duration_text(Call& call) {
  const bool in_days = call.count() > 1 && bool_argument(call, 1);
  return Value::string(in_days ? go::format_duration_in_days(number_of(call))
                               : go::format_duration(number_of(call)));
}

template <int64_t kUnit>
Value in_fractional(Call& call) {
  const int64_t whole = number_of(call) / kUnit;
  return Value::real(static_cast<double>(whole) +
                     static_cast<double>(number_of(call) % kUnit) / kUnit);
}

template <int64_t kUnit>
Value in_whole(Call& call) {
  return Value::integer(number_of(call) / kUnit, Tag::kInt64);
}

// A step that is not positive changes nothing.
Wide to_multiple(Wide amount, int64_t step, bool nearest) {
  return step <= 0 ? amount : go::floor_divide(amount + (nearest ? step / 2 : 0), step) * step;
}

template <bool kNearest>
Value round_duration(Call& call) {
  const Wide sign = number_of(call) < 0 ? -1 : 1;
  return duration_value(call.engine(), sign * to_multiple(sign * number_of(call),
                                                          duration_argument(call, 1), kNearest));
}

Value absolute_duration(Call& call) {
  return duration_value(call.engine(), std::max<Wide>(number_of(call), -Wide{number_of(call)}));
}

const go::Time& self(const Call& call) { return receiver<TimeObject>(call).time; }

Value format(Call& call) {
  return Value::string(call.count() > 1 ? go::format_time(self(call), Text(call, 1).view())
                                        : go::format_time(self(call), go::kDefaultLayout));
}

Value add(Call& call) {
  return time_value(call.engine(), go::time_at(self(call).since_1970() + duration_argument(call, 1),
                                               self(call).zone));
}

Value add_date(Call& call) {
  go::Civil civil = go::civil_of(self(call));
  // time_of refuses what is anywhere near these bounds.
  const auto amount = [&](size_t position) {
    return std::clamp(integer_argument(call, position), INT64_MIN / 2, INT64_MAX / 2);
  };
  civil.year += amount(1);
  civil.month += amount(2);
  civil.day += amount(3);
  return time_value(call.engine(), go::time_of(civil, self(call).zone));
}

Wide difference(const Call& call) {
  return self(call).since_1970() - time_argument(call, 1).since_1970();
}

Value subtract(Call& call) { return duration_value(call.engine(), difference(call)); }
Value before(Call& call) { return Value::boolean(difference(call) < 0); }
Value after(Call& call) { return Value::boolean(difference(call) > 0); }
Value same_instant(Call& call) { return Value::boolean(difference(call) == 0); }

Value compare(Call& call) {
  return Value::integer(static_cast<int64_t>(std::clamp<Wide>(difference(call), -1, 1)));
}

Value is_zero(Call& call) {
  return Value::boolean(self(call).since_1970() == go::Time().since_1970());
}

template <bool kNearest>
Value round_time(Call& call) {
  const Wide zero = go::Time().since_1970();
  const Wide rounded =
      to_multiple(self(call).since_1970() - zero, duration_argument(call, 1), kNearest);
  return time_value(call.engine(), go::time_at(zero + rounded, self(call).zone));
}

template <int64_t go::Civil::*kField>
Value field(Call& call) {
  return Value::integer(go::civil_of(self(call)).*kField);
}

Value month(Call& call) {
  return named_integer(call.engine(), kMonthType, go::civil_of(self(call)).month);
}

Value weekday(Call& call) {
  return named_integer(call.engine(), kWeekdayType, go::civil_of(self(call)).weekday);
}

Value date(Call& call) {
  const go::Civil civil = go::civil_of(self(call));
  return results({Value::integer(civil.year), month(call), Value::integer(civil.day)});
}

Value clock(Call& call) {
  const go::Civil civil = go::civil_of(self(call));
  return results(
      {Value::integer(civil.hour), Value::integer(civil.minute), Value::integer(civil.second)});
}

template <int64_t kUnit>
Value since_1970(Call& call) {
  return Value::integer(static_cast<int64_t>(go::floor_divide(self(call).since_1970(), kUnit)),
                        Tag::kInt64);
}

Value moved_to(const Call& call, go::ZonePointer zone) {
  return time_value(call.engine(), {self(call).seconds, self(call).nanoseconds, std::move(zone)});
}

Value in_zone(Call& call) { return moved_to(call, location_argument(call, 1)); }
Value in_utc(Call& call) { return moved_to(call, nullptr); }
Value in_local(Call& call) { return moved_to(call, go::local_zone()); }
Value location(Call& call) { return location_value(call.engine(), self(call).zone); }

Value zone(Call& call) {
  const go::Offset offset = go::civil_of(self(call)).offset;
  return results({Value::string(offset.abbreviation), Value::integer(offset.seconds)});
}

Value sleep_until(Call& call) {
  return sleep_for(call, self(call).since_1970() - go::now().since_1970());
}

constexpr Builtin kTimeMethods[] = {
    method("t.Format(layout)", format, Tag::kString, "The time written by a layout."),
    method("t.String()", format, Tag::kString, "As in 2024-03-01 00:00:00 +0000 UTC."),
    method("t.Add(duration)", add, Tag::kNative, "The time that much later."),
    method("t.AddDate(years, months, days)", add_date, Tag::kNative, "Moves by the calendar."),
    method("t.Sub(other)", subtract, Tag::kRecord, "The duration since the other time."),
    method("t.Before(other)", before, Tag::kBool, "Whether it is earlier."),
    method("t.After(other)", after, Tag::kBool, "Whether it is later."),
    method("t.Equal(other)", same_instant, Tag::kBool, "Whether it is the same instant."),
    method("t.Compare(other)", compare, Tag::kInt, "-1, 0 or 1."),
    method("t.IsZero()", is_zero, Tag::kBool, "Whether it is the start of the year 1."),
    method("t.Round(duration)", round_time<true>, Tag::kNative, "The nearest multiple."),
    method("t.Truncate(duration)", round_time<false>, Tag::kNative, "The multiple before it."),
    method("t.Year()", field<&go::Civil::year>, Tag::kInt, "The year."),
    method("t.Month()", month, Tag::kRecord, "The month, a time.Month."),
    method("t.Day()", field<&go::Civil::day>, Tag::kInt, "The day of the month."),
    method("t.Weekday()", weekday, Tag::kRecord, "The day of the week, a time.Weekday."),
    method("t.YearDay()", field<&go::Civil::day_of_year>, Tag::kInt, "The day of the year."),
    method("t.Hour()", field<&go::Civil::hour>, Tag::kInt, "The hour, from 0 to 23."),
    method("t.Minute()", field<&go::Civil::minute>, Tag::kInt, "The minute."),
    method("t.Second()", field<&go::Civil::second>, Tag::kInt, "The second."),
    method("t.Nanosecond()", field<&go::Civil::nanosecond>, Tag::kInt, "The nanosecond."),
    method("t.Date()", date, Tag::kTuple, "The year, month and day."),
    method("t.Clock()", clock, Tag::kTuple, "The hour, minute and second."),
    method("t.Unix()", since_1970<go::kSecond>, Tag::kInt64, "Seconds since 1970."),
    method("t.UnixMilli()", since_1970<go::kMillisecond>, Tag::kInt64, "Milliseconds since 1970."),
    method("t.UnixMicro()", since_1970<go::kMicrosecond>, Tag::kInt64, "Microseconds since 1970."),
    method("t.UnixNano()", since_1970<1>, Tag::kInt64, "Nanoseconds since 1970."),
    method("t.In(location)", in_zone, Tag::kNative, "The same instant in another zone."),
    method("t.UTC()", in_utc, Tag::kNative, "The same instant in UTC."),
    method("t.Local()", in_local, Tag::kNative, "The same instant in the machine's zone."),
    method("t.Location()", location, Tag::kNative, "Its zone."),
    method("t.Zone()", zone, Tag::kTuple, "Its zone's abbreviation and seconds east of UTC."),
    method("t.SleepUntil()", sleep_until, Tag::kNil, "Waits until this time has come."),
};

constexpr Builtin kDurationMethods[] = {
    method("d.String([inDays])", duration_text, Tag::kString, "As in 25h15m0s, or 1d 1h 15m."),
    method("d.Hours()", in_fractional<go::kHour>, Tag::kReal, "In hours."),
    method("d.Minutes()", in_fractional<go::kMinute>, Tag::kReal, "In minutes."),
    method("d.Seconds()", in_fractional<go::kSecond>, Tag::kReal, "In seconds."),
    method("d.Milliseconds()", in_whole<go::kMillisecond>, Tag::kInt64, "In whole milliseconds."),
    method("d.Microseconds()", in_whole<go::kMicrosecond>, Tag::kInt64, "In whole microseconds."),
    method("d.Nanoseconds()", in_whole<1>, Tag::kInt64, "In nanoseconds."),
    method("d.Round(step)", round_duration<true>, Tag::kRecord, "The nearest multiple."),
    method("d.Truncate(step)", round_duration<false>, Tag::kRecord, "The multiple towards zero."),
    method("d.Abs()", absolute_duration, Tag::kRecord, "Without its sign."),
};

constexpr Builtin kLocationMethods[] = {
    method("location.String()", location_name, Tag::kString, "The zone's name.")};
constexpr Builtin kMonthMethods[] = {
    method("month.String()", month_name, Tag::kString, "The English name.")};
constexpr Builtin kWeekdayMethods[] = {
    method("weekday.String()", weekday_name, Tag::kString, "The English name.")};

}  // namespace

constinit const LibraryType kTimeType = {"time.Time", kTimeMethods, zero_object<TimeObject>};
constinit const LibraryType kLocationType = {"time.Location", kLocationMethods,
                                             zero_object<Location>};
constinit const LibraryType kDurationType = {"time.Duration", kDurationMethods, nullptr,
                                             Tag::kInt64};
constinit const LibraryType kMonthType = {"time.Month", kMonthMethods, nullptr, Tag::kInt};
constinit const LibraryType kWeekdayType = {"time.Weekday", kWeekdayMethods, nullptr, Tag::kInt};

std::optional<std::string> TimeObject::text() const {
  return go::format_time(time, go::kDefaultLayout);
}

bool TimeObject::equals(const LibraryObject& other) const {
  return time.since_1970() == static_cast<const TimeObject&>(other).time.since_1970();
}

Value time_value(Engine& engine, go::Time time) {
  return make_object<TimeObject>(library_type(engine, kTimeType), std::move(time));
}

Value location_value(Engine& engine, go::ZonePointer zone) {
  return make_object<Location>(library_type(engine, kLocationType), std::move(zone));
}

Value named_integer(Engine& engine, const LibraryType& type, int64_t number) {
  return wrap(library_type(engine, type), Value::integer(number, type.scalar));
}

Value duration_value(Engine& engine, Wide nanoseconds) {
  return named_integer(engine, kDurationType,
                       static_cast<int64_t>(std::clamp<Wide>(nanoseconds, INT64_MIN, INT64_MAX)));
}

const go::Time& time_argument(const Call& call, size_t position) {
  return static_cast<const TimeObject&>(object_argument(call, position, kTimeType)).time;
}

go::ZonePointer location_argument(const Call& call, size_t position) {
  if (call[position].is_nil()) {
    return nullptr;
  }
  return static_cast<const Location&>(object_argument(call, position, kLocationType)).zone;
}

int64_t duration_argument(const Call& call, size_t position) {
  return call[position].is_string() ? go::parse_duration(call[position].text())
                                    : integer_argument(call, position);
}

Value sleep_for(const Call& call, Wide nanoseconds) {
  Scheduler& scheduler = call.vm().scheduler();
  if (scheduler.resumed()) {
    return {};
  }
  return scheduler.sleep(static_cast<double>(std::max<Wide>(nanoseconds, 0)) / go::kSecond);
}

}  // namespace polyscript::ego
