#include "core/values/string.h"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <memory>
#include <vector>

#include "core/source/text.h"
#include "core/values/heap.h"

namespace polyscript {

// The bytes follow it.
struct String::Buffer {
  size_t references = 1;
  size_t used = 0;  // The size of the longest string made from it.
  size_t capacity = 0;
  std::vector<uint32_t> marks;  // The offset of every kMarkStep-th character, as far as asked for.

  char* bytes() { return reinterpret_cast<char*>(this + 1); }
};

namespace {

constexpr size_t kMarkStep = 16;

size_t count_character_starts(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char c) { return !is_continuation_byte(c); });
}

size_t skip_characters(std::string_view text, size_t offset, size_t count) {
  for (; count > 0; --count) {
    do {
      ++offset;
    } while (offset < text.size() && is_continuation_byte(text[offset]));
  }
  return offset;
}

// Most pieces are a few bytes, for which a call to memcpy costs more than the copying.
POLYSCRIPT_INLINE void copy_bytes(char* target, std::string_view text) {
  const size_t size = text.size();
  const char* source = text.data();
  if (size > 16) {
    std::memcpy(target, source, size);
  } else if (size >= 8) {
    std::memcpy(target, source, 8);
    std::memcpy(target + size - 8, source + size - 8, 8);
  } else if (size >= 4) {
    std::memcpy(target, source, 4);
    std::memcpy(target + size - 4, source + size - 4, 4);
  } else if (size > 0) {
    target[0] = source[0];
    target[size / 2] = source[size / 2];
    target[size - 1] = source[size - 1];
  }
}

}  // namespace

Decimal::Decimal(int64_t number)
    : size_(std::to_chars(digits_, digits_ + sizeof digits_, number).ptr - digits_) {}

Value Value::string(std::string_view text) {
  if (text.size() <= 1) {
    return text.empty() ? Heap::current().empty_string() : Heap::current().byte_string(text[0]);
  }
  Value string = String::uninitialised(text.size());
  copy_bytes(string.as_string().bytes(), text);
  return string;
}

Value String::decimal(int64_t number) { return Value::string(Decimal(number).view()); }

Value String::uninitialised(size_t size) {
  if (size > kMaxShortSize) [[unlikely]] {
    return with_capacity(size, size);
  }
  char* block = static_cast<char*>(Heap::current().allocate(sizeof(String) + size));
  return Value::adopt(Tag::kString, new (block) String(block + sizeof(String), size));
}

Value String::with_capacity(size_t size, size_t capacity) {
  check_value_size(size);
  // The header is a valid empty string until the buffer, whose allocation may fail, is there.
  Value result = uninitialised(0);
  auto* buffer = new (Heap::current().allocate(sizeof(Buffer) + capacity))
      Buffer{.used = size, .capacity = capacity};
  result.as_string().bytes_ = buffer->bytes();
  result.as_string().size_ = size;
  return result;
}

String::Buffer& String::buffer() const { return reinterpret_cast<Buffer*>(bytes_)[-1]; }

void String::free() {
  if (is_long() && --buffer().references == 0) [[unlikely]] {
    Buffer* last = &buffer();
    const size_t bytes = sizeof(Buffer) + last->capacity;
    std::destroy_at(last);
    Heap::of(this).free(last, bytes);
  }
  Heap::free_small(this);
}

Value String::join(std::string_view left, std::string_view right) {
  Value result = uninitialised(left.size() + right.size());
  copy_bytes(result.as_string().bytes_, left);
  copy_bytes(result.as_string().bytes_ + left.size(), right);
  return result;
}

Value String::join(const Value& left, std::string_view right) {
  const String& start = left.as_string();
  if (!start.is_long()) {
    return join(start.view(), right);
  }
  const size_t size = start.size_ + right.size();
  Buffer& buffer = start.buffer();
  if (buffer.references == 1 && buffer.used > start.size_) {
    // The longer strings are gone, so their part is free again.
    buffer.used = start.size_;
    while (!buffer.marks.empty() && buffer.marks.back() >= buffer.used) {
      buffer.marks.pop_back();
    }
  }
  Value result;
  if (buffer.used == start.size_ && size <= buffer.capacity) {
    result = Value::adopt(
        Tag::kString, new (Heap::current().allocate(sizeof(String))) String(start.bytes_, size));
    ++buffer.references;
    buffer.used = size;
  } else {
    result = with_capacity(size, std::min(size + start.size_ / 2, kMaxValueBytes));
    std::memcpy(result.as_string().bytes_, start.bytes_, start.size_);
  }
  copy_bytes(result.as_string().bytes_ + start.size_, right);
  if (start.character_count_ != kUncounted) {
    result.as_string().character_count_ = start.character_count_ + count_character_starts(right);
  }
  return result;
}

void String::set_byte(Value& string, size_t offset, char byte, bool owned) {
  const String& old = string.as_string();
  if ((old.references > 1 && !owned) || (old.is_long() && old.buffer().references > 1)) {
    string = join(old.view(), {});
  }
  String& own = string.as_string();
  own.bytes_[offset] = byte;
  own.hash_ = 0;
  own.character_count_ = kUncounted;
  if (own.is_long()) {
    own.buffer().marks.clear();
  }
}

bool String::same_bytes(const String& other) const {
  return size_ == 0 ||
         (bytes_[0] == other.bytes_[0] && std::memcmp(bytes_, other.bytes_, size_) == 0);
}

size_t String::count_characters() const {
  character_count_ = size_ == 0 ? 0 : 1 + count_character_starts(view().substr(1));
  return character_count_;
}

size_t String::find_character(size_t index) const {
  if (index >= character_count_) {
    return size_;
  }
  if (!is_long()) {
    return skip_characters(view(), 0, index);
  }
  std::vector<uint32_t>& marks = buffer().marks;
  while (marks.size() <= index / kMarkStep) {
    marks.push_back(marks.empty() ? 0 : skip_characters(view(), marks.back(), kMarkStep));
  }
  return skip_characters(view(), marks[index / kMarkStep], index % kMarkStep);
}

size_t String::character_at_offset(size_t offset) const {
  if (character_count() == size_) {
    return offset;
  }
  size_t low = 0;
  for (size_t high = character_count_; low < high;) {
    const size_t middle = (low + high) / 2;
    if (find_character(middle) < offset) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

uint32_t String::compute_hash(uint32_t which) const {
  constexpr uint64_t kOnes = 0x0101010101010101;
  constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
  uint64_t hash = size_ * kGoldenRatio;
  const auto mix = [&](uint64_t word) {
    if (which == kFoldedHash) {
      // Sets bit 5 in each byte from 'A' to 'Z'.
      const uint64_t low = word & (0x7F * kOnes);
      const uint64_t upper = (low + (0x80 - 'A') * kOnes) & ~(low + (0x7F - 'Z') * kOnes) & ~word;
      word |= (upper & (0x80 * kOnes)) >> 2;
    }
    hash = (hash ^ word) * kGoldenRatio;
    hash ^= hash >> 32;
  };
  size_t offset = 0;
  for (uint64_t word = 0; offset + 8 <= size_; offset += 8) {
    std::memcpy(&word, bytes_ + offset, 8);
    mix(word);
  }
  uint64_t rest = 0;
  for (; offset < size_; ++offset) {
    rest = rest << 8 | static_cast<uint8_t>(bytes_[offset]);
  }
  mix(rest);
  hash_ = (static_cast<uint32_t>((hash * kGoldenRatio) >> 32) & ~3U) | which;
  return hash_;
}

}  // namespace polyscript
