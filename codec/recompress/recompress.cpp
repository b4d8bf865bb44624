#include "codec/recompress/recompress.h"

#include <optional>
#include <string>
#include <utility>

#include "codec/attachments/revise.h"
#include "codec/color/formats.h"
#include "codec/decode/decoding.h"
#include "codec/encode/encoding.h"
#include "codec/markers/icc.h"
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
  const bool reframes = asks_for_part_or_size(options.framing()) || options.mirror;
  DecodeOptions decoding{
      .threads = options.threads,
      .limits = options.limits,
      .format = options.gray ? std::optional(PixelFormat::gray) : std::nullopt,
      .strict = options.strict,
      .apply_orientation = options.apply_orientation || options.strip || reframes,
      .srgb = options.srgb,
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

template <class Options>
Options with_metadata_choice(const RecompressOptions& from) {
  return {.strip = from.strip,
          .strip_location = from.strip_location,
          .keep = from.keep,
          .limits = from.limits};
}

// Those of the tables, headers and scans.
std::uint64_t frame_bytes(ByteSpan jpeg) {
  const Outline outline(jpeg);
  return outline.image_end - size_of(outline.markers.segments());
}

class Recompression {
 public:
  Recompression(ByteSpan jpeg, const RecompressOptions& options)
      : jpeg_(jpeg), options_(options), decoding_(decoding_for(options)) {
    encoding_.set_options(encoding_for(options));  // to hear of a bad one before any work
    decoding_.borrow(jpeg);
    decoding_.read_header();
    // A profile that cannot travel with the pixels is applied to them.
    if (components_of(decoding_.usual_format()) != decoding_.header().components) {
      DecodeOptions converting = decoding_for(options);
      converting.srgb = true;
      decoding_.set_options(converting);
    }
  }

  Recompressed run() {
    const std::size_t target = options_.target_size;
    // Rewriting seldom halves a file, so it is not tried then, unless stripping may drop the bulk.
    if (target != 0 && (jpeg_.size() / 2 <= target || options_.strip) && !needs_new_pixels()) {
      if (std::optional<Recompressed> rewritten = with_own_coefficients(target, 0)) {
        ProgressRange(options_.progress).report(1);
        return *std::move(rewritten);
      }
    }
    Recompressed made = encode_again();
    // The metadata that was dropped must not hide that the picture itself grew.
    if (target == 0 && !needs_new_pixels() &&
        (made.jpeg.size() > jpeg_.size() || frame_bytes(made.jpeg) > frame_bytes(jpeg_))) {
      if (std::optional<Recompressed> rewritten = with_own_coefficients(made.jpeg.size(), 1))
        made = *std::move(rewritten);
    }
    if (made.jpeg.size() > jpeg_.size()) {
      made.warnings.push_back({WarningCode::grew, "the file grew from " +
                                                      std::to_string(jpeg_.size()) + " to " +
                                                      std::to_string(made.jpeg.size()) + " bytes"});
    }
    return made;
  }

 private:
  Recompressed encode_again() {
    const ImageView pixels = make_pixels();
    auto carrying = with_metadata_choice<CarryOptions>(options_);
    carrying.pixels_untouched = true;
    carrying.dpi = options_.dpi;
    // A video or a gain map may not crowd out the picture.
    if (options_.target_size != 0) carrying.room = options_.target_size / 2;

    EncodeOptions encode_options = encoding_for(options_);
    encode_options.metadata = carry_from_jpeg(jpeg_, decoding_.edit(), carrying, diagnostics_);
    encoding_.set_options(encode_options);
    encoding_.start(pixels.width, pixels.height, pixels.format);
    encoding_.write(pixels);
    diagnostics_.add(encoding_.warnings());
    return {.jpeg = encoding_.release(),
            .width = pixels.width,
            .height = pixels.height,
            .quality = encoding_.quality(),
            .warnings = diagnostics_.list(),
            .damaged = decoding_.diagnostics().damaged(),
            .sound_rows = decoding_.sound_rows()};
  }

  bool needs_new_pixels() {
    const Frame& frame = decoding_.markers().frame();
    const Edit edit = decoding_.edit();
    return edit.turn != 1 || edit.upright || edit.cropped || edit.scale_x != 1 ||
           edit.scale_y != 1 || frame.precision != 8 || frame.component_count() == 4 ||
           (options_.gray && frame.component_count() != 1) ||
           decoding_.header().color_space != frame.color_space ||
           options_.subsampling != Subsampling::automatic || options_.restart_interval != 0 ||
           (options_.srgb && would_convert()) ||
           (options_.dpi != 0 && frame.color_space == ColorSpace::rgb);  // JFIF means YCbCr
  }

  bool would_convert() {
    Bytes joined;
    Diagnostics unheard;
    const ColorTags tags = read_color_tags(decoding_.markers().segments(), joined, unheard);
    return tags.is_adobe_rgb || (!tags.profile.empty() && !is_srgb(tags.profile));
  }

  // The input, rewritten with no loss, if it then has at most so many bytes. This may be in vain,
  // so the progress stands still.
  std::optional<Recompressed> with_own_coefficients(std::size_t most_bytes, double progress) {
    auto rewriting = with_metadata_choice<RewriteOptions>(options_);
    rewriting.progressive = options_.progressive;
    rewriting.threads = options_.threads;
    rewriting.huffman = true;
    rewriting.progress = share_of(options_.progress, progress, progress);
    Revision revision;
    revision.for_sharing = decoding_.edit().reframed;
    revision.dpi = options_.dpi;
    Diagnostics diagnostics;
    Result<Bytes> output =
        catch_failure([&] { return optimize_jpeg(jpeg_, rewriting, revision, diagnostics); });
    if (!output && output.error().code == ErrorCode::cancelled) throw Failure(output.error());
    if (!output || output->size() > most_bytes) return std::nullopt;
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
    const PixelFormat format = decoding_.usual_format();
    const std::uint64_t bytes = image_bytes(header.width, header.height, format);
    decoding_.begin({format}, bytes);
    pixels_.grow(bytes);
    prefer_huge_pages(pixels_.data(), pixels_.size());
    const MutableImageView view{pixels_.data(), header.width, header.height, 0, format};
    decoding_.read(view, 0);
    diagnostics_.add(decoding_.diagnostics().warnings());
    return view;
  }

  ByteSpan jpeg_;
  const RecompressOptions& options_;
  Decoding decoding_;
  Encoding encoding_{EncodeOptions{}};
  Buffer<std::uint8_t> pixels_;
  Diagnostics diagnostics_;
};

}  // namespace

Recompressed recompress_jpeg(ByteSpan jpeg, const RecompressOptions& options) {
  return Recompression(jpeg, options).run();
}

}  // namespace huffjpeg
