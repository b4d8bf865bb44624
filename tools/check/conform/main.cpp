// jpegconform: holds huffjpeg's pixels against the right ones, for any folder of JPEGs.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>
#include <iostream>

#include "tools/check/conform/judge.h"
#include "tools/check/conform/matrix.h"
#include "tools/check/conform/report.h"
#include "tools/check/support/find_files.h"
#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/image_file.h"

namespace huffjpeg::conform {
namespace {

Judgement judge_file(const std::string& path) {
  const files::Buffer jpeg = files::read_file(path);
  for (const char* extension : {".ppm", ".pgm", ".png"}) {
    const auto beside = std::filesystem::path(path).replace_extension(extension);
    if (beside != path && std::filesystem::exists(beside)) {
      return judge(path, jpeg,
                   imageio::read_image(beside, {.keep_depth = beside.extension() != ".png"}).view);
    }
  }
  return judge(path, jpeg);
}

int run(const std::vector<std::string>& paths, bool matrix, bool json) {
  std::vector<Judgement> judgements;
  const auto is_jpeg = [](imageio::FileFormat format) {
    return format == imageio::FileFormat::jpeg;
  };
  for (const std::string& path : support::find_files(paths, is_jpeg)) {
    judgements.push_back(judge_file(path));
  }
  if (matrix) {
    for_each_generated_file([&](const std::string& name, std::span<const std::uint8_t> jpeg) {
      judgements.push_back(judge(name, jpeg));
    });
  }
  files::write_file("-",
                    files::bytes_of(json ? json_report(judgements) : table_report(judgements)));
  const auto mismatch = [](const Judgement& judgement) { return judgement.mismatch; };
  return std::any_of(judgements.begin(), judgements.end(), mismatch) ? 1 : 0;
}

}  // namespace
}  // namespace huffjpeg::conform

int main(int argc, char** argv) {
  CLI::App app(
      "Decodes JPEGs with huffjpeg, libjpeg-turbo and stb_image. NAME.jpg is held against "
      "NAME.ppm,\nNAME.pgm or NAME.png beside it, or else against libjpeg-turbo.",
      "jpegconform");
  app.footer(
      "Exit status: 0 no mismatch, 1 huffjpeg has a mismatch, 2 bad usage or unreadable input.");
  std::vector<std::string> paths;
  bool matrix = false;
  bool json = false;
  app.add_option("PATH", paths, "JPEG files, or folders to search for them");
  app.add_flag("--matrix", matrix, "Add generated files: sampling x size x restarts x scan script");
  app.add_flag("--json", json, "Report on every file, as JSON");
  try {
    app.parse(argc, argv);
    if (paths.empty() && !matrix) throw CLI::RequiredError("PATH or --matrix");
    return huffjpeg::conform::run(paths, matrix, json);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  } catch (const std::exception& error) {
    std::cerr << "jpegconform: " << huffjpeg::files::printable(error.what()) << '\n';
    return 2;
  }
}
