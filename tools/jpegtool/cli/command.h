// How a subcommand describes itself. This is the small part of CLI11 that jpegtool uses, so that
// only one file has to compile that header.
//
// To add a subcommand, write a file in commands/ with a function like this, list it in
// CMakeLists.txt, declare the function in commands.h, and call it in main.cpp:
//
//   void add_count_command(Command& parent) {
//     Command& command = parent.add("count", "Count the bytes of a file");
//     auto& path = command.make<std::string>();
//     command.argument("IN", path, "Any file");
//     command.run([&path] { ...; return Status::ok; });
//   }
#pragma once

#include <functional>
#include <list>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "tools/jpegtool/cli/manual.h"

namespace CLI {
class App;
}

namespace huffjpeg::jpegtool {

// The exit status. A UsageError thrown by a subcommand gives `usage`, any other exception `failed`,
// and either way what() is shown.
enum class Status { ok = 0, failed = 1, usage = 2, damaged = 3 };

class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Command {
 public:
  // The whole program. `version` is asked for the text of --version. It also takes --man-page and
  // --bash-completion, which the build runs and --help does not list.
  Command(const std::string& name, const std::string& summary,
          std::function<std::string()> version);
  explicit Command(std::shared_ptr<CLI::App> app);

  // A subcommand, which takes --help and --quiet. It either has subcommands or calls run().
  Command& add(const std::string& name, const std::string& summary);

  // A T that lives as long as the command, to hold what the command line says.
  template <class T>
  T& make() {
    return *static_cast<T*>(settings_.emplace_back(std::make_shared<T>()).get());
  }

  void argument(const std::string& name, std::string& value, const std::string& help);
  void optional_argument(const std::string& name, std::string& value, const std::string& help);
  void arguments(const std::string& name, std::vector<std::string>& values,
                 const std::string& help);
  // `names` is such as "--force" or "-f,--force".
  void flag(const std::string& names, bool& value, const std::string& help);
  void flag(const std::string& names, std::function<void()> take, const std::string& help);
  // `take` is called if the option is given, and throws UsageError to say what it expected.
  void option(const std::string& names, const std::string& value_name, const std::string& help,
              std::function<void(const std::string&)> take);
  void option(const std::string& names, const std::string& value_name, const std::string& help,
              std::string& value);
  // The same for a value that may be several words, which are joined with spaces.
  void list_option(const std::string& name, const std::string& value_name, const std::string& help,
                   std::function<void(const std::string&)> take);
  // Shown at the end of --help, and in the man page. Indent each example.
  void footer(const std::string& text);
  void run(std::function<Status()> action);

  // Parses the command line, runs the subcommand that it names, and reports any error.
  Status execute(int argc, const char* const* argv);

 private:
  const Command& chosen() const;
  std::string full_name() const;
  std::vector<std::string> subcommand_names() const;
  std::vector<std::string> option_names() const;
  // This command, then all of its subcommands at any depth.
  std::vector<CommandHelp> describe() const;
  void refuse_single_dashes(std::span<const char* const> words) const;
  void refuse_unknown_words() const;
  Status parse_and_run(int argc, const char* const* argv);

  std::shared_ptr<CLI::App> app_;
  std::list<Command> subcommands_;
  std::vector<std::shared_ptr<void>> settings_;
  std::function<Status()> action_;
};

}  // namespace huffjpeg::jpegtool
