// Lengths of time, in nanoseconds, as Go writes and reads them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace polyscript::ego::go {

constexpr int64_t kMicrosecond = 1000;
constexpr int64_t kMillisecond = 1000 * kMicrosecond;
constexpr int64_t kSecond = 1000 * kMillisecond;
constexpr int64_t kMinute = 60 * kSecond;
constexpr int64_t kHour = 60 * kMinute;
constexpr int64_t kDay = 24 * kHour;

// "25h15m0s"
std::string format_duration(int64_t nanoseconds);
// "1d 1h 15m": whole seconds, without the units that are zero.
std::string format_duration_in_days(int64_t nanoseconds);

// Beyond Go, `d` is 24 hours and spaces may follow a unit. Throws a ScriptError in Go's words.
int64_t parse_duration(std::string_view text);

}  // namespace polyscript::ego::go
