#include "core/source/source.h"

#include <algorithm>

#include "core/source/error.h"
#include "core/source/text.h"

namespace polyscript {
namespace {

constexpr size_t kBytesBetweenMarks = 1024;

// Moves `offset` on to `end`, or just past it, and gives the number of characters on the way.
uint32_t count_characters(std::string_view text, size_t& offset, size_t end) {
  uint32_t count = 0;
  for (; offset < end; ++count) {
    decode_utf8(text, offset);
  }
  return count;
}

}  // namespace

Source::Source(std::string name, std::string text, std::string path, SavedForm saved)
    : name_(std::move(name)), text_(std::move(text)), path_(std::move(path)), saved_(saved) {}

// A generated line can be very long, and draw a warning for each of its statements.
uint32_t Source::characters_before(size_t position) const {
  if (marks_.empty()) {
    for (Mark mark; mark.offset < text_.size();) {
      marks_.push_back(mark);
      mark.characters += count_characters(
          text_, mark.offset, std::min(marks_.size() * kBytesBetweenMarks, text_.size()));
    }
  }
  Mark mark = std::partition_point(marks_.begin(), marks_.end(), [position](const Mark& candidate) {
    return candidate.offset <= position;
  })[-1];
  return mark.characters + count_characters(text_, mark.offset, position);
}

LineAndColumn Source::locate(Span span) const {
  if (line_starts_.empty()) {
    line_starts_.push_back(0);
    for (size_t i = 0; i < text_.size(); ++i) {
      if (text_[i] == '\n' || (text_[i] == '\r' && text_[i + 1] != '\n')) {
        line_starts_.push_back(i + 1);
      }
    }
  }
  const size_t position = std::min(offset(span), text_.size());
  const auto after = std::upper_bound(line_starts_.begin(), line_starts_.end(), position);
  const size_t start = after[-1];
  const size_t end = after == line_starts_.end() ? text_.size() : *after;
  std::string_view line = text().substr(start, end - start);
  line = line.substr(0, line.find_last_not_of("\r\n") + 1);
  const size_t byte = std::min(position - start, line.size());
  size_t counted = 0;
  const uint32_t column =
      1 + (byte > kBytesBetweenMarks ? characters_before(start + byte) - characters_before(start)
                                     : count_characters(line, counted, byte));
  return {static_cast<uint32_t>(after - line_starts_.begin()), column, line, byte};
}

const Source& SourceMap::add(Source source) {
  // One offset more than the text has, so that the end of the file is a position too.
  const uint64_t next = next_base_ + source.text_.size() + 1;
  if (next > UINT32_MAX) {
    throw ScriptError("the program's files total more than 4 GiB", {}, ErrorKind::kFatal);
  }
  source.base_ = next_base_;
  next_base_ = next;
  return *sources_.emplace_back(std::make_unique<Source>(std::move(source)));
}

const Source* SourceMap::find(Span span) const {
  const auto after = std::partition_point(sources_.begin(), sources_.end(),
                                          [&](const auto& s) { return s->base_ <= span.begin; });
  return after == sources_.begin() ? nullptr : after[-1].get();
}

}  // namespace polyscript
