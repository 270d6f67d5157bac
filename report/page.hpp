#pragma once

#include <string>
#include <vector>

#include "report/plot.hpp"

namespace chokesmith {

struct TextTable {
  std::string title;
  std::vector<std::string> header;  ///< may be empty
  std::vector<std::vector<std::string>> rows{};
};

/// One HTML file that loads nothing. All text is escaped.
class Page {
 public:
  explicit Page(std::string title) : title_(std::move(title)) {}

  void heading(const std::string& text);
  void paragraph(const std::string& text);
  void notes(const std::vector<std::string>& texts);
  void table(const TextTable& table);
  void listing(const std::string& text);
  /// Side by side where there is room.
  void pictures(const std::vector<std::string>& svgs);
  void plots(const std::vector<Plot>& plots);

  [[nodiscard]] std::string html() const;

 private:
  std::string title_;
  std::string body_;
};

}  // namespace chokesmith
