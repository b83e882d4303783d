#include "frontends/ego/symbols.h"

#include <utf8proc.h>

#include "core/source/text.h"

namespace polyscript::ego {

Symbol* Namespace::find(std::string_view wanted) {
  const auto found = symbols.find(wanted);
  return found == symbols.end() ? nullptr : &found->second;
}

Symbol& Namespace::put(std::string_view wanted, Symbol::Kind kind) {
  return symbols[wanted] = {.kind = kind, .name = wanted, .home = this};
}

Locals::Block::~Block() {
  while (locals_.entries_.size() > locals_.start_) {
    const Entry& entry = locals_.entries_.back();
    locals_.visible_.find(entry.symbol.name)->second = entry.shadowed;
    locals_.entries_.pop_back();
  }
  locals_.start_ = outer_start_;
  --locals_.depth_;
}

Locals::Entry* Locals::find(std::string_view name) const {
  const auto found = visible_.find(name);
  return found == visible_.end() ? nullptr : found->second;
}

Symbol* Locals::find_in_block(std::string_view name) const {
  Entry* entry = find(name);
  return entry != nullptr && entry->position >= start_ ? &entry->symbol : nullptr;
}

Symbol& Locals::add(std::string_view name, Symbol::Kind kind) {
  Entry*& visible = visible_[name];
  entries_.push_back({{.kind = kind, .name = name}, entries_.size(), visible});
  visible = &entries_.back();
  return visible->symbol;
}

bool is_exported(std::string_view name) {
  size_t offset = 0;
  return utf8proc_category(static_cast<int32_t>(decode_utf8(name, offset))) == UTF8PROC_CATEGORY_LU;
}

}  // namespace polyscript::ego
