// Times and durations as Ego's values.
#pragma once

#include "builtins/ego/packages/go/calendar.h"
#include "builtins/ego/types.h"

namespace polyscript::ego {

struct TimeObject final : LibraryObject {
  TimeObject() = default;
  explicit TimeObject(go::Time moment) : time(std::move(moment)) {}
  std::optional<std::string> text() const override;
  // The same instant, in whatever zone.
  bool equals(const LibraryObject& other) const override;

  go::Time time;
};

extern const LibraryType kTimeType;
extern const LibraryType kLocationType;
extern const LibraryType kDurationType;
extern const LibraryType kMonthType;
extern const LibraryType kWeekdayType;

Value time_value(Engine& engine, go::Time time);
Value location_value(Engine& engine, go::ZonePointer zone);
// As in Go, one that does not fit becomes the longest there is.
Value duration_value(Engine& engine, __int128_t nanoseconds);
// A duration, month or weekday.
Value named_integer(Engine& engine, const LibraryType& type, int64_t number);

const go::Time& time_argument(const Call& call, size_t position);
// Nil is UTC.
go::ZonePointer location_argument(const Call& call, size_t position);
// A duration, a number of nanoseconds, or text such as "5ms".
int64_t duration_argument(const Call& call, size_t position);

// Lets other goroutines run meanwhile. The built-in must return the result.
Value sleep_for(const Call& call, __int128_t nanoseconds);

}  // namespace polyscript::ego
