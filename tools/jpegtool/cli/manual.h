// Generates the man page, its Markdown form and the bash completion from the definitions that also
// make --help.
#pragma once

#include <string>
#include <vector>

namespace huffjpeg::jpegtool {

struct OptionHelp {
  std::vector<std::string> names;  // such as -f and --force; none for a positional argument
  // Empty for a flag. The completion knows FILE, DIR, and choices such as rgb|ycbcr.
  std::string value_name;
  std::string description;
};

struct CommandHelp {
  std::string name;       // in full, such as "jpegtool huff pack"
  std::string arguments;  // such as " IN [OTHER]"
  std::string summary;
  std::string footer;
  std::vector<OptionHelp> options{};
  std::vector<std::string> subcommands{};
};

// In each, the first command is the program, and the rest are its subcommands at any depth.
std::string man_page(const std::vector<CommandHelp>& commands);
std::string markdown_page(const std::vector<CommandHelp>& commands);
std::string bash_completion(const std::vector<CommandHelp>& commands);

}  // namespace huffjpeg::jpegtool
