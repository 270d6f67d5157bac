#include "support/progress.hpp"

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <string>

#include <unistd.h>

namespace chokesmith {
namespace {

std::atomic<bool> stop_asked = false;

extern "C" void ask_to_stop(int /*signal*/) {
  stop_asked = true;
  static_cast<void>(std::signal(SIGINT, SIG_DFL));
}

}  // namespace

Progress::Progress(std::string what, std::size_t steps)
    : what_(std::move(what)), steps_(steps), next_(std::chrono::steady_clock::now() + std::chrono::seconds(1)) {
  if (!stop_asked) static_cast<void>(std::signal(SIGINT, ask_to_stop));
}

Progress::~Progress() {
  if (shown_ && isatty(STDERR_FILENO) != 0) static_cast<void>(std::fputs("\r\033[K", stderr));
}

void Progress::advance() {
  const std::scoped_lock lock(guard_);
  ++done_;
  if (std::chrono::steady_clock::now() < next_) return;
  const bool terminal = isatty(STDERR_FILENO) != 0;
  next_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(terminal ? 200 : 3000);
  shown_ = true;
  static_cast<void>(std::fprintf(stderr, "%s%s: %zu of %zu%s", terminal ? "\r" : "", what_.c_str(), done_,
                                 steps_, terminal ? "" : "\n"));
}

bool interrupted() { return stop_asked; }

}  // namespace chokesmith
