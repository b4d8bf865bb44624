// Parses the command line with CLI11, and turns errors into messages and exit statuses.
#include "tools/jpegtool/cli/command.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <utility>

#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/cli/formatting.h"
#include "tools/jpegtool/cli/suggest.h"
#include "tools/jpegtool/files/text.h"

namespace huffjpeg::jpegtool {
namespace {

using files::printable;

constexpr std::size_t kHelpWidth = 79;
constexpr std::size_t kNamesWidth = 28;

std::string value_name_of(const CLI::Option& option) {
  return option.nonpositional() && option.get_type_size() != 0 ? option.get_type_name() : "";
}

// Lists an option as its names and its value, without CLI11's notes on types and counts.
class HelpFormatter : public CLI::Formatter {
 public:
  std::string make_option_desc(const CLI::Option* option) const override {
    return wrapped(option->get_description(), kHelpWidth - kNamesWidth);
  }
  std::string make_option_opts(const CLI::Option* option) const override {
    const std::string name = value_name_of(*option);
    return name.empty() ? "" : " " + name;
  }
};

// CLI11 reads "[a,b]" as a list, but here it is a name. A closing NUL, which no real argument can
// have, hides the bracket until unmasked() takes it off.
std::vector<std::string> masked_and_reversed(int argc, const char* const* argv) {
  std::vector<std::string> words;
  for (int i = argc - 1; i > 0; --i) {
    std::string& word = words.emplace_back(argv[i]);
    if (word.starts_with('[') && word.ends_with(']')) word.push_back('\0');
  }
  return words;
}

std::string unmasked(const std::string& word) { return word.substr(0, word.find('\0')); }

void add_quiet_flag(CLI::App& app) {
  app.add_flag_callback("--quiet", console::set_quiet, "Report only errors and damage");
}

}  // namespace

Command::Command(std::shared_ptr<CLI::App> app) : app_(std::move(app)) {}

Command::Command(const std::string& name, const std::string& summary,
                 std::function<std::string()> version)
    : app_(std::make_shared<CLI::App>(summary, name)) {
  const auto formatter = std::make_shared<HelpFormatter>();
  formatter->column_width(kNamesWidth);
  formatter->label("Positionals", "Arguments");
  app_->formatter(formatter);
  app_->set_help_flag("-h,--help", "Show this help");
  app_->set_version_flag("--version", std::move(version),
                         "Show the version and the SIMD instruction set in use");
  add_quiet_flag(*app_);
  const auto add_generator = [this](const char* flag_name, auto generate) {
    const auto print = [this, generate] {
      console::print(generate(describe()));
      return Status::ok;
    };
    app_->add_flag_callback(flag_name, [this, print] { run(print); })->group("");
  };
  add_generator("--man-page", man_page);
  add_generator("--markdown-page", markdown_page);
  add_generator("--bash-completion", bash_completion);
}

Command& Command::add(const std::string& name, const std::string& summary) {
  app_->require_subcommand(0, 1);
  CLI::App* app = app_->add_subcommand(name, summary);
  app->footer("");
  add_quiet_flag(*app);
  return subcommands_.emplace_back(app_->get_subcommand_ptr(app));
}

void Command::argument(const std::string& name, std::string& value, const std::string& help) {
  app_->add_option(name, value, help)->transform(unmasked)->required();
}

void Command::optional_argument(const std::string& name, std::string& value,
                                const std::string& help) {
  app_->add_option(name, value, help)->transform(unmasked);
}

void Command::arguments(const std::string& name, std::vector<std::string>& values,
                        const std::string& help) {
  app_->add_option(name, values, help)->transform(unmasked)->required();
}

void Command::flag(const std::string& names, bool& value, const std::string& help) {
  app_->add_flag(names, value, help);
}

void Command::flag(const std::string& names, std::function<void()> take, const std::string& help) {
  app_->add_flag_callback(names, std::move(take), help);
}

void Command::option(const std::string& names, const std::string& value_name,
                     const std::string& help, std::function<void(const std::string&)> take) {
  const auto take_or_explain = [long_name = names.substr(names.rfind("--")),
                                take = std::move(take)](const std::string& text) {
    try {
      take(text);
    } catch (const UsageError& error) {
      throw UsageError(long_name + " '" + printable(text) + "': " + error.what());
    }
  };
  app_->add_option_function<std::string>(names, take_or_explain, help)
      ->transform(unmasked)
      ->type_name(value_name);
}

void Command::option(const std::string& names, const std::string& value_name,
                     const std::string& help, std::string& value) {
  option(names, value_name, help, [&value](const std::string& text) { value = text; });
}

void Command::list_option(const std::string& name, const std::string& value_name,
                          const std::string& help, std::function<void(const std::string&)> take) {
  option(name, value_name, help, std::move(take));
  app_->get_option(name)->allow_extra_args()->join(' ');
}

void Command::footer(const std::string& text) { app_->footer(text); }

void Command::run(std::function<Status()> action) { action_ = std::move(action); }

const Command& Command::chosen() const {
  for (const Command& subcommand : subcommands_) {
    if (subcommand.app_->parsed()) return subcommand.chosen();
  }
  return *this;
}

std::string Command::full_name() const {
  std::string name = app_->get_name();
  for (const CLI::App* app = app_->get_parent(); app != nullptr; app = app->get_parent()) {
    name.insert(0, app->get_name() + " ");
  }
  return name;
}

std::vector<std::string> Command::subcommand_names() const {
  std::vector<std::string> names;
  for (const Command& subcommand : subcommands_) names.push_back(subcommand.app_->get_name());
  return names;
}

std::vector<std::string> Command::option_names() const {
  std::vector<std::string> names;
  for (const CLI::Option* option : std::as_const(*app_).get_options()) {
    for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
  }
  return names;
}

std::vector<CommandHelp> Command::describe() const {
  CommandHelp own{full_name(),        "", app_->get_description(),
                  app_->get_footer(), {}, subcommand_names()};
  for (const CLI::Option* option : std::as_const(*app_).get_options()) {
    if (option->get_group().empty()) continue;  // hidden
    OptionHelp help{{}, value_name_of(*option), option->get_description()};
    for (const std::string& name : option->get_snames()) help.names.push_back("-" + name);
    for (const std::string& name : option->get_lnames()) help.names.push_back("--" + name);
    if (help.names.empty()) {
      help.value_name = option->get_name();
      own.arguments.append(" ").append(HelpFormatter().make_option_usage(option));
    }
    own.options.push_back(std::move(help));
  }
  std::vector<CommandHelp> all = {std::move(own)};
  for (const Command& subcommand : subcommands_) {
    for (CommandHelp& help : subcommand.describe()) all.push_back(std::move(help));
  }
  return all;
}

// After a failed parse. cjpeg and ImageMagick spell options so, but to CLI11 -quality is -q uality.
void Command::refuse_single_dashes(std::span<const char* const> words) const {
  for (const std::string_view word : words) {
    if (word == "--") return;
    if (word.size() < 4 || word[0] != '-' || word[1] == '-') continue;
    if (const auto meant = nearest_word(word.substr(0, word.find('=')), option_names()))
      throw UsageError("unknown option '" + printable(word) + "'; did you mean '" + *meant + "'?");
  }
}

// After a failed parse. A mistyped word is the likely cause of whatever else went wrong.
void Command::refuse_unknown_words() const {
  for (const std::string& left_over : app_->remaining()) {
    const bool is_option = left_over.starts_with('-');
    if (left_over == "--" || (!is_option && subcommands_.empty())) continue;
    std::vector<std::string> known;
    if (!is_option) known = subcommand_names();
    for (const std::string& name : option_names()) known.push_back(name);
    const std::string word = unmasked(left_over.substr(0, left_over.find('=')));
    const std::optional<std::string> meant = nearest_word(word, known);
    throw UsageError((is_option ? "unknown option '" : "unknown subcommand '") + printable(word) +
                     (meant ? "'; did you mean '" + *meant + "'?" : "'"));
  }
  for (const Command& subcommand : subcommands_) {
    if (subcommand.app_->parsed()) subcommand.refuse_unknown_words();
  }
}

Status Command::parse_and_run(int argc, const char* const* argv) {
  try {
    app_->parse(masked_and_reversed(argc, argv));
  } catch (const CLI::CallForHelp&) {
    const std::string name = chosen().full_name();
    const std::size_t last_space = name.rfind(' ');
    console::print(chosen().app_->help(last_space == name.npos ? "" : name.substr(0, last_space)));
    return Status::ok;
  } catch (const CLI::CallForVersion& version) {
    console::print(std::string(version.what()) + "\n");
    return Status::ok;
  } catch (const UsageError&) {
    chosen().refuse_single_dashes({argv + 1, argv + argc});
    throw;
  } catch (const CLI::ParseError& error) {
    chosen().refuse_single_dashes({argv + 1, argv + argc});
    refuse_unknown_words();
    throw UsageError(printable(error.what()));
  }
  const Command& command = chosen();
  if (command.action_) return command.action_();
  throw UsageError("name a subcommand: " + list_of(command.subcommand_names()));
}

Status Command::execute(int argc, const char* const* argv) {
  try {
    return parse_and_run(argc, argv);
  } catch (const UsageError& error) {
    console::error(error.what() + ("\nSee '" + chosen().full_name() + " --help'."));
    return Status::usage;
  } catch (const std::bad_alloc&) {
    console::error("out of memory");
  } catch (const std::exception& error) {
    console::error(error.what());
  }
  return Status::failed;
}

}  // namespace huffjpeg::jpegtool
