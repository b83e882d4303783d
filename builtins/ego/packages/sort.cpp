#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "builtins/ego/operators.h"
#include "builtins/ego/packages/member.h"

namespace polyscript::ego {
namespace {

// The functions that take an array of any scalar type.
constexpr Tag kAnyScalar = Tag::kNil;

TypeSet fitting_tags(Tag element) {
  if (kIntegerTypes.has(element)) {
    return kIntegerTypes;
  }
  return kRealTypes.has(element) ? kNumericTypes : TypeSet(Tag::kString);
}

// A typed array must be of the element type; the items of any other must fit it.
bool is_sortable(const Value& value, Tag element) {
  if (!value.is_array()) {
    return false;
  }
  const Array& array = value.as_array();
  if (array.type() != nullptr && array.type()->element->kind == TypeKind::kScalar) {
    return element == kAnyScalar || array.type()->element->tag == element;
  }
  const auto all_are = [&](TypeSet tags) {
    return std::all_of(array.begin(), array.end(),
                       [&](const Value& item) { return unwrapped(item).is(tags); });
  };
  return element == kAnyScalar ? all_are(kNumericTypes) || all_are(Tag::kString)
                               : all_are(fitting_tags(element));
}

Value refusal(const Call& call, Value fallback, Tag element) {
  const std::string wanted = element == kAnyScalar ? "an array of numbers or of strings"
                                                   : fmt::format("a []{}", scalar_name(element));
  return results(
      {std::move(fallback),
       make_error(call.engine(), fmt::format("sort.{} needs {}, not {}", call.builtin().name,
                                             wanted, type_name(call[0])))});
}

// Sorting bare numbers moves half the bytes and asks for no tags.
void sort_reals(Array& array) {
  std::vector<double> numbers(array.size());
  std::transform(array.begin(), array.end(), numbers.begin(),
                 [](const Value& item) { return item.as_real(); });
  const auto after_nans =
      std::partition(numbers.begin(), numbers.end(), [](double x) { return std::isnan(x); });
  std::sort(after_nans, numbers.end());
  for (size_t i = 0; i < numbers.size(); ++i) {
    array[i].overwrite_bits(__builtin_bit_cast(int64_t, numbers[i]));
  }
}

void sort_items(Array& array) {
  const auto all_are = [&](Tag tag) {
    return std::all_of(array.begin(), array.end(), [&](const Value& item) { return item.is(tag); });
  };
  if (all_are(Tag::kReal)) {
    sort_reals(array);
  } else if (all_are(Tag::kString)) {
    std::sort(array.begin(), array.end(),
              [](const Value& a, const Value& b) { return a.text() < b.text(); });
  } else {
    sort_ascending(array);
  }
}

bool precedes(const Value& a, const Value& b) { return order(a, b) < 0; }

template <Tag kElement>
Value sort_in_place(Call& call) {
  if (!is_sortable(call[0], kElement)) {
    return refusal(call, Value::nil(), kElement);
  }
  sort_items(call[0].as_array());
  return results({call[0], Value::nil()});
}

template <Tag kElement>
Value is_sorted(Call& call) {
  if (!is_sortable(call[0], kElement)) {
    return refusal(call, Value::boolean(false), kElement);
  }
  const Array& array = call[0].as_array();
  return results(
      {Value::boolean(std::is_sorted(array.begin(), array.end(), precedes)), Value::nil()});
}

template <Tag kElement>
Value search_for(Call& call) {
  if (!is_sortable(call[0], kElement)) {
    return refusal(call, Value::integer(0), kElement);
  }
  const Array& array = call[0].as_array();
  const Value* place =
      std::lower_bound(array.begin(), array.end(), to_scalar(call[1], kElement), precedes);
  return results({Value::integer(place - array.begin()), Value::nil()});
}

bool holds(const Call& call, const Value& function, std::span<const Value> arguments) {
  const Value answer = call_function(call.vm(), function, arguments);
  return answer.is(Tag::kBool) ? answer.as_bool() : to_bool(answer);
}

Value search(Call& call) {
  const Value& test = call.checked(1, Tag::kFunction);
  int64_t low = 0;
  for (int64_t high = integer_argument(call, 0); low < high;) {
    const int64_t middle = low + (high - low) / 2;
    if (holds(call, test, std::array{Value::integer(middle)})) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return results({Value::integer(low), Value::nil()});
}

// A stable merge sort. The script's function compares positions, so it must always find every
// item in the array. Whatever it answers or changes, no position is out of range.
class SliceSorter {
 public:
  explicit SliceSorter(const Call& call)
      : call_(call),
        array_(call.checked(0, Tag::kArray)),
        less_(call.checked(1, Tag::kFunction)),
        size_(array_.as_array().size()) {}

  const Value& sort() {
    sort(0, size_);
    return array_;
  }

  bool is_sorted() const {
    for (size_t i = 1; i < size_; ++i) {
      if (less(i, i - 1)) {
        return false;
      }
    }
    return true;
  }

 private:
  static constexpr size_t kInsertionSize = 12;

  bool less(size_t i, size_t j) const {
    const bool answer = holds(call_, less_,
                              std::array{Value::integer(static_cast<int64_t>(i)),
                                         Value::integer(static_cast<int64_t>(j))});
    if (array_.as_array().size() != size_) {
      fail("the array changed its length while it was being sorted");
    }
    return answer;
  }

  void sort(size_t first, size_t last) {
    Array& array = array_.as_array();
    if (last - first <= kInsertionSize) {
      for (size_t next = first + 1; next < last; ++next) {
        for (size_t i = next; i > first && less(i, i - 1); --i) {
          std::swap(array[i], array[i - 1]);
        }
      }
      return;
    }
    const size_t middle = first + (last - first) / 2;
    sort(first, middle);
    sort(middle, last);
    if (less(middle, middle - 1)) {
      merge(first, middle, last);
    }
  }

  void merge(size_t first, size_t middle, size_t last) {
    sources_.clear();
    // What is left of the second half is in its place already.
    for (size_t left = first, right = middle; left < middle;) {
      sources_.push_back(right < last && less(right, left) ? right++ : left++);
    }
    Array& array = array_.as_array();
    merged_.clear();
    merged_.reserve(sources_.size());
    for (const uint32_t source : sources_) {
      merged_.push_back(std::move(array[source]));
    }
    std::move(merged_.begin(), merged_.end(), array.begin() + first);
  }

  const Call& call_;
  Value array_;
  Value less_;
  size_t size_;
  std::vector<uint32_t> sources_;
  std::vector<Value> merged_;
};

Value sort_slice(Call& call) { return results({SliceSorter(call).sort(), Value::nil()}); }

Value slice_is_sorted(Call& call) {
  return results({Value::boolean(SliceSorter(call).is_sorted()), Value::nil()});
}

constexpr Builtin kSortMembers[] = {
    member("sort.Ints(array)", sort_in_place<Tag::kInt>, Tag::kTuple, "Sorts ints in place."),
    member("sort.Int32s(array)", sort_in_place<Tag::kInt32>, Tag::kTuple, "Sorts int32s in place."),
    member("sort.Int64s(array)", sort_in_place<Tag::kInt64>, Tag::kTuple, "Sorts int64s in place."),
    member("sort.Bytes(array)", sort_in_place<Tag::kUInt8>, Tag::kTuple, "Sorts bytes in place."),
    member("sort.Float32s(array)", sort_in_place<Tag::kReal32>, Tag::kTuple,
           "Sorts float32s in place."),
    also_named("Floats", member("sort.Float64s(array)", sort_in_place<Tag::kReal>, Tag::kTuple,
                                "Sorts floats in place, NaN first.")),
    member("sort.Strings(array)", sort_in_place<Tag::kString>, Tag::kTuple,
           "Sorts strings in place, by their bytes."),
    also_named("Stable", member("sort.Sort(array)", sort_in_place<kAnyScalar>, Tag::kTuple,
                                "Sorts numbers or strings in place.")),
    also_named("SliceStable",
               member("sort.Slice(array, less)", sort_slice, Tag::kTuple,
                      "Sorts in place by less(i, j); equal items keep their order.")),
    member("sort.SliceIsSorted(array, less)", slice_is_sorted, Tag::kTuple,
           "Whether the array is in the order of less(i, j)."),
    member("sort.IsSorted(array)", is_sorted<kAnyScalar>, Tag::kTuple,
           "Whether the numbers or strings ascend."),
    member("sort.IntsAreSorted(array)", is_sorted<Tag::kInt>, Tag::kTuple,
           "Whether the ints ascend."),
    member("sort.Float64sAreSorted(array)", is_sorted<Tag::kReal>, Tag::kTuple,
           "Whether the floats ascend."),
    member("sort.StringsAreSorted(array)", is_sorted<Tag::kString>, Tag::kTuple,
           "Whether the strings ascend."),
    member("sort.Search(n, test)", search, Tag::kTuple,
           "The least i below n for which test(i) holds, or n, by bisection."),
    member("sort.SearchInts(array, x)", search_for<Tag::kInt>, Tag::kTuple,
           "Where x is, or belongs, in sorted ints."),
    member("sort.SearchFloat64s(array, x)", search_for<Tag::kReal>, Tag::kTuple,
           "Where x is, or belongs, in sorted floats."),
    member("sort.SearchStrings(array, x)", search_for<Tag::kString>, Tag::kTuple,
           "Where x is, or belongs, in sorted strings."),
};

}  // namespace

constinit const BuiltinTable kSortPackage = {kSortMembers, "sort"};

}  // namespace polyscript::ego
