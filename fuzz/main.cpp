#include <cstdint>
#include <cstdlib>
#include <string>

#include "fuzz/parsers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const target = std::getenv("FUZZ_TARGET");
  chokesmith::feed_parser(target != nullptr ? target : "", {reinterpret_cast<const char*>(data), size});
  return 0;
}
