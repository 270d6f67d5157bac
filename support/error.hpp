#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

namespace chokesmith {

/// A place in a user's file. Line 0 stands for the file as a whole; an empty name for no file at all.
struct Location {
  std::string file;
  std::size_t line = 0;

  /// "file:line: message", without the parts that are not known.
  [[nodiscard]] std::string describe(const std::string& message) const {
    if (file.empty()) return message;
    return file + (line > 0 ? ":" + std::to_string(line) : "") + ": " + message;
  }
};

/// Bad input or usage. The message names the cause and, where there is one, the file and line.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const Location& where, const std::string& message) : std::runtime_error(where.describe(message)) {}
};

/// The input was sound and the answer is no: a model is not passive, or a simulator gave up on it.
class Rejection : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Things the user should know about a result that is still usable.
using Warnings = std::vector<std::string>;

}  // namespace chokesmith
