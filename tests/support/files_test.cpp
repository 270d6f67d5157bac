#include "support/files.hpp"

#include "tests/helpers/checks.hpp"
#include "tests/helpers/process.hpp"

namespace chokesmith::test {
namespace {

TEST_CASE("no file is replaced unless all can be written") {
  const Workspace here;
  here.write("a", "old");
  CHECK_THROWS_WITH(write_files({{here / "a", "new"}, {here / "missing/b", "new"}}), Contains("cannot write"));
  CHECK(here.read("a") == "old");
  CHECK(here.files() == std::vector<std::string>{"a"});
  write_files({{here / "a", "new"}, {here / "b", "too"}});
  CHECK(here.read("a") + here.read("b") == "newtoo");
}

TEST_CASE("an input is never overwritten under any of its names") {
  const Workspace here;
  here.write("data", "measured");
  std::filesystem::create_symlink(here / "data", here / "link");
  for (const char* name : {"data", "./data", "link"})
    CHECK_THROWS_WITH(write_files({{here / name, "x"}}, {here / "data"}), Contains("is an input"));
  CHECK(here.read("data") == "measured");
}

}  // namespace
}  // namespace chokesmith::test
