#include "tests/helpers/process.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

namespace chokesmith::test {

void Workspace::write(const std::string& name, const std::string& content) const {
  std::ofstream(*this / name, std::ios::binary) << content;
}

std::vector<std::string> Workspace::files() const {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder_.path()))
    names.push_back(entry.path().filename().string());
  std::ranges::sort(names);
  return names;
}

Finished Workspace::run(std::vector<std::string> command) const {
  const TemporaryFolder streams;
  const Path out = streams.path() / "out";
  const Path err = streams.path() / "err";
  std::vector<char*> words(command.size() + 1);
  std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });
  const pid_t child = fork();
  if (child < 0) throw std::runtime_error("cannot fork");
  if (child == 0) {
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(creat(out.c_str(), 0600), STDOUT_FILENO);
    dup2(creat(err.c_str(), 0600), STDERR_FILENO);
    if (chdir(folder_.path().c_str()) == 0) execvp(words[0], words.data());
    _exit(127);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_bytes(out), read_bytes(err)};
}

Finished Workspace::chokesmith(std::vector<std::string> arguments) const {
  arguments.insert(arguments.begin(), CHOKESMITH_PROGRAM);
  return run(std::move(arguments));
}

std::string source_file(const std::string& relative) { return std::string(CHOKESMITH_SOURCE) + "/" + relative; }

std::optional<std::string> measured_file(const std::string& relative) {
  const char* folder = std::getenv("CHOKESMITH_DATA");
  if (folder != nullptr && *folder != '\0') return std::filesystem::absolute(Path(folder) / relative).string();
  fmt::print("skipped: CHOKESMITH_DATA is not set, so there is no {}\n", relative);
  return std::nullopt;
}

}  // namespace chokesmith::test
