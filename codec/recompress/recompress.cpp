#include "codec/recompress/recompress.h"

#include <optional>
#include <string>
#include <utility>

#include "codec/attachments/revise.h"
#include "codec/color/formats.h"
#include "codec/decode/decoding.h"
#include "codec/encode/encoding.h"
#include "codec/markers/outline.h"
#include "codec/recompress/carry.h"
#include "codec/rewrite/optimize.h"
#include "codec/support/system.h"

namespace huffjpeg {
namespace {

// One step's share of the caller's progress.
Progress share_of(const Progress& whole, double from, double to) {
  if (!whole) return {};
  return
      [&whole, from, to](double done) { return whole(done >= 1 ? to : from + done * (to - from)); };
}

constexpr double kShareOfDecoding = 0.25;

DecodeOptions decoding_for(const RecompressOptions& options) {
  const bool reframes = options.crop || options.mirror || options.fit != Size{} ||
                        options.fill != Size{} || options.size != Size{};
  DecodeOptions decoding{
      .threads = options.threads,
      .limits = options.limits,
      .strict = options.strict,
      .apply_orientation = options.apply_orientation || options.strip || reframes,
      .progress = share_of(options.progress, 0, kShareOfDecoding),
      .stored_color = options.stored_color};
  decoding.set_framing(options.framing());
  return decoding;
}

EncodeOptions encoding_for(const RecompressOptions& options) {
  return {.quality = options.quality,
          .effort = options.effort,
          .subsampling = options.subsampling,
          .progressive = options.progressive,
          .threads = options.threads,
          .target_size = options.target_size,
          .restart_interval = options.restart_interval,
          .progress = share_of(options.progress, kShareOfDecoding, 1)};
}

class Recompression {
 public:
  Recompression(ByteSpan jpeg, const RecompressOptions& options)
      : jpeg_(jpeg), options_(options), decoding_(decoding_for(options)) {
    encoding_.set_options(encoding_for(options));  // to hear of a bad one before any work
    decoding_.borrow(jpeg);
    decoding_.read_header();
  }

  Recompressed run() {
    if (std::optional<Recompressed> rewritten = meet_target_without_loss()) {
      ProgressRange(options_.progress).report(1);
      return *std::move(rewritten);
    }
    const ImageView pixels = make_pixels();
    Edit edit = decoding_.edit();
    edit.format = pixels.format;
    edit.converted_to_srgb = is_converted_;
    CarryOptions carrying{.strip = options_.strip, .limits = options_.limits};
    // A video or a gain map may not crowd out the picture.
    if (options_.target_size != 0) carrying.room = options_.target_size / 2;

    EncodeOptions encode_options = encoding_for(options_);
    encode_options.metadata = carry_from_jpeg(jpeg_, edit, carrying, diagnostics_);
    encoding_.set_options(encode_options);
    encoding_.start(pixels.width, pixels.height, pixels.format);
    encoding_.write(pixels);
    diagnostics_.add(encoding_.warnings());
    Bytes output = encoding_.release();
    if (output.size() > jpeg_.size()) {
      diagnostics_.warn(WarningCode::grew, "it grew from " + std::to_string(jpeg_.size()) + " to " +
                                               std::to_string(output.size()) + " bytes");
    }
    return {.jpeg = std::move(output),
            .width = pixels.width,
            .height = pixels.height,
            .quality = encoding_.quality(),
            .warnings = diagnostics_.list(),
            .damaged = decoding_.diagnostics().damaged(),
            .sound_rows = decoding_.sound_rows()};
  }

 private:
  bool needs_new_pixels() {
    const Frame& frame = decoding_.markers().frame();
    const Edit edit = decoding_.edit();
    return edit.turn != 1 || edit.upright || edit.cropped || edit.scale_x != 1 ||
           edit.scale_y != 1 || frame.precision != 8 || frame.component_count() == 4 ||
           (options_.gray && frame.component_count() != 1) ||
           decoding_.header().color_space != frame.color_space ||
           options_.subsampling != Subsampling::automatic || options_.restart_interval != 0;
  }

