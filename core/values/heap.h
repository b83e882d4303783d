// Memory for one engine's values. Small blocks come from slabs of one size each; a block finds its
// slab, and so its heap, by masking its address. Containers have slabs to themselves, which lets
// the cycle collector list them without a link in every object.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/values/value.h"

#if defined(__SANITIZE_ADDRESS__)
#define POLYSCRIPT_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define POLYSCRIPT_ADDRESS_SANITIZER
#endif
#endif

namespace polyscript {

// The most that one string or array may occupy.
constexpr size_t kMaxValueBytes = size_t{1} << 30;

// Throws the error for a value that would pass kMaxValueBytes.
void check_value_size(size_t bytes);

class Heap {
 public:
  static constexpr size_t kMaxSmallBytes = 512;

  // Makes a heap the one that this thread's new values come from.
  class Scope {
   public:
    explicit Scope(Heap& heap) : outer_(current_) { current_ = &heap; }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { current_ = outer_; }

   private:
    Heap* outer_;
  };

  // Told when enough has been allocated to make collect_cycles worth its time.
  class Listener {
   public:
    virtual void collection_due() = 0;

   protected:
    ~Listener() = default;
  };

  Heap() = default;
  Heap(const Heap&) = delete;
  Heap& operator=(const Heap&) = delete;
  ~Heap();

  static Heap& current() { return *current_; }
  static Heap& of(const Object* object) { return *slab_of(object).heap; }

  // Running out, or passing the limit, throws a fatal ScriptError.
  void* allocate(size_t bytes) {
    return bytes <= kMaxSmallBytes ? take(size_class(bytes)) : resize_large(nullptr, 0, bytes);
  }
  void* allocate_container(size_t bytes) {
    void* block = take(kSizeClasses + size_class(bytes));
    if (++container_count_ > containers_at_next_collection_) [[unlikely]] {
      announce_collection();
    }
    return block;
  }
  // Moves the contents bytewise. `block` may be null.
  void* reallocate(void* block, size_t old_bytes, size_t new_bytes);
  void free(void* block, size_t bytes) {
    if (bytes > kMaxSmallBytes) {
      free_large(block, bytes);
    } else if (block != nullptr) {
      free_small(block);
    }
  }
  static void free_small(void* block) {
    const Slab& slab = slab_of(block);
    FreeBlock*& list = slab.heap->pools_[slab.pool].free;
    *static_cast<FreeBlock*>(block) = {0, list};
    list = static_cast<FreeBlock*>(block);
    poison(block, slab.block_bytes);
  }

  // Counts memory that is held for scripts but comes from elsewhere, such as call stacks.
  void charge(size_t bytes);
  void refund(size_t bytes) { footprint_ -= bytes; }

  size_t footprint() const { return footprint_; }
  size_t container_count() const { return container_count_; }
  void set_limit(size_t bytes);
  void set_listener(Listener* listener) { listener_ = listener; }

  // Frees containers that only other garbage refers to; gives their number. Every reference must
  // be counted at that moment, which holds between two instructions.
  size_t collect_cycles();

  // The shared strings of no byte and of one.
  const Value& empty_string();
  const Value& byte_string(char byte);

 private:
  friend void destroy(Object* object) noexcept;

  static constexpr size_t kSlabBytes = size_t{32} << 10;
  static constexpr size_t kRegionBytes = size_t{1} << 20;
  static constexpr size_t kSizeClasses = kMaxSmallBytes / 16;
  // The least growth between two collections.
  static constexpr size_t kCollectionContainers = 50'000;
  static constexpr size_t kCollectionBytes = size_t{32} << 20;

  // The zero overlays an Object's header, making its kind kFree.
  struct [[gnu::may_alias]] FreeBlock {
    uint64_t header;
    FreeBlock* next;
  };
  struct alignas(16) Slab {
    Heap* heap;
    uint16_t pool;
    uint16_t block_bytes;
    uint32_t free_blocks = 0;  // Counted only within release_empty_slabs.

    size_t capacity() const { return (kSlabBytes - sizeof(Slab)) / block_bytes; }
    bool is_empty() const { return free_blocks == capacity(); }
  };
  struct Pool {
    FreeBlock* free = nullptr;
    char* unused = nullptr;  // The part of the newest slab never handed out.
    char* end = nullptr;
  };

  static size_t size_class(size_t bytes) { return (bytes - 1) / 16; }
  static size_t block_bytes(size_t pool) { return (pool % kSizeClasses + 1) * 16; }
  static Slab& slab_of(const void* block) {
    return *reinterpret_cast<Slab*>(reinterpret_cast<uintptr_t>(block) & ~(kSlabBytes - 1));
  }
#ifdef POLYSCRIPT_ADDRESS_SANITIZER
  static void poison(void* block, size_t bytes);
  static void unpoison(void* block, size_t bytes);
#else
  static void poison(void*, size_t) {}
  static void unpoison(void*, size_t) {}
#endif

  void* take(size_t pool) {
    FreeBlock* block = pools_[pool].free;
    if (block == nullptr) [[unlikely]] {
      return take_unused(pool);
    }
    unpoison(block, block_bytes(pool));
    pools_[pool].free = block->next;
    return block;
  }
  void* take_unused(size_t pool);
  void* fresh_slab();
  void add_slab(size_t pool);
  void release_empty_slabs();
  void* resize_large(void* block, size_t old_bytes, size_t new_bytes);
  void free_large(void* block, size_t bytes);
  void announce_collection();
  void schedule_collection(size_t values_scanned);
  std::vector<Object*> containers() const;

  static constinit inline thread_local Heap* current_ = nullptr;

  std::array<Pool, 2 * kSizeClasses> pools_;
  std::vector<Slab*> container_slabs_;
  std::vector<Slab*> spare_slabs_;  // Not part of the footprint.
  std::vector<void*> regions_;
  char* region_unused_ = nullptr;
  char* region_end_ = nullptr;

  size_t footprint_ = 0;
  size_t limit_ = SIZE_MAX;
  size_t container_count_ = 0;
  size_t containers_at_next_collection_ = kCollectionContainers;
  size_t footprint_at_next_collection_ = kCollectionBytes;
  Listener* listener_ = nullptr;

  int destruction_depth_ = 0;
  std::vector<Object*> awaiting_destruction_;

  Value empty_string_;
  std::array<Value, 256> byte_strings_;
};

}  // namespace polyscript
