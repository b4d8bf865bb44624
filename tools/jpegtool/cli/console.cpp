// Serializes messages, and keeps the progress bar out of their way.
#include "tools/jpegtool/cli/console.h"

#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <mutex>
#include <string>
#include <utility>

#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::jpegtool::console {
namespace {

std::atomic<bool> quiet = false;
std::mutex screen;
std::string shown_bar;  // guarded by `screen`

// Wipes the bar, writes `lines`, and leaves `bar` showing. The caller holds `screen`.
void redraw(std::string lines, std::string bar) {
  if (!shown_bar.empty()) lines.insert(0, '\r' + std::string(shown_bar.size(), ' ') + '\r');
  shown_bar = std::move(bar);
  lines += shown_bar;
  std::fwrite(lines.data(), 1, lines.size(), stderr);
}

void say(std::string_view line) {
  const std::lock_guard lock(screen);
  redraw(std::string(line) + '\n', shown_bar);
}

void remark(std::string_view path, std::string_view kind, std::string_view message) {
  if (!quiet) error(files::display_name(path).append(kind).append(message));
}

}  // namespace

void print(std::string_view text) {
  const std::lock_guard lock(screen);
  const std::string bar = shown_bar;
  redraw("", "");
  files::write_file("-", files::bytes_of(text));
  redraw("", bar);
}

void error(std::string_view message) { say(std::string("jpegtool: ").append(message)); }

void set_quiet() { quiet = true; }

void warning(std::string_view path, std::string_view message) {
  remark(path, ": warning: ", message);
}

void note(std::string_view path, std::string_view message) { remark(path, ": note: ", message); }

void show(std::string_view path, const Warning& shown, bool notes_conversions) {
  std::string message = imageio::with_advice(shown.message, shown.remedy);
  if (shown.code == WarningCode::poor_quality) message += " (--fit)";
  if (shown.code == WarningCode::grew)
    message += "; a lower --quality or --target-size makes it smaller";
  const bool is_note = shown.code == WarningCode::grew ||
                       (shown.code == WarningCode::converted && notes_conversions);
  (is_note ? note : warning)(path, message);
}

void summary(std::string_view line) {
  if (!quiet) say(line);
}

bool is_interactive() { return isatty(STDERR_FILENO) != 0; }

void progress(double share, std::string_view label) {
  if (quiet || !is_interactive()) return;
  constexpr int kWidth = 30;
  std::string bar;
  if (share < 1) {
    bar.assign(static_cast<std::size_t>(kWidth * share), '#').resize(kWidth, '.');
    bar = ('[' + bar + "] ").append(label) + ' ';
  }
  const std::lock_guard lock(screen);
  if (bar != shown_bar) redraw("", bar);
}

}  // namespace huffjpeg::jpegtool::console
