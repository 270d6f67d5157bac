#include "report/page.hpp"

#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "report/markup.hpp"
#include "support/series.hpp"

namespace chokesmith {
namespace {

constexpr std::string_view page_style = R"css(
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 1160px; margin: 0 auto; padding: 1em; }
h1 { font-size: 1.6em; overflow-wrap: anywhere; }
h2 { font-size: 1.2em; margin-top: 1.8em; border-bottom: 1px solid #ccc; break-after: avoid; }
p { break-after: avoid; }
table { border-collapse: collapse; margin: 0.6em 0; font-variant-numeric: tabular-nums; }
caption { text-align: left; font-weight: bold; white-space: nowrap; }
th, td { text-align: left; vertical-align: top; padding: 2px 1.4em 2px 0; overflow-wrap: anywhere; }
td:first-child { white-space: nowrap; }
th { border-bottom: 1px solid #999; }
tr, svg { break-inside: avoid; }
ul { background: #fff7e0; padding: 0.6em 2em; overflow-wrap: anywhere; }
pre { font-size: 12px; background: #f6f6f6; padding: 1em; white-space: pre-wrap; overflow-wrap: anywhere; }
svg { width: 560px; max-width: 100%; vertical-align: top; margin: 0 8px 10px 0; }
#readout { position: fixed; pointer-events: none; white-space: pre; font-size: 12px; background: #fffffff0;
           border: 1px solid #888; padding: 4px 8px; }
@media print {
  body { font-size: 10pt; padding: 0; }
  svg { width: 49%; margin: 0 0 6px; }
  pre { font-size: 7pt; }
  #readout { display: none; }
}

)css";
}  // namespace

void Page::heading(const std::string& text) { body_ += "<h2>" + escaped(text) + "</h2>\n"; }

void Page::paragraph(const std::string& text) { body_ += "<p>" + escaped(text) + "</p>\n"; }

void Page::notes(const std::vector<std::string>& texts) {
  if (texts.empty()) return;
  body_ += "<ul>";
  for (const std::string& text : texts) body_ += "<li>" + escaped(text) + "</li>\n";
  body_ += "</ul>\n";
}

void Page::table(const TextTable& table) {
  const auto row = [&](const std::vector<std::string>& cells, std::string_view tag) {
    body_ += "<tr>";
    for (const std::string& cell : cells)
      body_ += fmt::format("<{0}>{1}</{0}>", tag, escaped(table.header.empty() ? cell : typeset(cell)));
    body_ += "</tr>\n";
  };
  body_ += "<table>" + (table.title.empty() ? "" : "<caption>" + escaped(table.title) + "</caption>");
  if (!table.header.empty()) row(table.header, "th");
  for (const auto& cells : table.rows) row(cells, "td");
  body_ += "</table>\n";
}

void Page::listing(const std::string& text) { body_ += "<pre>" + escaped(text) + "</pre>\n"; }

void Page::pictures(const std::vector<std::string>& svgs) {
  body_ += "<div>\n";
  for (const std::string& svg : svgs) body_ += svg;
  body_ += "</div>\n";
}

void Page::plots(const std::vector<Plot>& plots) { pictures(each(plots, draw_plot)); }

std::string Page::html() const {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}<div id="readout" hidden></div>
<script>{3}</script>
</body>
</html>
)",
                     escaped(title_), page_style, body_, plot_script());
}

}  // namespace chokesmith
