#pragma once

namespace chokesmith {

/// Has the allocator keep the memory that it frees, and take its first megabytes as huge pages. A short job
/// otherwise spends a third of its time in page faults. This is for a program to call, not a library.
void prepare_heap();

}  // namespace chokesmith
