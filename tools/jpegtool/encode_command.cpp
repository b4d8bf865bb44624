// jpegtool encode: any picture to JPEG.
#include <optional>
#include <utility>

#include "huffjpeg/encoder.h"
#include "huffjpeg/lossless.h"
#include "tools/jpegtool/arguments.h"
#include "tools/jpegtool/batch.h"
#include "tools/jpegtool/commands.h"
#include "tools/jpegtool/console.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/pictures.h"
#include "tools/jpegtool/wording.h"

namespace huffjpeg::jpegtool {
namespace {

struct EncodeSettings {
  FileOptions files;
  imageio::ReadOptions read;
  EncodeOptions encode;
  std::optional<int> quality;
  bool strip = false;

  // The box is for the picture as it is seen.
  bool turns_upright() const {
    return strip || read.decode.fit.width != 0 || read.decode.fit.height != 0;
  }
};

// A JPEG that can meet the target with its own coefficients would only lose by being encoded again.
std::optional<std::vector<std::uint8_t>> meet_target_without_loss(const EncodeSettings& settings,
                                                                  const Delivery& job,
                                                                  imageio::ByteSpan input,
                                                                  int threads) {
  const EncodeOptions& wanted = settings.encode;
  if (wanted.target_size == 0 || wanted.subsampling != Subsampling::automatic ||
      wanted.restart_interval != 0 || imageio::recognize(input) != imageio::FileFormat::jpeg) {
    return std::nullopt;
  }
  // Rewriting seldom halves a file, so it is not tried then, unless stripping may drop the bulk.
  if (input.size() / 2 > wanted.target_size && !settings.strip) return std::nullopt;
  const Result<Info> info = probe(input);
  if (!info || info->components.size() == 4 || info->precision != 8 ||
      settings.read.fit_share < 1 ||
      (settings.turns_upright() && info->metadata.orientation() != 1) ||
      fitted_size({info->width, info->height}, settings.read.decode.fit) !=
          Size{info->width, info->height}) {
    return std::nullopt;
  }
  std::vector<std::string> warnings;
  auto jpeg =
      optimize(input, {.progressive = wanted.progressive,
                       .strip = settings.strip,
                       .threads = threads,
                       .limits = settings.files.limits,
                       .on_warning = [&](const Warning& w) { warnings.push_back(w.message); },
                       .huffman = true});
  if (!jpeg || jpeg->size() > wanted.target_size ||
      (wanted.progressive &&
       imageio::value_or_throw(probe(*jpeg)).process != Process::progressive)) {
    return std::nullopt;
  }
  for (const std::string& warning : warnings) console::warning(job.input(), warning);
  console::note(job.input(), "it fits the target with its own pixels, so it was not encoded again");
  return *std::move(jpeg);
}

// Below quality 30, blocks show in any photograph.
void tell_quality(int quality, imageio::Picture& picture) {
  constexpr int kLeastFair = 30;
  const std::string chosen = "the target size allows quality " + std::to_string(quality);
  if (quality >= kLeastFair) return picture.notes.push_back(chosen);
  picture.warnings.push_back(chosen + ", which is poor; fewer pixels would look better (--fit)");
}

Status encode_file(const EncodeSettings& settings, Delivery& job, const Means& means) {
  imageio::Buffer input = job.read();
  const int threads = means.threads;
  if (const auto jpeg = meet_target_without_loss(settings, job, input, threads)) {
    job.write_rewritten(input, *jpeg);
    return Status::ok;
  }
  imageio::ReadOptions read = settings.read;
  read.decode.threads = threads;
  read.decode.limits = settings.files.limits;
  read.decode.apply_orientation = settings.turns_upright();
  imageio::Picture picture = imageio::parse_image(std::move(input), read);

  EncodeOptions options = settings.encode;
  options.threads = threads;
  options.progress = means.progress;
  // A video or a gain map may not crowd out the picture.
  const std::size_t room = options.target_size == 0 ? SIZE_MAX : options.target_size / 2;
  options.metadata = carry_over(picture, settings.strip, room);
  Encoder encoder(options);
  imageio::value_or_throw(
      encoder.start(picture.view.width, picture.view.height, picture.view.format));
  imageio::value_or_throw(encoder.write(picture.view));
  const imageio::ByteSpan jpeg = encoder.take();
  if (options.target_size != 0) tell_quality(encoder.quality(), picture);
  if (const std::size_t before = picture.jpeg.size(); before != 0 && jpeg.size() > before) {
    picture.notes.push_back(
        "it grew from " + human_size(before) + " to " + human_size(jpeg.size()) +
        "; optimize shrinks a JPEG without loss, and a lower --quality with some");
  }
  job.write(ancestry_of(picture), [&](imageio::OutputFile& file) { file.write(jpeg); });
  return report_on(job.input(), picture);
}

}  // namespace

void add_encode_command(Command& parent) {
  Command& command = parent.add("encode", "Make a JPEG from a PNG, JPEG, BMP, TGA, GIF or PNM");
  auto& settings = command.make<EncodeSettings>();
  add_encoder_options(command, settings.encode, settings.quality);
  command.option(
      "--target-size", "SIZE", "The best quality that fits, such as 200k or 1.5M",
      [&](const std::string& text) { settings.encode.target_size = parse_amount(text); });
  add_fit_option(command, settings.read.decode.fit, settings.read.fit_share);
  command.option("--restart", "N", "Put a restart marker after every N MCUs",
                 [&](const std::string& text) {
                   settings.encode.restart_interval = parse_integer(text, 0, 65535);
                 });
  command.option("--background", "COLOR", "What shows through transparency (default white)",
                 [&](const std::string& text) { settings.read.background = parse_color(text); });
  command.flag("--strip", settings.strip,
               "Turn upright, and drop all metadata but the color space");
  command.flag("--strict", settings.read.decode.strict, "Fail if a JPEG input is damaged");
  add_file_options(command, settings.files);
  command.footer(R"(Examples:
  jpegtool encode photo.png photo.jpg
  jpegtool encode photo.png small.jpg --target-size 200k --effort best
  jpegtool encode logo.png logo.jpg --background '#202020' --subsampling 444
  jpegtool encode photos/ --out-dir web/ --fit 1600x1600 --strip)");

  command.run([&] {
    if (settings.quality && settings.encode.target_size != 0) {
      throw UsageError("--target-size chooses the quality, so leave out --quality");
    }
    return convert_files(settings.files, {.extension = "jpg", .needs_jpeg = false},
                         std::bind_front(encode_file, std::cref(settings)));
  });
}

}  // namespace huffjpeg::jpegtool
