// Writes the reference of options, docs/options.md.
#include <sstream>

#include "tools/jpegtool/cli/formatting.h"
#include "tools/jpegtool/cli/manual.h"

namespace huffjpeg::jpegtool {
namespace {

std::string table_cell(std::string_view text) {
  std::string escaped;
  for (const char letter : text) escaped += letter == '|' ? "\\|" : std::string(1, letter);
  return escaped;
}

void write_option_table(std::ostream& page, const CommandHelp& command) {
  page << "\n| Option | Effect |\n|---|---|\n";
  for (const OptionHelp& option : command.options) {
    const char* space = option.names.empty() || option.value_name.empty() ? "" : " ";
    page << "| `" << list_of(option.names) << space << table_cell(option.value_name) << "` | "
         << table_cell(option.description) << " |\n";
  }
}

// Indented lines are examples.
void write_notes(std::ostream& page, const CommandHelp& command) {
  std::istringstream lines(command.footer);
  if (!command.footer.empty()) page << '\n';
  bool in_example = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(' ') != in_example) page << (in_example ? "```\n" : "\n```sh\n");
    in_example = line.starts_with(' ');
    page << line.substr(in_example ? 2 : 0) << '\n';
  }
  if (in_example) page << "```\n";
}

}  // namespace

std::string markdown_page(const std::vector<CommandHelp>& commands) {
  std::ostringstream page;
  page << "# jpegtool's options\n\nThis reference is generated from the same definitions as "
          "`--help`. "
          "For tasks and behavior, see [jpegtool](jpegtool.md).\n";
  for (const CommandHelp& command : commands) {
    page << "\n## " << command.name << "\n\n" << command.summary << '.';
    if (command.subcommands.empty())
      page << " Usage: `" << command.name << " [OPTIONS]" << command.arguments << '`';
    page << '\n';
    write_option_table(page, command);
    write_notes(page, command);
  }
  return page.str();
}

}  // namespace huffjpeg::jpegtool
