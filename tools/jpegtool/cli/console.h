// What jpegtool says. Results go to standard output and everything else to standard error. Any
// thread may call these. Pass text from a file through files::printable() first.
#pragma once

#include <string_view>

#include "huffjpeg/result.h"

namespace huffjpeg::jpegtool::console {

// Writes a result. Throws if it cannot, so that a full disk is not a success.
void print(std::string_view text);

// "jpegtool: message", even under --quiet.
void error(std::string_view message);

// The rest are silenced by set_quiet().
void set_quiet();
void warning(std::string_view path, std::string_view message);
void note(std::string_view path, std::string_view message);
// With advice. A conversion is only a note, unless the command is meant to lose nothing.
void show(std::string_view path, const Warning& shown, bool notes_conversions = true);
void summary(std::string_view line);

// Whether a person is watching standard error.
bool is_interactive();

// On a terminal, a bar that stays below the messages. It goes away when `share` reaches 1.
void progress(double share, std::string_view label);

}  // namespace huffjpeg::jpegtool::console
