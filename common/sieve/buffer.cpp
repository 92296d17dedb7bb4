#include "common/sieve/buffer.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <new>

namespace primeherd::sieve {
namespace {

constexpr u64 kCacheLine = 64;
constexpr u64 kHugePage = u64{2} << 20;

#ifdef __SANITIZE_ADDRESS__
constexpr u64 kLeastMapped = UINT64_MAX;  // the sanitizer sees overruns only on the heap
#else
constexpr u64 kLeastMapped = u64{256} << 10;  // below this, clearing a huge page costs more than it saves
#endif

}  // namespace

u64 Buffer::footprint(u64 bytes) { return round_up(bytes, bytes < kLeastMapped ? kCacheLine : kHugePage); }

Buffer::Buffer(std::size_t bytes) {
  if (bytes == 0) return;
  const std::size_t size = footprint(bytes);
  if (bytes < kLeastMapped) {
    memory_ = {static_cast<u8*>(std::aligned_alloc(kCacheLine, size)), Release{nullptr, 0}};
    if (!memory_) throw std::bad_alloc();
    std::memset(memory_.get(), 0, size);
    return;
  }
  std::size_t space = size + kHugePage;
  void* start = mmap(nullptr, space, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  const Release release{start, space};
  memory_ = {static_cast<u8*>(std::align(kHugePage, size, start, space)), release};
#ifdef MADV_HUGEPAGE
  madvise(memory_.get(), size, MADV_HUGEPAGE);  // only advice: small pages are slower, not wrong
#endif
}

void Buffer::Release::operator()(u8* memory) const {
  if (mapping != nullptr) {
    munmap(mapping, mapped_bytes);
  } else {
    std::free(memory);
  }
}

}  // namespace primeherd::sieve
