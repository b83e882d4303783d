#include "core/values/type.h"

#include <map>

namespace polyscript {
namespace {

constexpr size_t kMaxUnindexedFields = 12;

}  // namespace

struct Fields::Index {
  std::map<std::string, size_t, std::less<>> positions;
  size_t seen = 0;
};

Fields::Fields(std::initializer_list<Field> fields) {
  for (const Field& field : fields) {
    push_back(field);
  }
}

int Fields::find(std::string_view name) const {
  if (size_ <= kMaxUnindexedFields) {
    for (size_t i = 0; i < size_; ++i) {
      if (list_->fields[i].name == name) {
        return static_cast<int>(i);
      }
    }
    return -1;
  }
  if (list_->index == nullptr) {
    list_->index = std::make_shared<Index>();
  }
  Index& index = *list_->index;
  for (; index.seen < size_; ++index.seen) {
    index.positions.emplace(list_->fields[index.seen].name, index.seen);
  }
  const auto found = index.positions.find(name);
  return found != index.positions.end() && found->second < size_ ? static_cast<int>(found->second)
                                                                 : -1;
}

bool Fields::push_back(Field field) {
  const bool copies = list_ == nullptr || list_->fields.size() != size_;
  if (copies) {
    list_ = std::make_shared<List>(List{.fields = {begin(), end()}});
  }
  list_->fields.push_back(std::move(field));
  ++size_;
  return copies;
}

const TypeMethod* Type::find_method(std::string_view wanted) const {
  const auto found = methods.find(wanted);
  return found != methods.end() ? &*found : nullptr;
}

void Type::add_method(TypeMethod method) {
  methods.erase(method);
  methods.insert(std::move(method));
}

}  // namespace polyscript
