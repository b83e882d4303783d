#include <gtest/gtest.h>

#include <map>
#include <random>

#include "core/source/error.h"
#include "core/values/arithmetic.h"
#include "core/values/array.h"
#include "core/values/heap.h"
#include "core/values/map.h"
#include "core/values/objects.h"
#include "core/values/record.h"
#include "core/values/string.h"

namespace polyscript {
namespace {

class Values : public testing::Test {
 protected:
  Heap heap_;
  Heap::Scope scope_{heap_};
};

TEST_F(Values, JoiningLeavesEarlierStringsAsTheyWere) {
  const std::string start(300, 'a');
  const Value base = String::join(Value::string(start), "b");
  const Value first = String::join(base, "1");
  const Value second = String::join(base, "2");
  EXPECT_EQ(base.text(), start + "b");
  EXPECT_EQ(first.text(), start + "b1");
  EXPECT_EQ(second.text(), start + "b2");
}

TEST_F(Values, AppendingToAStringSeldomMovesIt) {
  Value text = Value::string(std::string(300, 'a'));
  int moves = 0;
  for (int i = 0; i < 100000; ++i) {
    const Value before = text;
    text = String::join(text, "x");
    moves += text.text().data() != before.text().data() ? 1 : 0;
  }
  EXPECT_LT(moves, 20);
}

TEST_F(Values, ChangingAByteLeavesStringsThatShareItsBuffer) {
  const Value shorter = String::join(Value::string(std::string(300, 'a')), "b");
  Value longer = String::join(shorter, "c");
  String::set_byte(longer, 0, 'z');
  EXPECT_EQ(longer.text()[0], 'z');
  EXPECT_EQ(shorter.text()[0], 'a');
}

TEST_F(Values, CharactersAreFoundInAGrowingString) {
  const std::vector<std::string> alphabet = {"a", "é", "語", "😀"};
  std::mt19937 random(1);
  std::vector<size_t> chosen;
  Value text = Value::string("");
  for (int i = 0; i < 2000; ++i) {
    chosen.push_back(random() % alphabet.size());
    String::join(text, "éé").as_string().offset_of_character(chosen.size());  // Then dropped.
    text = String::join(text, alphabet[chosen.back()]);
    const size_t probe = random() % chosen.size();
    const String& string = text.as_string();
    ASSERT_EQ(string.character_count(), chosen.size());
    ASSERT_EQ(string.characters(probe, probe + 1), alphabet[chosen[probe]]);
    ASSERT_EQ(string.character_at_offset(string.offset_of_character(probe)), probe);
  }
}

TEST_F(Values, WriteToSharedArrayLeavesOriginal) {
  const Value original = Array::of({Value::integer(1)});
  Value copy = original;
  unshared_array(copy)[0] = Value::integer(2);
  EXPECT_EQ(original.as_array()[0].as_int(), 1);
  EXPECT_EQ(copy.as_array()[0].as_int(), 2);
}

TEST_F(Values, ArrayUsedAsAQueueStaysSmall) {
  const Value queue = Array::of({Value::integer(-2), Value::integer(-1)});
  const size_t before = heap_.footprint();
  for (int i = 0; i < 100000; ++i) {
    queue.as_array().push(Value::integer(i));
    queue.as_array().splice(0, 1);
    ASSERT_EQ(queue.as_array()[0].as_int(), i - 1);
  }
  EXPECT_LT(heap_.footprint() - before, 200000U);
}

TEST_F(Values, FirstOfRepeatedKeysIsFoundWhateverItsCase) {
  for (const int size : {3, 40}) {
    const Value list = Array::make();
    Array& items = list.as_array();
    const Value lower = Value::string("key");
    items.resize(size);
    for (int i = 0; i < size; ++i) {
      items.set_key(i, i == 1 ? Value::string("KEY") : i == 2 ? lower : String::decimal(i));
    }
    EXPECT_EQ(items.find(lower.as_string()), &items[1]);
    const Value copy = items.copy();
    items.set_key(1, Value::nil());
    EXPECT_EQ(items.find(lower.as_string()), &items[2]);
    EXPECT_EQ(copy.as_array().find(lower.as_string()), &copy.as_array()[1]);
  }
}

TEST_F(Values, MapAgreesWithTheStandardOne) {
  std::mt19937 random(2);
  const Value table = Map::make();
  std::map<int, int> model;
  for (int i = 0; i < 20000; ++i) {
    const int number = static_cast<int>(random() % 300);
    const Value key = number % 2 == 0 ? Value::integer(number) : String::decimal(number);
    const Value* found = table.as_map().find(key);
    ASSERT_EQ(found != nullptr ? found->as_int() : -1, model.contains(number) ? model[number] : -1);
    if (random() % 2 == 0) {
      table.as_map().slot(key) = Value::integer(model[number] = i);
    } else {
      ASSERT_EQ(table.as_map().erase(key), model.erase(number) == 1);
    }
  }
  EXPECT_EQ(table.as_map().size(), model.size());
}

TEST_F(Values, CopyingARecordCopiesNestedRecordsButNotPointers) {
  const Type pair{.name = "Pair", .fields = {{"first"}, {"second"}}};
  const Value inner = Record::make(pair);
  const Value outer = Record::make(pair);
  outer.as_record()[0] = inner;
  outer.as_record()[1] = inner.retagged(Tag::kRecordPointer);
  const Value copy = outer.as_record().copy();
  EXPECT_NE(copy.as_record()[0].as_object(), inner.as_object());
  EXPECT_EQ(copy.as_record()[1].as_object(), inner.as_object());
}

TEST_F(Values, AMillionNestedArraysAreFreed) {
  Value nested;
  for (int i = 0; i < 1000000; ++i) {
    nested = Array::taking({&nested, 1});
  }
  nested = Value();
  EXPECT_EQ(heap_.container_count(), 0U);
}

TEST_F(Values, CollectorFreesCyclesAndKeepsWhatIsHeld) {
  const auto cycle = [] {
    Value map = Map::make();
    map.as_map().slot(Value::integer(0)) = Array::of({Cell::make(map)});
    return map;
  };
  const Value held = cycle();
  cycle();
  EXPECT_EQ(heap_.container_count(), 6U);
  EXPECT_EQ(heap_.collect_cycles(), 3U);
  EXPECT_TRUE(held.as_map().find(Value::integer(0))->as_array()[0].as_cell().value.identical(held));
  EXPECT_EQ(held.as_object()->references, 2U);
}

TEST_F(Values, LimitsOnMemoryAndSizeAreErrors) {
  EXPECT_THROW(Array::make(kMaxValueBytes), ScriptError);
  heap_.set_limit(1 << 20);
  EXPECT_THROW(String::uninitialised(2 << 20), ScriptError);
  EXPECT_EQ(String::uninitialised(1000).as_string().size(), 1000U);
}

TEST_F(Values, NumberModelsDifferAsDocumented) {
  const auto result = [](Operator op, Numbers numbers, int64_t a, int64_t b) {
    return compute({op, numbers}, Value::integer(a), Value::integer(b));
  };
  EXPECT_EQ(result(Operator::kAdd, Numbers::kInt32, INT32_MAX, 1).as_int(), INT32_MIN);
  EXPECT_EQ(result(Operator::kAdd, Numbers::kInt64, INT32_MAX, 1).as_int(), 2147483648);
  EXPECT_EQ(result(Operator::kDivide, Numbers::kInt64, INT64_MIN, -1).as_int(), INT64_MIN);
  EXPECT_EQ(result(Operator::kDivide, Numbers::kInt32, -7, 2).as_int(), -3);
  EXPECT_EQ(result(Operator::kDivide, Numbers::kInt32Narrowing, 7, 2).as_real(), 3.5);
  EXPECT_TRUE(result(Operator::kRemainder, Numbers::kInt32, 1, 0).is(Tag::kUnset));
}

}  // namespace
}  // namespace polyscript
