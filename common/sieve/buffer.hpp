#pragma once

#include <memory>

#include "common/sieve/tuning.hpp"

namespace primeherd::sieve {

/// Zeroed memory, aligned for any vector. Large buffers ask for huge pages, and go straight back to the
/// system when freed, so that they do not count against the next call's budget.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t bytes);

  /// The most memory that a buffer of this size makes resident.
  static u64 footprint(u64 bytes);

  template <typename T = u8>
  [[nodiscard]] T* at(std::size_t byte = 0) const {
    return reinterpret_cast<T*>(memory_.get() + byte);
  }

 private:
  struct Release {
    void* mapping;  // null for memory from the heap
    std::size_t mapped_bytes;
    void operator()(u8* memory) const;
  };
  std::unique_ptr<u8, Release> memory_;
};

}  // namespace primeherd::sieve
