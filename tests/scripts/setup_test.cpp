#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include <unistd.h>

#include "tests/helpers/checks.hpp"
#include "tests/helpers/process.hpp"

namespace chokesmith::test {
namespace {

/// Runs `script` after scripts/setup.sh, as a user who is not root, with only these programs and a few basic
/// ones.
Finished as_user(const std::map<std::string, std::string>& programs, const std::string& script) {
  namespace fs = std::filesystem;
  const Workspace here;
  for (const char* folder : {"bin", "scripts"}) fs::create_directory(here / folder);
  fs::copy_file(source_file("scripts/setup.sh"), here / "scripts/setup.sh");
  for (const std::string name : {"dirname", "grep", "mkdir", "find", "chmod", "touch", "flock", "sed", "nproc"})
    fs::create_symlink("/usr/bin/" + name, here / ("bin/" + name));
  for (const auto& [name, text] : programs) here.write("bin/" + name, "#!/bin/sh\n" + text + "\n");
  here.run({"chmod", "-R", "a+rwx", "."});
  std::vector<std::string> command{"env",
                                   "-i",
                                   "HOME=/nonexistent",
                                   "PATH=" + (here / "bin").string(),
                                   "/bin/bash",
                                   "-euc",
                                   "source scripts/setup.sh; " + script};
  if (geteuid() == 0)
    command.insert(command.begin(), {"setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"});
  return here.run(command);
}

TEST_CASE("missing packages are installed through sudo, or else named") {
  std::map<std::string, std::string> programs{{"dpkg-query", "echo installed one"}, {"apt-get", "exit 1"}};
  CHECK(as_user(programs, "install_packages one").status == 0);
  const Finished alone = as_user(programs, "install_packages one two");
  CHECK(alone.status == 2);
  CHECK_THAT(alone.err, Contains("As root, run: apt-get install two\n"));
  programs["sudo"] = "echo sudo \"$@\"";
  const Finished allowed = as_user(programs, "install_packages one two");
  CHECK(allowed.status == 0);
  CHECK_THAT(allowed.err, Contains("sudo apt-get update") && Contains("--no-install-recommends two\n"));
}

TEST_CASE("where there is no apt, the packages are listed") {
  const Finished run = as_user({}, "install_packages \"${build_packages[@]}\"");
  CHECK(run.status == 0);
  CHECK_THAT(run.err, Contains("no apt") && Contains("libeigen3-dev"));
}

TEST_CASE("a user with no home gets a compiler cache in the build folder") {
  const Finished run = as_user({{"cmake", "echo $CCACHE_DIR"}, {"ninja", ""}}, "build_target chokesmith");
  CHECK(run.status == 0);
  CHECK_THAT(run.err, Contains("/build/ccache\n"));
}

TEST_CASE("a build that cannot be written is used only while it is current") {
  const auto with_source_of = [](const std::string& year) {
    return as_user({},
                   "mkdir -p build/bin; touch -d 2001-01-01 build/bin/chokesmith; touch -d " + year +
                       "-01-01 a.cpp; chmod a-w build; trap 'chmod u+w build' EXIT; build_target chokesmith");
  };
  CHECK(with_source_of("2000").status == 0);
  CHECK_THAT(with_source_of("2002").err, Contains("is not writable"));
}

}  // namespace

}  // namespace chokesmith::test
