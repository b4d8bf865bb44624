#include "tools/jpegtool/batch/overwriting.h"

#include <algorithm>
#include <filesystem>

#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/imageio/image_file.h"

namespace huffjpeg::jpegtool {
namespace {

namespace fs = std::filesystem;

void check_nothing_is_dropped(const Job& job, const OutputSpec& spec, const Outcome& outcome) {
  for (const Warning& warning : outcome.warnings) {
    const bool was_asked =
        spec.strips_all || (spec.strips_location && warning.remedy == Remedy::keep_location);
    if (warning.code != WarningCode::dropped || was_asked) continue;
    throw files::FileError(
        job.output,
        "not changed, since this is its only copy and part of it would be lost. Write to another "
        "file, or use --force or --strip. The warning would be: " +
            warning.message);
  }
}

bool shares_folder(const Job& job) {
  const auto folder_of = [](const std::string& path) { return fs::absolute(path).parent_path(); };
  std::error_code ignored;
  return fs::equivalent(folder_of(job.input), folder_of(job.output), ignored);
}

// A wildcard may match a picture and a raw file, a video, a sidecar or a text.
void check_not_another_format(const Job& job, files::ByteSpan old) {
  const auto is_written = [](std::optional<imageio::FileFormat> format) {
    return format && (format == imageio::FileFormat::jpeg || imageio::can_write(*format));
  };
  if (is_written(imageio::format_of_path(job.output)) || is_written(imageio::recognize(old)))
    return;
  const std::string name(imageio::format_name(old));
  refuse(job.output, "not written: the file exists, and is in " +
                         (name.empty() ? "another" : name) + " format. Use --force to replace it");
}

}  // namespace

void require_replaceable(const Job& job, const FileOptions& options, const OutputSpec& spec,
                         const Outcome& outcome) {
  if (outcome.damaged) {
    throw files::FileError(
        job.output,
        "not written: the input is damaged, and the output file exists. Name a new output file");
  }
  if (options.force) return;
  if (!options.out_dir.empty() && !options.overwrite && !options.update)
    throw files::FileError(job.output,
                           "not written: the file exists. Use --overwrite to replace it");
  if (files::same_file(job.input, job.output)) return check_nothing_is_dropped(job, spec, outcome);
  if (options.is_batch() || files::names_descriptor(job.output)) return;
  check_not_second_match(job);
  const files::Buffer old = files::read_file(job.output, options.limits.max_memory);
  check_not_another_format(job, old);
  check_not_another_photograph(job, old, outcome.input_metadata);
}

void check_not_another_photograph(const Job& job, files::ByteSpan old, const Metadata& input) {
  const std::string exposure = imageio::metadata_in(old).exposure_id();
  if (!exposure.empty() && exposure != input.exposure_id())
    refuse(job.output,
           "not written: the file is another photograph, with a camera's Exif. Use --force to "
           "replace it");
}

void check_not_second_match(const Job& job) {
  const std::string extension = imageio::extension_of(job.output);
  if (holds_data(job.output) && !files::same_file(job.input, job.output) && !extension.empty() &&
      extension == imageio::extension_of(job.input) && shares_folder(job)) {
    refuse(job.output,
           "not written: the file exists, and may be meant as a second input. Use --out-dir for "
           "several inputs, or --force to replace it");
  }
}

void check_replaces_only(const std::string& path, const std::vector<std::string>& extensions,
                         std::string_view start) {
  if (!holds_data(path) || std::ranges::count(extensions, imageio::extension_of(path)) != 0) return;
  std::vector<std::uint8_t> found(start.size());
  found.resize(files::InputFile(path).read(found));
  if (files::text_of(found) != start)
    refuse(path, "this would replace a file that is not ." + extensions.front());
}

}  // namespace huffjpeg::jpegtool
