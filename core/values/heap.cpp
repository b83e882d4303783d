#include "core/values/heap.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "core/source/error.h"
#include "core/values/string.h"

#ifdef POLYSCRIPT_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#endif

namespace polyscript {
namespace {

[[noreturn]] void out_of_memory() { throw ScriptError("out of memory", {}, ErrorKind::kFatal); }

}  // namespace

void check_value_size(size_t bytes) {
  if (bytes > kMaxValueBytes) {
    fail("this value is too large: one string or array may take at most 1 GiB");
  }
  // Text that a built-in puts together is not on the heap yet, but must not outgrow the limit.
  constexpr size_t kUnwatchedBytes = size_t{1} << 20;
  if (bytes > kUnwatchedBytes && bytes > Heap::current().footprint()) {
    const size_t excess = bytes - Heap::current().footprint();
    Heap::current().charge(excess);
    Heap::current().refund(excess);
  }
}

#ifdef POLYSCRIPT_ADDRESS_SANITIZER
// The header stays readable, since the collector looks at the kind of every block.
void Heap::poison(void* block, size_t bytes) {
  ASAN_POISON_MEMORY_REGION(static_cast<char*>(block) + sizeof(Object), bytes - sizeof(Object));
}

void Heap::unpoison(void* block, size_t bytes) { ASAN_UNPOISON_MEMORY_REGION(block, bytes); }
#endif

Heap::~Heap() {
  if (container_count_ > 0) {
    collect_cycles();
  }
  empty_string_.drop();
  for (Value& string : byte_strings_) {
    string.drop();
  }
  for (void* region : regions_) {
    unpoison(region, kRegionBytes + kSlabBytes);
    ::munmap(region, kRegionBytes + kSlabBytes);
  }
}

void Heap::set_limit(size_t bytes) {
  limit_ = bytes;
  schedule_collection(0);
}

void Heap::charge(size_t bytes) {
  if (footprint_ + bytes > limit_) {
    release_empty_slabs();
  }
  if (footprint_ + bytes > limit_) {
    throw ScriptError(fmt::format("memory limit of {:g} MiB exceeded", limit_ / 1048576.0), {},
                      ErrorKind::kFatal);
  }
  footprint_ += bytes;
  if (footprint_ > footprint_at_next_collection_) {
    announce_collection();
  }
}

void Heap::announce_collection() {
  containers_at_next_collection_ = SIZE_MAX;
  footprint_at_next_collection_ = SIZE_MAX;
  if (listener_ != nullptr) {
    listener_->collection_due();
  }
}

// Waiting for growth in proportion to what was scanned keeps the collector's total time linear.
void Heap::schedule_collection(size_t values_scanned) {
  if (footprint_ > limit_ / 2) {
    release_empty_slabs();
  }
  containers_at_next_collection_ =
      container_count_ + std::max(kCollectionContainers, 2 * container_count_ + values_scanned / 8);
  const size_t room = limit_ - std::min(limit_, footprint_);
  footprint_at_next_collection_ =
      footprint_ + std::min(std::max(kCollectionBytes, footprint_), room / 2);
}

void* Heap::fresh_slab() {
  if (!spare_slabs_.empty()) {
    Slab* spare = spare_slabs_.back();
    spare_slabs_.pop_back();
    unpoison(spare, kSlabBytes);
    return spare;
  }
  if (region_unused_ == region_end_) {
    // One slab more than is used, so that the slabs can be aligned.
    void* region = ::mmap(nullptr, kRegionBytes + kSlabBytes, PROT_READ | PROT_WRITE,
                          MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (region == MAP_FAILED) {
      out_of_memory();
    }
    regions_.push_back(region);
    region_unused_ = reinterpret_cast<char*>(&slab_of(static_cast<char*>(region) + kSlabBytes));
    region_end_ = region_unused_ + kRegionBytes;
  }
  return std::exchange(region_unused_, region_unused_ + kSlabBytes);
}

void Heap::add_slab(size_t pool) {
  charge(kSlabBytes);
  auto* slab = static_cast<Slab*>(fresh_slab());
  *slab = {this, static_cast<uint16_t>(pool), static_cast<uint16_t>(block_bytes(pool))};
  if (pool >= kSizeClasses) {
    container_slabs_.push_back(slab);
  }
  Pool& blocks = pools_[pool];
  blocks.unused = reinterpret_cast<char*>(slab + 1);
  blocks.end = blocks.unused + slab->capacity() * slab->block_bytes;
}

// So that what a script has freed does not count against its limit. It reads the links of free
// blocks, which are poisoned.
[[gnu::no_sanitize_address]] void Heap::release_empty_slabs() {
  std::vector<Slab*> with_room;
  with_room.reserve(regions_.size() * (kRegionBytes / kSlabBytes));
  spare_slabs_.reserve(with_room.capacity());  // Nothing may throw below.
  for (Pool& pool : pools_) {
    for (FreeBlock* block = pool.free; block != nullptr; block = block->next) {
      if (slab_of(block).free_blocks++ == 0) {
        with_room.push_back(&slab_of(block));
      }
    }
    for (FreeBlock** link = &pool.free; *link != nullptr;) {
      if (slab_of(*link).is_empty()) {
        *link = (*link)->next;
      } else {
        link = &(*link)->next;
      }
    }
  }
  std::erase_if(container_slabs_, [](const Slab* slab) { return slab->is_empty(); });
  for (Slab* slab : with_room) {
    if (slab->is_empty()) {
      spare_slabs_.push_back(slab);
      refund(kSlabBytes);
    }
    slab->free_blocks = 0;
  }
}

void* Heap::take_unused(size_t pool) {
  Pool& blocks = pools_[pool];
  if (blocks.unused == blocks.end) {
    add_slab(pool);
  }
  return std::exchange(blocks.unused, blocks.unused + block_bytes(pool));
}

void* Heap::resize_large(void* block, size_t old_bytes, size_t new_bytes) {
  const size_t kept = std::min(old_bytes, new_bytes);
  charge(new_bytes - kept);
  void* resized = std::realloc(block, new_bytes);
  if (resized == nullptr) {
    refund(new_bytes - kept);
    out_of_memory();
  }
  refund(old_bytes - kept);
  return resized;
}

void Heap::free_large(void* block, size_t bytes) {
  refund(bytes);
  std::free(block);
}

void* Heap::reallocate(void* block, size_t old_bytes, size_t new_bytes) {
  if (old_bytes > kMaxSmallBytes && new_bytes > kMaxSmallBytes) {
    return resize_large(block, old_bytes, new_bytes);
  }
  void* moved = allocate(new_bytes);
  if (block != nullptr) {
    std::memcpy(moved, block, std::min(old_bytes, new_bytes));
    free(block, old_bytes);
  }
  return moved;
}

std::vector<Object*> Heap::containers() const {
  std::vector<Object*> objects;
  objects.reserve(container_count_);
  for (Slab* slab : container_slabs_) {
    const char* end = reinterpret_cast<char*>(slab) + kSlabBytes;
    const char* unused = pools_[slab->pool].unused;
    for (char* block = reinterpret_cast<char*>(slab + 1);
         block + slab->block_bytes <= end && block != unused; block += slab->block_bytes) {
      if (auto* object = reinterpret_cast<Object*>(block); object->kind != ObjectKind::kFree) {
        objects.push_back(object);
      }
    }
  }
  return objects;
}

const Value& Heap::empty_string() {
  if (empty_string_.is_nil()) {
    empty_string_ = String::uninitialised(0);
  }
  return empty_string_;
}

const Value& Heap::byte_string(char byte) {
  Value& string = byte_strings_[static_cast<uint8_t>(byte)];
  if (string.is_nil()) {
    string = String::uninitialised(1);
    *string.as_string().bytes() = byte;
  }
  return string;
}

}  // namespace polyscript
