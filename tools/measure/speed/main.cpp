// jpegbench: races huffjpeg against libjpeg-turbo and stb, and prints a Markdown table.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <map>

#include "tools/check/support/find_files.h"
#include "tools/check/support/pixels.h"
#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/measure/speed/jobs.h"
#include "tools/measure/speed/memory.h"
#include "tools/measure/speed/workloads.h"

namespace huffjpeg::bench {
namespace {

constexpr const char* kJobsRow = "jobs";
constexpr const char* kMemoryRow = "memory";
constexpr const char* kKindsMemoryRow = "memory-kinds";

struct Settings {
  std::vector<std::string> paths{"/usr/share/libjxl-testdata/jxl/flower/flower.png",
                                 "/usr/share/libjxl-testdata/jxl/flower/flower.png.im_q85_420.jpg"};
  std::vector<std::string> rows{};
  double seconds = 1.5;

  bool wants(const std::string& row) const {
    return rows.empty() || std::find(rows.begin(), rows.end(), row) != rows.end();
  }
};

struct Inputs {
  std::vector<Image> images;
  std::vector<Jpeg> jpegs;
};

// A JPEG's pixels have been quantized already, so they are used only if there are no others.
Inputs load(const std::vector<std::string>& paths) {
  Inputs inputs;
  for (const std::string& path : support::find_files(paths, [](auto) { return true; })) {
    const files::Buffer file = files::read_file(path);
    if (imageio::recognize(file) != imageio::FileFormat::jpeg) {
      inputs.images.push_back(support::as_rgb(imageio::read_image(path).view));
      continue;
    }
    const Result<Decoded> ours = decode(file, {.strict = true});
    if (ours && turbo::decode(file) && probe(file)->components.size() != 4) {
      inputs.jpegs.emplace_back(file.begin(), file.end());
    } else {
      std::fprintf(stderr, "jpegbench: %s: skipped, as not both decoders turn it into RGB\n",
                   files::display_name(path).c_str());
    }
  }
  if (inputs.images.empty()) {
    for (const Jpeg& jpeg : inputs.jpegs) {
      inputs.images.push_back(
          imageio::value_or_throw(decode(jpeg, {.format = PixelFormat::rgb})).image);
    }
  }
  if (inputs.images.empty()) throw std::runtime_error("there is no image to use");
  return inputs;
}

Score race(const Workload& row, const Inputs& inputs, double seconds) {
  if (row.content == Content::jpegs) return race_to_decode(inputs.jpegs, row.work, seconds);
  const std::vector<Image> images = make_content(row.content, inputs.images);
  if (row.direction == Direction::encode) return race_to_encode(images, row.work, seconds);
  if (row.work.depth != Depth::eight_bits) return race_to_decode_deep(images, row.work, seconds);
  std::vector<Jpeg> files;
  files.reserve(images.size());
  for (const Image& image : images) {
    files.push_back(imageio::value_or_throw(turbo::encode(image.view(), row.work.peer)));
    if (row.work.decoding.apply_orientation) tag_as_turned(files.back());
    if (!row.work.profile.empty()) add_profile(files.back(), row.work.profile);
  }
  return race_to_decode(files, row.work, seconds);
}

// libjpeg-turbo reads this variable once in each thread.
Score race_against_sse2(const Workload& row, const Inputs& inputs, double seconds) {
  setenv("JSIMD_FORCESSE2", "1", 1);
  const Score score =
      std::async(std::launch::async, [&] { return race(row, inputs, seconds); }).get();
  unsetenv("JSIMD_FORCESSE2");
  return score;
}

void print_header(const Inputs& inputs) {
  std::printf(
      "huffjpeg %s, libjpeg-turbo %s; images: %zu; JPEG files: %zu. Speeds are in megapixels a "
      "second.\n\n"
      "| Row | Work | Vectors | huffjpeg | turbo | stb | x turbo | x stb | Bytes / turbo's |\n"
      "|---|---|---|--:|--:|--:|--:|--:|--:|\n",
      version(), turbo::version(), inputs.images.size(), inputs.jpegs.size());
}

void print_row(const Workload& row, const Score& score) {
  const auto cell = [](int decimals, bool present, double over, double under) {
    if (present) std::printf(" %.*f", decimals, over / under);
    std::printf(" |");
  };
  const double stb_seconds = score.stb_seconds.value_or(0);
  std::printf("| %s | %s | %s |", row.name.c_str(), row.description.c_str(), vector_target());
  cell(0, true, score.megapixels, score.our_seconds);
  cell(0, true, score.megapixels, score.turbo_seconds);
  cell(0, score.stb_seconds.has_value(), score.megapixels, stb_seconds);
  cell(2, true, score.turbo_seconds, score.our_seconds);
  cell(2, score.stb_seconds.has_value(), stb_seconds, score.our_seconds);
  cell(3, score.turbo_bytes != 0, static_cast<double>(score.our_bytes),
       static_cast<double>(score.turbo_bytes));
  std::printf("\n");
  std::fflush(stdout);
}

void print_scaling(const std::map<std::string, double>& speeds) {
  for (const auto& [name, speed] : speeds) {
    const std::size_t dash = name.rfind('-');
    const auto smaller = speeds.find(name.substr(0, dash) + "-10mp");
    if (!name.ends_with("mp") || smaller == speeds.end() || smaller->first == name) continue;
    std::printf("\nTime per pixel in %s over that in %s: %.2f\n", name.c_str(),
                smaller->first.c_str(), smaller->second / speed);
  }
}

void run(const Settings& settings) {
  const Inputs inputs = load(settings.paths);
  std::map<std::string, double> speeds;
  for (const Workload& row : all_workloads()) {
    if (!settings.wants(row.name)) continue;
    if (row.content == Content::jpegs && inputs.jpegs.empty()) {
      if (settings.rows.empty()) continue;
      throw std::runtime_error(row.name + " needs a JPEG among the inputs");
    }
    if (speeds.empty()) print_header(inputs);
    use_vectors(row.vectors);
    const Score score =
        (row.vectors == Vectors::sse4 ? race_against_sse2 : race)(row, inputs, settings.seconds);
    print_row(row, score);
    speeds[row.name] = score.megapixels / score.our_seconds;
  }
  use_vectors();
  print_scaling(speeds);
  if (settings.wants(kJobsRow))
    std::printf("\n%s", jobs_table(inputs.images, settings.seconds).c_str());
  if (settings.wants(kMemoryRow)) {
    const std::vector<Image> large = make_content(Content::megapixels_100, inputs.images);
    std::printf("\n%s", memory_table(large.front()).c_str());
  }
  if (settings.wants(kKindsMemoryRow)) {
    const std::array sizes{make_content(Content::megapixels_10, inputs.images).front(),
                           make_content(Content::megapixels_40, inputs.images).front()};
    std::printf("\n%s", memory_table_of_kinds(sizes).c_str());
  }
}

}  // namespace
}  // namespace huffjpeg::bench

