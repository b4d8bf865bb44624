// jpegconform: holds a decoder's pixels against the right ones, for any folder of JPEGs.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>
#include <iostream>

#include "tools/check/conform/judge.h"
#include "tools/check/conform/matrix.h"
#include "tools/check/conform/report.h"
#include "tools/check/support/find_files.h"
#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/files/parallel.h"
#include "tools/jpegtool/files/scratch_folder.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/image_file.h"

namespace huffjpeg::conform {
namespace {

struct Settings {
  std::vector<std::string> paths;
  bool matrix = false;
  bool json = false;
  std::optional<ExternalDecoder> decoder;
  int tolerance = 0;
};

Judgement judge_file(const Settings& settings, const std::string& path) {
  const files::Buffer jpeg = files::read_file(path);
  imageio::Picture picture;
  std::optional<ImageView> reference;
  for (const char* extension : {".ppm", ".pgm", ".png"}) {
    const auto beside = std::filesystem::path(path).replace_extension(extension);
    if (reference || beside == path || !std::filesystem::exists(beside)) continue;
    picture = imageio::read_image(beside, {.keep_depth = beside.extension() != ".png"});
    reference = picture.view;
  }
  return settings.decoder ? judge(*settings.decoder, path, jpeg, reference, settings.tolerance)
                          : judge(path, jpeg, reference, settings.tolerance);
}

Judgement judge_generated(const Settings& settings, const GeneratedFile& file) {
  if (!settings.decoder) return judge(file.name, file.jpeg, {}, settings.tolerance);
  const files::ScratchFolder folder;
  files::write_file(folder.path("matrix.jpg"), file.jpeg);
  Judgement judgement =
      judge(*settings.decoder, folder.path("matrix.jpg"), file.jpeg, {}, settings.tolerance);
  judgement.name = file.name;
  return judgement;
}

int run(const Settings& settings) {
  const std::vector<std::string> paths = support::find_files(
      settings.paths,
      [](imageio::FileFormat format) { return format == imageio::FileFormat::jpeg; });
  const auto generated = settings.matrix ? generate_matrix() : std::vector<GeneratedFile>();
  std::vector<Judgement> judgements(paths.size() + generated.size());
  files::run_in_parallel(judgements.size(), usable_cores(), [&](std::size_t i, int) {
    judgements[i] = i < paths.size() ? judge_file(settings, paths[i])
                                     : judge_generated(settings, generated[i - paths.size()]);
  });
  files::write_file(
      "-", files::bytes_of(settings.json ? json_report(judgements) : table_report(judgements)));
  return std::ranges::any_of(judgements, &Judgement::mismatch) ? 1 : 0;
}

}  // namespace
}  // namespace huffjpeg::conform

int main(int argc, char** argv) {
  using namespace huffjpeg::conform;
  CLI::App app(
      "Judges a JPEG decoder: huffjpeg, beside libjpeg-turbo and stb_image, or any command.\n"
      "NAME.jpg is compared with NAME.ppm, NAME.pgm or NAME.png beside it, or else "
      "with\nlibjpeg-turbo.",
      "jpegconform");
  app.footer(R"(Examples:
  jpegconform photos/
  jpegconform --matrix --decoder 'djpeg -pnm {}'

Exit status: 0 no mismatch, 1 a mismatch, 2 bad usage or unreadable input.)");
  Settings settings;
  std::optional<std::string> command;
  std::optional<std::string> matrix_folder;
  double seconds = 30;
  app.add_option("PATH", settings.paths, "JPEG files, or folders to search for them");
  app.add_flag("--matrix", settings.matrix,
               "Add generated files: sampling x size x restarts x scan script");
  app.add_option("--write-matrix", matrix_folder,
                 "Write those files, and the right pixels of each, to a folder")
      ->type_name("DIR");
  app.add_option("--decoder", command,
                 "Judge a command that writes PNM or PNG to standard output. {} is the file")
      ->type_name("COMMAND");
  app.add_option("--tolerance", settings.tolerance,
                 "Allow each sample to differ by this many levels")
      ->check(CLI::Range(0, 65535));
  app.add_option("--timeout", seconds, "Seconds that the command may take for a file (default 30)")
      ->check(CLI::Range(0.001, 86400.0));
  app.add_flag("--json", settings.json, "Report on every file, as JSON");
  try {
    app.parse(argc, argv);
    const bool judges = !settings.paths.empty() || settings.matrix;
    if (!judges && (!matrix_folder || command)) throw CLI::RequiredError("PATH or --matrix");
    if (command) settings.decoder.emplace(*command, std::chrono::duration<double>(seconds));
    if (matrix_folder) write_matrix(*matrix_folder);
    return judges ? run(settings) : 0;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  } catch (const std::exception& error) {
    std::cerr << "jpegconform: " << huffjpeg::files::printable(error.what()) << '\n';
    return 2;
  }
}
