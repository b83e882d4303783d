#include "builtins/ego/packages/time.h"

#include "builtins/ego/packages/go/duration.h"
#include "builtins/ego/packages/go/layout.h"
#include "builtins/ego/packages/go/zone_file.h"
#include "builtins/ego/packages/member.h"

namespace polyscript::ego {
namespace {

Value now(Call& call) { return time_value(call.engine(), go::now()); }

Value since(Call& call) {
  return duration_value(call.engine(),
                        go::now().since_1970() - time_argument(call, 0).since_1970());
}

Value until(Call& call) {
  return duration_value(call.engine(),
                        time_argument(call, 0).since_1970() - go::now().since_1970());
}

template <int64_t kUnit>
Value from_unix(Call& call) {
  const int64_t nanoseconds = call.count() > 1 ? integer_argument(call, 1) : 0;
  return time_value(
      call.engine(),
      go::time_at(__int128_t{integer_argument(call, 0)} * kUnit + nanoseconds, go::local_zone()));
}

Value from_parts(Call& call) {
  const auto part = [&](size_t position) { return integer_argument(call, position); };
  const go::Civil civil{part(0), part(1), part(2), part(3), part(4), part(5), part(6)};
  return time_value(call.engine(),
                    go::time_of(civil, call.count() > 7 ? location_argument(call, 7) : nullptr));
}

Value parse(Call& call) {
  const Text layout(call, 0);
  const Text text(call, 1);
  const go::ZonePointer zone = call.count() > 2 ? location_argument(call, 2) : nullptr;
  const go::ZonePointer local = call.count() > 2 ? zone : go::local_zone();
  return value_and_error(call, time_value(call.engine(), {}), [&] {
    return time_value(call.engine(), go::parse_time(layout.view(), text.view(), zone, local));
  });
}

Value parse_duration(Call& call) {
  const Text text(call, 0);
  return value_and_error(call, duration_value(call.engine(), 0), [&] {
    return duration_value(call.engine(), go::parse_duration(text.view()));
  });
}

Value sleep(Call& call) { return sleep_for(call, duration_argument(call, 0)); }

Value fixed_zone(Call& call) {
  const int64_t seconds = integer_argument(call, 1);
  if (seconds < INT32_MIN || seconds > INT32_MAX) {
    fail("a zone cannot be {} seconds from UTC", seconds);
  }
  return location_value(call.engine(), go::fixed_zone(Text(call, 0).copy(), seconds));
}

Value utc(Call& call) { return location_value(call.engine(), nullptr); }

Value local(Call& call) { return location_value(call.engine(), go::local_zone()); }

Value load_location(Call& call) {
  const std::string name = Text(call, 0).copy();
  if (name.empty() || name == "UTC" || name == "Local") {
    return results({name == "Local" ? local(call) : utc(call), Value::nil()});
  }
  call.host().require(Access::kFiles, "loading a time zone");
  return value_and_error(call, Value::nil(),
                         [&] { return location_value(call.engine(), go::load_zone(name)); });
}

// A layout is its own description.
constexpr Builtin layout(std::string_view usage, std::string_view text) {
  return member(
      usage, [](Call& call) { return Value::string(call.builtin().help); }, Tag::kString, text);
}

template <const LibraryType& kType, int64_t kNumber>
constexpr Builtin named(std::string_view usage) {
  return member(
      usage, [](Call& call) { return named_integer(call.engine(), kType, kNumber); }, Tag::kRecord,
      "Counts as its number and prints as its name.");
}

constexpr Builtin kTimeMembers[] = {
    member("time.Now()", now, Tag::kNative, "The present, in the machine's zone."),
    member("time.Since(time)", since, Tag::kRecord, "The duration from then to now."),
    member("time.Until(time)", until, Tag::kRecord, "The duration from now to then."),
    member("time.Unix(seconds [, nanoseconds])", from_unix<go::kSecond>, Tag::kNative,
           "The time that long after the start of 1970."),
    member("time.UnixMilli(milliseconds)", from_unix<go::kMillisecond>, Tag::kNative,
           "The time that long after the start of 1970."),
    member("time.Date(year, month, day, hour, minute, second, nanosecond [, location])", from_parts,
           Tag::kNative, "A time from its parts, which may overflow into each other."),
    member("time.Parse(layout, text)", parse, Tag::kTuple,
           "Reads a time, in UTC unless the text says otherwise; gives it and an error."),
    member("time.ParseInLocation(layout, text, location)", parse, Tag::kTuple,
           "Like Parse, in that zone unless the text says otherwise."),
    member("time.ParseDuration(text)", parse_duration, Tag::kTuple,
           "Reads text such as 1h30m or 2d; gives a duration and an error."),
    member("time.Sleep(duration)", sleep, Tag::kNil, "Waits while other goroutines run."),
    member("time.FixedZone(name, seconds)", fixed_zone, Tag::kNative,
           "A zone that is always that far east of UTC."),
    member("time.LoadLocation(name)", load_location, Tag::kTuple,
           "A zone such as Europe/Paris, and an error."),
    member("time.UTC", utc, Tag::kNative, "The zone of universal time."),
    member("time.Local", local, Tag::kNative, "The machine's zone."),
    member("time.Time", type_constant<kTimeType>, Tag::kNative, "An instant and a zone."),
    member("time.Location", type_constant<kLocationType>, Tag::kNative, "A time zone."),
    member("time.Duration", type_constant<kDurationType>, Tag::kNative, "A count of nanoseconds."),
    member("time.Month", type_constant<kMonthType>, Tag::kNative, "A month; January is 1."),
    member("time.Weekday", type_constant<kWeekdayType>, Tag::kNative, "A day; Sunday is 0."),
    member("time.Nanosecond", integer_constant<1>, Tag::kInt, "In nanoseconds."),
    member("time.Microsecond", integer_constant<go::kMicrosecond>, Tag::kInt, "In nanoseconds."),
    member("time.Millisecond", integer_constant<go::kMillisecond>, Tag::kInt, "In nanoseconds."),
    member("time.Second", integer_constant<go::kSecond>, Tag::kInt, "In nanoseconds."),
    member("time.Minute", integer_constant<go::kMinute>, Tag::kInt, "In nanoseconds."),
    member("time.Hour", integer_constant<go::kHour>, Tag::kInt, "In nanoseconds."),
    layout("time.Layout", "01/02 03:04:05PM '06 -0700"),
    layout("time.ANSIC", "Mon Jan _2 15:04:05 2006"),
    layout("time.UnixDate", "Mon Jan _2 15:04:05 MST 2006"),
    layout("time.RubyDate", "Mon Jan 02 15:04:05 -0700 2006"),
    layout("time.RFC822", "02 Jan 06 15:04 MST"),
    layout("time.RFC822Z", "02 Jan 06 15:04 -0700"),
    layout("time.RFC850", "Monday, 02-Jan-06 15:04:05 MST"),
    layout("time.RFC1123", "Mon, 02 Jan 2006 15:04:05 MST"),
    layout("time.RFC1123Z", "Mon, 02 Jan 2006 15:04:05 -0700"),
    layout("time.RFC3339", "2006-01-02T15:04:05Z07:00"),
    layout("time.RFC3339Nano", go::kRfc3339Nano),
    layout("time.Kitchen", "3:04PM"),
    layout("time.Stamp", "Jan _2 15:04:05"),
    layout("time.StampMilli", "Jan _2 15:04:05.000"),
    layout("time.StampMicro", "Jan _2 15:04:05.000000"),
    layout("time.StampNano", "Jan _2 15:04:05.000000000"),
    layout("time.DateTime", "2006-01-02 15:04:05"),
    layout("time.DateOnly", "2006-01-02"),
    layout("time.TimeOnly", "15:04:05"),
    named<kMonthType, 1>("time.January"),
    named<kMonthType, 2>("time.February"),
    named<kMonthType, 3>("time.March"),
    named<kMonthType, 4>("time.April"),
    named<kMonthType, 5>("time.May"),
    named<kMonthType, 6>("time.June"),
    named<kMonthType, 7>("time.July"),
    named<kMonthType, 8>("time.August"),
    named<kMonthType, 9>("time.September"),
    named<kMonthType, 10>("time.October"),
    named<kMonthType, 11>("time.November"),
    named<kMonthType, 12>("time.December"),
    named<kWeekdayType, 0>("time.Sunday"),
    named<kWeekdayType, 1>("time.Monday"),
    named<kWeekdayType, 2>("time.Tuesday"),
    named<kWeekdayType, 3>("time.Wednesday"),
    named<kWeekdayType, 4>("time.Thursday"),
    named<kWeekdayType, 5>("time.Friday"),
    named<kWeekdayType, 6>("time.Saturday"),
};

}  // namespace

constinit const BuiltinTable kTimePackage = {kTimeMembers, "time"};

}  // namespace polyscript::ego
