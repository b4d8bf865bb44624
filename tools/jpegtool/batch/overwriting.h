// Which existing files a command may replace. Nothing is guessed about where they came from.
#pragma once

#include <span>
#include <string>

#include "tools/jpegtool/batch/jobs.h"

namespace huffjpeg::jpegtool {

// What is known of a result before it is written.
struct Outcome {
  const Metadata& input_metadata;
  std::span<const Warning> warnings;
  bool damaged = false;
};

// For a job whose output exists: throws a FileError that says why it is kept, or a UsageError if
// the user typed its name and may have meant another thing. Returns if it may be replaced.
void require_replaceable(const Job& job, const FileOptions& options, const OutputSpec& spec,
                         const Outcome& outcome);

// The shell turns `jpegtool optimize *.jpg` into IN and OUT when two files match, and nothing tells
// us so. This throws a UsageError if OUT exists in IN's folder, with IN's extension.
void check_not_second_match(const Job& job);

// Throws a UsageError if OUT, which holds `old`, has a camera's Exif that is not the input's.
void check_not_another_photograph(const Job& job, files::ByteSpan old, const Metadata& input);

// For an output that an option names, where a pattern can slip in an input. A file may be replaced
// only if it has one of these extensions, or starts as ours do.
void check_replaces_only(const std::string& path, const std::vector<std::string>& extensions,
                         std::string_view start);

}  // namespace huffjpeg::jpegtool
