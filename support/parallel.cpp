#include "support/parallel.hpp"

#include <atomic>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>

namespace chokesmith {

void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work) {
  if (count == 1) return work(0);
  std::mutex guard;
  std::atomic<std::size_t> first_failed = count;
  std::exception_ptr failure;
  tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
    try {
      if (i < first_failed) work(i);
    } catch (...) {
      const std::scoped_lock lock(guard);
      if (i > first_failed) return;
      first_failed = i;
      failure = std::current_exception();
    }
  });
  if (failure) std::rethrow_exception(failure);
}

void limit_threads(std::size_t count) {
  static std::optional<tbb::global_control> control;
  control.emplace(tbb::global_control::max_allowed_parallelism, count);
}

}  // namespace chokesmith
