// Source files and positions in them. All of an engine's files share one range of offsets, so a
// position is eight bytes and needs no pointer to its file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace polyscript {

struct Span {
  uint32_t begin = 0;  // 0 is nowhere.
  uint32_t end = 0;

  bool known() const { return begin != 0; }
  Span through(Span last) const { return {begin, last.end}; }
};

// What decoding removed from the text, for languages whose original interpreter would object.
struct SavedForm {
  bool byte_order_mark = false;
  bool utf16 = false;
};

struct LineAndColumn {
  uint32_t line = 0;      // From 1. LF, CRLF and a lone CR each end a line.
  uint32_t column = 0;    // From 1, in characters.
  std::string_view text;  // The whole line, without its end.
  size_t byte = 0;        // The position within `text`.
};

class Source {
 public:
  // `name` is what messages show; `path` is empty for text that came from no file.
  Source(std::string name, std::string text, std::string path = "", SavedForm saved = {});

  const std::string& name() const { return name_; }
  const std::string& path() const { return path_; }
  std::string_view text() const { return text_; }
  SavedForm saved() const { return saved_; }

  // These need the source to be in a SourceMap.
  Span span(size_t begin, size_t end) const {
    return {static_cast<uint32_t>(base_ + begin), static_cast<uint32_t>(base_ + end)};
  }
  size_t offset(Span span) const { return span.begin - base_; }
  std::string_view text(Span span) const {
    return text().substr(offset(span), span.end - span.begin);
  }
  LineAndColumn locate(Span span) const;

 private:
  friend class SourceMap;

  struct Mark {
    size_t offset = 0;
    uint32_t characters = 0;  // Before it.
  };

  uint32_t characters_before(size_t position) const;

  std::string name_;
  std::string text_;
  std::string path_;
  SavedForm saved_;
  uint32_t base_ = 0;
  // Both are filled when first needed.
  mutable std::vector<uint32_t> line_starts_;
  mutable std::vector<Mark> marks_;
};

class SourceMap {
 public:
  // The result lives as long as the map.
  const Source& add(Source source);
  // Null for a span that is not known.
  const Source* find(Span span) const;

 private:
  std::vector<std::unique_ptr<Source>> sources_;
  uint64_t next_base_ = 1;
};

}  // namespace polyscript
