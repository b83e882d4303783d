#include <gtest/gtest.h>

#include "core/values/heap.h"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  // For the values of tests that have no engine.
  polyscript::Heap heap;
  const polyscript::Heap::Scope scope(heap);
  return RUN_ALL_TESTS();
}