int main(int argc, char** argv) {
  using namespace huffjpeg::bench;
  std::vector<std::string> names{kJobsRow, kMemoryRow, kKindsMemoryRow};
  std::string help = "Rows, each differing from the first of its kind as it says:\n";
  const auto describe = [&](const std::string& name, const std::string& description) {
    help += "  " + name + std::string(32 - name.size(), ' ') + description + "\n";
  };
  for (const Workload& row : all_workloads()) {
    names.push_back(row.name);
    describe(row.name, row.description);
  }
  describe(kJobsRow, "shrinking, turning, color and a target size, at 12 megapixels");
  describe(kMemoryRow, "working memory at 100 megapixels");
  describe(kKindsMemoryRow, "that of decoding other kinds of file, at 10 and 40 megapixels");

  CLI::App app("Races huffjpeg against libjpeg-turbo and stb, from memory.", "jpegbench");
  app.footer(help);
  Settings settings;
  app.add_option("PATH", settings.paths,
                 "Images, or folders of them; by default the flower in Debian's libjxl-testdata");
  app.add_option("--rows", settings.rows, "Only these rows, such as decode,encode-2t")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::IsMember(names).description(""));
  app.add_option("--seconds", settings.seconds, "The time to spend on a row")
      ->check(CLI::Range(0.0, 3600.0))
      ->capture_default_str();
  try {
    app.parse(argc, argv);
    run(settings);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "jpegbench: %s\n", huffjpeg::files::printable(error.what()).c_str());
    return 1;
  }
}
