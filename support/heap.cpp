#include "support/heap.hpp"

#include <cstdlib>
#include <memory>

#include <malloc.h>
#include <sys/mman.h>

namespace chokesmith {

void prepare_heap() {
#ifdef __GLIBC__
  constexpr std::size_t huge_page = 2U << 20U;
  constexpr int least_mapped = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, least_mapped);
  mallopt(M_TRIM_THRESHOLD, 2 * least_mapped);
  // The advice outlasts the block, which costs nothing until it is touched.
  std::size_t size = least_mapped - huge_page;
  void* const block = std::malloc(size);
  void* start = block;
  if (block != nullptr && std::align(huge_page, huge_page, start, size) != nullptr)
    madvise(start, size / huge_page * huge_page, MADV_HUGEPAGE);
  // What lies below the first huge page stays taken, so that it is passed over.
  static const std::unique_ptr<void, decltype(&std::free)> passed_over(
      block == nullptr
          ? nullptr
          : std::realloc(block,
                         static_cast<std::size_t>(static_cast<char*>(start) - static_cast<char*>(block)) + 1),
      std::free);
#endif
}

}  // namespace chokesmith
