// jpegtool check: finds the damaged JPEGs of an archive.
#include <array>
#include <filesystem>
#include <map>
#include <mutex>

#include "huffjpeg/inspect.h"
#include "tools/jpegtool/batch/batch.h"
#include "tools/jpegtool/cli/arguments.h"
#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/cli/formatting.h"
#include "tools/jpegtool/cli/json.h"
#include "tools/jpegtool/commands/commands.h"
#include "tools/jpegtool/files/text.h"

namespace huffjpeg::jpegtool {
namespace {

struct CheckSettings {
  std::vector<std::string> paths;
  bool json = false;
  int threads = 0;
  Limits limits;
};

enum class Health { ok, damaged, unreadable };
constexpr std::array kHealthNames = {"ok", "damaged", "unreadable"};

struct Finding {
  Health health = Health::ok;
  std::vector<std::string> warnings{};
};

// What cannot be judged is unreadable: a file in another format, past a limit, or not supported.
Finding explain_refusal(const Error& error, files::ByteSpan file) {
  if (error.code != ErrorCode::not_jpeg) {
    const bool is_damage = error.code == ErrorCode::corrupt || error.code == ErrorCode::truncated;
    return {is_damage ? Health::damaged : Health::unreadable,
            {imageio::with_advice(error.message, error.remedy)}};
  }
  if (!file.empty() && files::text_of(file).find_first_not_of('\0') == std::string_view::npos)
    return {Health::damaged, {"the file holds only zeros"}};
  return {imageio::format_name(file).empty() ? Health::damaged : Health::unreadable,
          {imageio::describe_mismatch(file, "JPEG")}};
}

Finding examine(const std::string& path, const Limits& limits) try {
  const files::Buffer file =
      imageio::blame_file(path, [&] { return files::read_file(path, limits.max_memory); });
  const Result<Integrity> integrity = verify(file, limits);
  if (!integrity) return explain_refusal(integrity.error(), file);
  Finding finding{integrity->damaged ? Health::damaged : Health::ok};
  for (const Warning& warning : integrity->warnings) finding.warnings.push_back(warning.message);
  return finding;
} catch (const files::FileError& error) {
  return {Health::unreadable, {error.cause()}};
}

class Checker {
 public:
  explicit Checker(const CheckSettings& settings) : settings_(settings) {}

  Status run() {
    for (const std::string& path : settings_.paths)
      is_folder(path) ? add_folder(path) : paths_.push_back(path);
    // Findings wait for those before them, so that the list is in the same order on every run.
    std::mutex lock;
    std::map<std::size_t, Finding> waiting;
    std::size_t reported = 0;
    for_each_file(paths_.size(), settings_.threads != 0 ? settings_.threads : usable_cores(),
                  [&](std::size_t i) {
                    Finding finding = examine(paths_[i], settings_.limits);
                    const std::lock_guard guard(lock);
                    waiting.emplace(i, std::move(finding));
                    for (; waiting.contains(reported); ++reported)
                      report(paths_[reported], waiting.extract(reported).mapped());
                  });

    std::vector<std::string> phrases;
    for (std::size_t i = 0; i < counts_.size(); ++i)
      phrases.push_back(std::to_string(counts_[i]) + " " + kHealthNames[i]);
    for (const std::string& phrase : ignored_.phrases()) phrases.push_back(phrase);
    console::summary(list_of(phrases));
    return count(Health::damaged) + count(Health::unreadable) == 0 ? Status::ok : Status::failed;
  }

 private:
  std::size_t count(Health health) const { return counts_[static_cast<std::size_t>(health)]; }

  void add_folder(const std::filesystem::path& folder) {
    const auto skip = [&](const SkippedFile& file) {
      std::error_code ignored;
      const bool is_named_jpeg = file.belies_extension && file.kind != SkippedFile::Kind::other;
      if (is_named_jpeg && std::filesystem::is_regular_file(file.path, ignored))
        return paths_.push_back(file.path);
      if (is_named_jpeg || file.kind == SkippedFile::Kind::unreadable_folder)
        return report(file.path, {Health::unreadable, {file.reason}});
      ignored_.count(file);
    };
    find_pictures(
        {.root = folder, .jpegs_only = true},
        [&](const std::string& name) { paths_.push_back((folder / name).string()); }, skip);
  }

  void report(const std::string& path, const Finding& finding) {
    const auto health = static_cast<std::size_t>(finding.health);
    ++counts_[health];
    if (settings_.json) {
      console::print(to_text(
          {{"file", path}, {"status", kHealthNames[health]}, {"warnings", finding.warnings}},
          /*one_line=*/true));
    } else if (finding.health != Health::ok) {
      std::string line = files::display_name(path) + ": " + kHealthNames[health];
      for (const std::string& warning : finding.warnings)
        line += (&warning == finding.warnings.data() ? ": " : "; ") + warning;
      console::print(line + "\n");
    }
  }

  const CheckSettings& settings_;
  std::vector<std::string> paths_;
  IgnoredFiles ignored_;
  std::array<std::size_t, kHealthNames.size()> counts_{};
};

}  // namespace

void add_check_command(Command& parent) {
  Command& command = parent.add("check", "List the JPEGs that are damaged");
  auto& settings = command.make<CheckSettings>();
  command.arguments("FILES", settings.paths, "JPEGs, or folders to search at any depth");
  command.flag("--json", settings.json, "Print one line of JSON for each file, damaged or not");
  add_threads_option(command, settings.threads);
  add_limit_options(command, settings.limits);
  command.footer(R"(The exit status is 1 if any file is damaged or cannot be read. Empty files,
zeroed files, and a gain map or video that is cut off count as damage. JPEG has
no checksum, so a changed byte that still decodes cannot be found.

Examples:
  jpegtool check photos/
  jpegtool check photos/ --json | jq -r 'select(.status == "damaged").file')");
  command.run([&] { return Checker(settings).run(); });
}

}  // namespace huffjpeg::jpegtool
