#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace chokesmith {

/// Calls `work` for 0 to count - 1, on all cores. Results must not depend on the order. If calls throw, the one
/// with the lowest index is heard.
void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work);

/// The results of `work` for 0 to count - 1.
template <typename Work>
auto in_parallel(std::size_t count, const Work& work) {
  std::vector<decltype(work(count))> results(count);
  for_each_index(count, [&](std::size_t i) { results[i] = work(i); });
  return results;
}

/// At most this many threads from now on.
void limit_threads(std::size_t count);

}  // namespace chokesmith
