#pragma once

#include <string>

#include "tests/helpers/process.hpp"

namespace chokesmith::test {

/// Opens a page in headless Chromium with no network, runs `script` after the page's own, and returns the text
/// that the script passes to `answer`. A script error comes back as "error: ...".
std::string in_browser(const Workspace& here, const std::string& page, const std::string& script);

/// The page as Chromium prints it.
std::string printed(const Workspace& here, const std::string& page);

}  // namespace chokesmith::test
