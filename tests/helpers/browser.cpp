#include "tests/helpers/browser.hpp"

#include <string>
#include <string_view>

namespace chokesmith::test {
namespace {

Finished chromium(const Workspace& here, const std::string& action, const std::string& page) {
  return here.run({"chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
                   "--disable-component-update", "--no-first-run", "--host-resolver-rules=MAP * ~NOTFOUND",
                   "--window-size=1200,5000", "--user-data-dir=" + (here / "profile").string(), action,
                   "file://" + (here / page).string()});
}

}  // namespace

std::string in_browser(const Workspace& here, const std::string& page, const std::string& script) {
  std::string html = here.read(page);
  html.insert(html.rfind("</body>"), "<script>" + script + "</script>");
  html.insert(html.find("<body>"),
              "<script>function answer(text) { document.documentElement.dataset.answer ||= text; } onerror = "
              "text => answer('error: ' + text);</script>");
  here.write("probe.html", html);
  const std::string dom = chromium(here, "--dump-dom", "probe.html").out;
  constexpr std::string_view mark = "data-answer=\"";
  if (dom.find(mark) == std::string::npos) return "error: no answer";
  const std::size_t start = dom.find(mark) + mark.size();
  return dom.substr(start, dom.find('"', start) - start);
}

std::string printed(const Workspace& here, const std::string& page) {
  chromium(here, "--print-to-pdf=printed.pdf", page);
  return here.read("printed.pdf");
}

}  // namespace chokesmith::test
