#pragma once

#include <chrono>
#include <mutex>
#include <string>

namespace chokesmith {

/// Tells how far a long search is, on standard error, once it has taken a second. While one exists, Ctrl-C does
/// not end the program but asks the search to stop; a second Ctrl-C does.
class Progress {
 public:
  Progress(std::string what, std::size_t steps);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// One step is done. Any thread may call it.
  void advance();

 private:
  std::string what_;
  std::size_t steps_;
  std::size_t done_ = 0;
  bool shown_ = false;
  std::chrono::steady_clock::time_point next_;
  std::mutex guard_;
};

/// Whether Ctrl-C has been pressed during a search.
bool interrupted();

}  // namespace chokesmith