  // A file that can meet the target with its own coefficients would only lose by being encoded
  // again.
  std::optional<Recompressed> meet_target_without_loss() {
    const std::size_t target = options_.target_size;
    // Rewriting seldom halves a file, so it is not tried then, unless stripping may drop the bulk.
    if (target == 0 || (jpeg_.size() / 2 > target && !options_.strip) || needs_new_pixels())
      return std::nullopt;
    const RewriteOptions rewrite_options{.progressive = options_.progressive,
                                         .strip = options_.strip,
                                         .threads = options_.threads,
                                         .limits = options_.limits,
                                         .huffman = true};
    Diagnostics diagnostics;
    Result<Bytes> output =
        catch_failure([&] { return optimize_jpeg(jpeg_, rewrite_options, diagnostics); });
    if (!output || output->size() > target) return std::nullopt;
    if (options_.progressive && Outline(*output).markers.frame().process != Process::progressive)
      return std::nullopt;
    const Decoder::Header& header = decoding_.header();
    return Recompressed{.jpeg = *std::move(output),
                        .width = header.width,
                        .height = header.height,
                        .warnings = diagnostics.list(),
                        .sound_rows = header.height};
  }

  ImageView make_pixels() {
    const Decoder::Header& header = decoding_.header();
    const PixelFormat format =
        options_.gray || header.components == 1 ? PixelFormat::gray : PixelFormat::rgb;
    const Bytes profile = header.components == 4 && options_.convert_cmyk
                              ? Outline(jpeg_, options_.limits).markers.info().metadata.icc
                              : Bytes();
    const ImageView pixels =
        components_in_profile(profile) == 4 ? convert_inks(profile, format) : decode_as(format);
    diagnostics_.add(decoding_.diagnostics().warnings());
    if (is_converted_)
      diagnostics_.warn(WarningCode::converted, "CMYK was converted to sRGB through its profile");
    if (header.precision > 8) {
      diagnostics_.warn(WarningCode::converted,
                        std::to_string(header.precision) + "-bit samples were reduced to 8 bits");
    }
    if (header.color_space == ColorSpace::two_channels)
      diagnostics_.warn(WarningCode::converted, "its two components became red and green");
    return pixels;
  }

  // After the pixels in `pixels_` there is room for `spare` more bytes for each.
  ImageView decode_as(PixelFormat format, int spare = 0) {
    const Decoder::Header& header = decoding_.header();
    const std::uint64_t bytes = image_bytes(header.width, header.height, format) +
                                spare * image_bytes(header.width, header.height, PixelFormat::gray);
    decoding_.begin({format}, bytes);
    pixels_.grow(bytes);
    prefer_huge_pages(pixels_.data(), pixels_.size());
    const MutableImageView view{pixels_.data(), header.width, header.height, 0, format};
    decoding_.read(view, 0);
    return view;
  }

  ImageView convert_inks(ByteSpan profile, PixelFormat format) {
    const ImageView inks = decode_as(PixelFormat::cmyk, /*spare=*/3);
    const std::size_t count = static_cast<std::size_t>(inks.width) * inks.height;
    const MutableImageView out{&pixels_[4 * count], inks.width, inks.height};
    is_converted_ = call_user(options_.convert_cmyk, inks, profile, out);
    const std::uint8_t* cmyk = inks.data;
    for (std::size_t i = 0; i < 3 * count && !is_converted_; ++i)
      out.data[i] = times_black<unsigned>(cmyk[i / 3 * 4 + i % 3], cmyk[i / 3 * 4 + 3], 255U) & 255;
    for (std::size_t i = 0; i < count && format == PixelFormat::gray; ++i)
      out.data[i] =
          luma_of<unsigned>(out.data[3 * i], out.data[3 * i + 1], out.data[3 * i + 2]) & 255;
    return {out.data, out.width, out.height, 0, format};
  }

  ByteSpan jpeg_;
  const RecompressOptions& options_;
  Decoding decoding_;
  Encoding encoding_{EncodeOptions{}};
  Buffer<std::uint8_t> pixels_;
  bool is_converted_ = false;  // to sRGB, through the profile
  Diagnostics diagnostics_;
};

}  // namespace

Recompressed recompress_jpeg(ByteSpan jpeg, const RecompressOptions& options) {
  return Recompression(jpeg, options).run();
}

}  // namespace huffjpeg
