#include "builtins/ego/packages/go/zone_file.h"

#include <algorithm>
#include <vector>

#include "core/host/files.h"
#include "core/source/error.h"
#include "core/source/text.h"

namespace polyscript::ego::go {
namespace {

constexpr std::string_view kZoneFolder = "/usr/share/zoneinfo/";

struct Malformed {};

class Cursor {
 public:
  explicit Cursor(std::string_view bytes) : rest_(bytes) {}

  std::string_view bytes(size_t count) {
    if (count > rest_.size()) {
      throw Malformed();
    }
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }
  uint64_t big_endian(size_t size) {
    uint64_t number = 0;
    for (const char byte : bytes(size)) {
      number = number << 8 | static_cast<unsigned char>(byte);
    }
    return number;
  }
  bool skip(char wanted) { return rest_.starts_with(wanted) && !bytes(1).empty(); }
  void expect(char wanted) {
    if (!skip(wanted)) {
      throw Malformed();
    }
  }
  bool at(char wanted) const { return rest_.starts_with(wanted); }
  std::string_view until(std::string_view ends) { return bytes(rest_.find_first_of(ends)); }
  int decimal() {
    int number = 0;
    while (!rest_.empty() && is_digit(rest_[0]) && number < 100) {
      number = 10 * number + (bytes(1)[0] - '0');
    }
    return number;
  }

 private:
  std::string_view rest_;
};

// "M3.2.0/2": the second Sunday of March at 2:00. Week 5 is the last.
struct Change {
  int month = 1;
  int week = 1;
  int weekday = 0;
  int seconds = 0;

  // As the clock shows it just before the change.
  int64_t in_year(int64_t year) const {
    const int64_t first = days_since_1970(year, month, 1);
    const int64_t day = ((weekday - 4 - first) % 7 + 7) % 7 + 7 * (week - 1);
    return (first + day - (day >= days_in_month(year, month) ? 7 : 0)) * kSecondsPerDay + seconds;
  }
};

int read_clock(Cursor& text) {
  const int sign = !text.skip('+') && text.skip('-') ? -1 : 1;
  int seconds = 3600 * text.decimal();
  seconds += text.skip(':') ? 60 * text.decimal() : 0;
  seconds += text.skip(':') ? text.decimal() : 0;
  return sign * seconds;
}

std::string read_abbreviation(Cursor& text) {
  const bool bracketed = text.skip('<');
  std::string name(text.until(bracketed ? ">" : "+-,\n0123456789"));
  text.skip('>');
  return name;
}

Change read_change(Cursor& text) {
  Change change;
  text.expect(',');
  text.expect('M');
  change.month = std::clamp(text.decimal(), 1, 12);
  text.expect('.');
  change.week = text.decimal();
  text.expect('.');
  change.weekday = text.decimal();
  change.seconds = text.skip('/') ? read_clock(text) : 7200;
  return change;
}

class FileZone final : public Zone {
 public:
  FileZone(std::string name, Cursor file) : Zone(std::move(name)) {
    // The tables come twice, first with 32-bit times.
    read_tables(file, 4);
    read_tables(file, 8);
    file.expect('\n');
    read_rule(file);
  }

  Offset offset_at(int64_t unix_seconds) const override {
    const size_t passed =
        std::upper_bound(instants_.begin(), instants_.end(), unix_seconds) - instants_.begin();
    if (passed < instants_.size() || summer_.abbreviation.empty()) {
      return offsets_[passed == 0 ? 0 : offset_after_[passed - 1]];
    }
    const int64_t year = civil_of({unix_seconds + winter_.seconds}).year;
    const int64_t start = summer_start_.in_year(year) - winter_.seconds;
    const int64_t end = summer_end_.in_year(year) - summer_.seconds;
    const bool between = (unix_seconds >= start) != (unix_seconds >= end);
    return between == (start < end) ? summer_ : winter_;
  }

 private:
  void read_tables(Cursor& file, size_t time_size) {
    if (!file.bytes(20).starts_with("TZif")) {
      throw Malformed();
    }
    const size_t flags = file.big_endian(4) + file.big_endian(4);
    const size_t leap_seconds = file.big_endian(4);
    const size_t changes = file.big_endian(4);
    const size_t kinds = file.big_endian(4);
    const size_t letters = file.big_endian(4);
    Cursor instants(file.bytes(changes * time_size));
    const std::string_view kind_after = file.bytes(changes);
    Cursor offsets(file.bytes(6 * kinds));
    const std::string names(file.bytes(letters));
    file.bytes(leap_seconds * (time_size + 4) + flags);

    offsets_.resize(kinds);
    for (Offset& offset : offsets_) {
      offset.seconds = static_cast<int32_t>(offsets.big_endian(4));
      offset.abbreviation = names.c_str() + std::min<size_t>(offsets.big_endian(2) & 0xFF, letters);
    }
    instants_.resize(changes);
    for (int64_t& instant : instants_) {
      instant = static_cast<int64_t>(instants.big_endian(time_size));
    }
    offset_after_.assign(kind_after.begin(), kind_after.end());
    if (kinds == 0 || std::any_of(offset_after_.begin(), offset_after_.end(),
                                  [&](uint8_t kind) { return kind >= kinds; })) {
      throw Malformed();
    }
  }

  // "EST5EDT,M3.2.0,M11.1.0" covers the years after the tables. Its offsets count westwards.
  void read_rule(Cursor& text) {
    winter_.abbreviation = read_abbreviation(text);
    winter_.seconds = -read_clock(text);
    if (!text.at('\n')) {
      summer_.abbreviation = read_abbreviation(text);
      summer_.seconds = text.at(',') ? winter_.seconds + 3600 : -read_clock(text);
      summer_start_ = read_change(text);
      summer_end_ = read_change(text);
    }
  }

  std::vector<int64_t> instants_;
  std::vector<uint8_t> offset_after_;
  std::vector<Offset> offsets_;
  Offset winter_;
  Offset summer_;
  Change summer_start_;
  Change summer_end_;
};

}  // namespace

ZonePointer load_zone(const std::string& name) {
  if (name.find("..") != std::string::npos || name.starts_with('/')) {
    fail("time: invalid location name");
  }
  try {
    const std::string bytes = read_file(std::string(kZoneFolder) + name, size_t{1} << 20);
    return std::make_shared<FileZone>(name, Cursor(bytes));
  } catch (const SystemError&) {
    fail("unknown time zone {}", name);
  } catch (const Malformed&) {
    fail("malformed time zone information for {}", name);
  }
}

}  // namespace polyscript::ego::go
