// Writes the man page, with the macros of man(7).
#include <sstream>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/cli/formatting.h"
#include "tools/jpegtool/cli/manual.h"

namespace huffjpeg::jpegtool {
namespace {

// Keeps hyphens and quotes as they are typed, so that an example can be copied.
std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char letter : text) {
    if (letter == '\\' || letter == '-' || letter == '\'') {
      escaped += letter == '\\' ? "\\e" : letter == '-' ? "\\-" : "\\(aq";
    } else {
      escaped += letter;
    }
  }
  return escaped;
}

void write_options(std::ostream& page, const CommandHelp& command) {
  for (const OptionHelp& option : command.options) {
    page << ".TP\n\\fB" << roff(list_of(option.names)) << "\\fR";
    if (!option.names.empty() && !option.value_name.empty()) page << ' ';
    page << "\\fI" << roff(option.value_name) << "\\fR\n" << roff(option.description) << '\n';
  }
}

// An indented line is an example, and is not joined to its neighbors.
void write_footer(std::ostream& page, const CommandHelp& command) {
  std::istringstream lines(command.footer);
  if (!command.footer.empty()) page << ".PP\n";
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(' ')) {
      page << ".nf\n" << roff(line) << "\n.fi\n";
    } else {
      page << (line.empty() ? ".PP" : roff(line)) << '\n';
    }
  }
}

}  // namespace

std::string man_page(const std::vector<CommandHelp>& commands) {
  const CommandHelp& program = commands.front();
  std::ostringstream page;
  page << R"(.TH JPEGTOOL 1 "" "huffjpeg )" << version() << "\" \"User Commands\"\n.nh\n.ad l\n"
       << ".SH NAME\n"
       << program.name << " \\- " << roff(program.summary) << "\n.SH SYNOPSIS\n.nf\n";
  for (const CommandHelp& command : commands) {
    if (command.subcommands.empty())
      page << "\\fB" << command.name << "\\fR [\\fIOPTIONS\\fR]\\fI" << command.arguments
           << "\\fR\n";
  }
  page << ".fi\n.SH DESCRIPTION\n";
  write_footer(page, program);
  page << ".SH OPTIONS\n";
  write_options(page, program);
  page << ".SH SUBCOMMANDS\n";
  for (std::size_t i = 1; i < commands.size(); ++i) {
    page << ".SS " << commands[i].name << '\n' << roff(commands[i].summary) << ".\n";
    write_options(page, commands[i]);
    write_footer(page, commands[i]);
  }
  page << ".SH SEE ALSO\n.BR cjpeg (1),\n.BR djpeg (1),\n.BR jpegtran (1)\n";
  return page.str();
}

}  // namespace huffjpeg::jpegtool
