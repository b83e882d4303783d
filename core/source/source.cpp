#include "core/source/source.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "core/source/error.h"
#include "core/source/text.h"

namespace polyscript {
namespace {

// How many bytes, in whole blocks, are ASCII. A generated line can be long and draw many warnings.
size_t ascii_prefix(std::string_view text) {
  std::array<uint64_t, 4> block{};
  size_t size = 0;
  for (; size + sizeof(block) <= text.size(); size += sizeof(block)) {
    std::memcpy(block.data(), text.data() + size, sizeof(block));
    if (((block[0] | block[1] | block[2] | block[3]) & 0x8080808080808080) != 0) {
      break;
    }
  }
  return size;
}

}  // namespace

Source::Source(std::string name, std::string text, std::string path, SavedForm saved)
    : name_(std::move(name)), text_(std::move(text)), path_(std::move(path)), saved_(saved) {}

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
  const size_t plain = ascii_prefix(line.substr(0, byte));
  auto column = static_cast<uint32_t>(plain + 1);
  for (size_t i = plain; i < byte; ++column) {
    decode_utf8(line, i);
  }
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
