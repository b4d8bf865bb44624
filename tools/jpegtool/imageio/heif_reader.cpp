// Reads HEIC and AVIF with libheif, which also puts a grid's tiles together, and applies the boxes
// that turn, mirror and crop the picture.
#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "tools/jpegtool/files/parallel.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/color_spaces.h"
#include "tools/jpegtool/imageio/libheif.h"
#include "tools/jpegtool/imageio/metadata.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {
namespace {

// The file is a row of boxes, each with its size and type (ISO/IEC 14496-12). libheif says nothing
// of those that it does not use.
void check_boxes(ByteSpan file, const std::string& format, Picture& picture) {
  constexpr std::size_t kHeader = 8;
  for (ByteReader boxes(file, format.c_str()); boxes.rest().size() >= kHeader;) {
    const std::uint64_t left = boxes.rest().size();
    std::uint64_t size = boxes.big_endian(4);
    const std::string_view type = text_of(boxes.take(4));
    if (size == 1 && boxes.rest().size() >= 8) {
      size = std::uint64_t{boxes.big_endian(4)} << 32;
      size |= boxes.big_endian(4);
    }
    if (type == "moov") picture.note("only the still image of the sequence was read");
    if (type == "mpvd") picture.drop("the motion video");
    const std::uint64_t header = left - boxes.rest().size();
    const bool is_needed = type == "meta" || type == "mdat" || type == "moov" || type == "mpvd";
    if (size < header || (size > left && !is_needed)) return;  // it runs to the end, or is no box
    boxes.take(size - header);
  }
}

using Nclx = HeifObject<heif_color_profile_nclx, heif_color_profile_nclx>;

class HeifReader {
 public:
  HeifReader(const Libheif& heif, ByteSpan file, const ReadOptions& options)
      : heif_(heif), options_(options), format_(format_name(file)) {
    check_boxes(file, format_, raster_.picture);
    heif_.heif_context_set_maximum_image_size_limit(context_.get(), 1 << 16);
    check(heif_.heif_context_read_from_memory_without_copy(context_.get(), file.data(), file.size(),
                                                           nullptr));
    heif_image_handle* primary = nullptr;
    check(heif_.heif_context_get_primary_image_handle(context_.get(), &primary));
    handle_.reset(primary);
  }

  Raster read() && {
    set_limits();
    decode(heif_colorspace_RGB, heif_chroma_444);
    // libheif 1.15 makes RGB of a monochrome picture without widening a narrow range of levels.
    if (const Nclx stated = stated_nclx(); (!stated || stated->full_range_flag == 0) && is_gray()) {
      decode(heif_colorspace_undefined, heif_chroma_undefined);
      if (heif_.heif_image_get_colorspace(image_.get()) == heif_colorspace_YCbCr)
        decode(heif_colorspace_RGB, heif_chroma_444);
    }
    read_metadata();
    const std::optional<SampleMeaning> conversion = read_color_space();
    interleave(conversion ? 16 : options_.keep_depth ? bits_of(channels_[0]) : 8);
    image_.reset();
    if (raster_.channels % 2 == 0 &&
        heif_.heif_image_handle_is_premultiplied_alpha(handle_.get()) != 0)
      divide_by_alpha(raster_);
    if (conversion)
      convert_samples(*std::exchange(raster_.deep, std::nullopt), *conversion, raster_);
    reset_orientation();
    return std::move(raster_);
  }

 private:
  void check(const heif_error& error) const {
    if (error.code == heif_error_Ok) return;
    std::string cause = error.message;
    std::erase(cause, '\n');
    const bool is_lacking = error.code == heif_error_Unsupported_feature ||
                            error.code == heif_error_Unsupported_filetype;
    throw FormatError(
        "the " + format_ +
        (is_lacking ? " has a feature that is not supported" : " is corrupt, or too new") +
        " (libheif " + heif_.heif_get_version() + ": " + files::printable(cause) + ")");
  }

  int bits_of(heif_channel channel) const {
    return heif_.heif_image_get_bits_per_pixel_range(image_.get(), channel);
  }

  Size size_of(heif_channel channel) const {
    return {heif_.heif_image_get_width(image_.get(), channel),
            heif_.heif_image_get_height(image_.get(), channel)};
  }

  // libheif's planes, a turned copy of them, and ours, each with alpha.
  int memory_per_pixel() const {
    return 3 * 4 * (heif_.heif_image_handle_get_luma_bits_per_pixel(handle_.get()) > 8 ? 2 : 1);
  }

  void set_limits() {
    const int width = heif_.heif_image_handle_get_width(handle_.get());
    const int height = heif_.heif_image_handle_get_height(handle_.get());
    check_size(width, height, memory_per_pixel(), options_.decode.limits);
    // A grid gives its size a second time, and must not claim more there.
    constexpr int kSpareForCropping = 4096;
    heif_.heif_context_set_maximum_image_size_limit(context_.get(),
                                                    std::max(width, height) + kSpareForCropping);
    const int threads = options_.decode.threads;
    heif_.heif_context_set_max_decoding_threads(context_.get(), threads > 1 ? threads : 0);
  }

  void decode(heif_colorspace space, heif_chroma chroma) {
    image_.reset();
    heif_image* image = nullptr;
    check(heif_.heif_decode_image(handle_.get(), &image, space, chroma, nullptr));
    image_.reset(image);
    channels_ = {heif_channel_R, heif_channel_G, heif_channel_B};
    if (heif_.heif_image_has_channel(image, heif_channel_Y) != 0) channels_ = {heif_channel_Y};
    if (heif_.heif_image_has_channel(image, heif_channel_Alpha) != 0)
      channels_.push_back(heif_channel_Alpha);
    const Size size = size_of(channels_[0]);
    check_size(size.width, size.height, memory_per_pixel(), options_.decode.limits);
    for (const heif_channel channel : channels_) {
      if (size_of(channel) != size || bits_of(channel) < 1 || bits_of(channel) > 16)
        throw FormatError("the " + format_ +
                          " has channels of different sizes, which is not supported");
    }
  }

  ByteSpan row_of(heif_channel channel, int y) const {
    int stride = 0;
    const std::uint8_t* const plane =
        heif_.heif_image_get_plane_readonly(image_.get(), channel, &stride);
    return {plane + std::ptrdiff_t{y} * stride,
            static_cast<std::size_t>(size_of(channel).width) * (bits_of(channel) > 8 ? 2 : 1)};
  }

  bool is_gray() const {
    for (int y = 0; y < size_of(heif_channel_G).height; ++y) {
      const ByteSpan green = row_of(heif_channel_G, y);
      if (!std::ranges::equal(row_of(heif_channel_R, y), green) ||
          !std::ranges::equal(row_of(heif_channel_B, y), green))
        return false;
    }
    return true;
  }

  // The color codes of the file's box, or of the coded picture. Each is null if there are none.
  Nclx stated_nclx() const {
    heif_color_profile_nclx* found = nullptr;
    heif_.heif_image_handle_get_nclx_color_profile(handle_.get(), &found);
    return {found, heif_.heif_nclx_color_profile_free};
  }
  Nclx coded_nclx() const {
    heif_color_profile_nclx* found = nullptr;
    heif_.heif_image_get_nclx_color_profile(image_.get(), &found);
    return {found, heif_.heif_nclx_color_profile_free};
  }
  Nclx nclx() const {
    Nclx stated = stated_nclx();
    return stated ? std::move(stated) : coded_nclx();
  }

  bool is_monochrome() const { return channels_[0] == heif_channel_Y; }

  void read_metadata() {
    Picture& picture = raster_.picture;
    const heif_image_handle* const handle = handle_.get();
    std::array<heif_item_id, 16> ids{};
    const int count = heif_.heif_image_handle_get_list_of_metadata_block_IDs(
        handle, nullptr, ids.data(), ids.size());
    for (const heif_item_id id : std::span(ids).first(count)) {
      std::vector<std::uint8_t> data(heif_.heif_image_handle_get_metadata_size(handle, id));
      if (data.empty()) continue;
      check(heif_.heif_image_handle_get_metadata(handle, id, data.data()));
      const std::string_view type = heif_.heif_image_handle_get_metadata_type(handle, id);
      const std::string_view content =
          heif_.heif_image_handle_get_metadata_content_type(handle, id);
      if (type == "Exif") {
        read_exif(data);
      } else if (content == "application/rdf+xml" && picture.metadata.xmp.empty()) {
        picture.metadata.xmp = text_of(data);
      } else {
        picture.drop(type == "iptc" ? "the IPTC metadata" : "a maker's own metadata");
      }
    }
    if (heif_.heif_image_handle_has_depth_image(handle) != 0) picture.drop("the depth map");
    constexpr int kOthers =
        LIBHEIF_AUX_IMAGE_FILTER_OMIT_ALPHA | LIBHEIF_AUX_IMAGE_FILTER_OMIT_DEPTH;
    if (heif_.heif_image_handle_get_number_of_auxiliary_images(handle, kOthers) > 0)
      picture.drop("an HDR gain map or a mask");
    if (heif_.heif_context_get_number_of_top_level_images(context_.get()) > 1)
      picture.note("only the primary picture of several was read");
  }

  // It starts with the distance to its TIFF header.
  void read_exif(ByteSpan data) {
    const std::uint64_t start =
        data.size() < 4 ? data.size() : std::uint64_t{4} + ByteReader(data, "Exif").big_endian(4);
    if (start >= data.size() || !store_exif(data.subspan(start), raster_.picture.metadata))
      raster_.picture.drop("the Exif", "is broken");
  }

  // An ICC profile outranks the nclx box, and that outranks what the coded picture says.
  std::optional<SampleMeaning> read_color_space() {
    Picture& picture = raster_.picture;
    picture.metadata.icc.resize(heif_.heif_image_handle_get_raw_color_profile_size(handle_.get()));
    if (!picture.metadata.icc.empty())
      check(heif_.heif_image_handle_get_raw_color_profile(handle_.get(),
                                                          picture.metadata.icc.data()));
    raster_.may_be_gray = true;
    if (keep_usable_profile(picture, {PixelFormat::rgb, PixelFormat::gray})) return std::nullopt;

    const Nclx codes = nclx();
    if (!codes) return std::nullopt;
    // Code 2 means unspecified, and 0 is reserved.
    const auto or_srgb = [](int code, int srgb) { return code == 2 || code == 0 ? srgb : code; };
    std::optional<SampleMeaning> meaning = meaning_of_codes(
        or_srgb(codes->color_primaries, 1), or_srgb(codes->transfer_characteristics, 13));
    if (!meaning) {
      picture.drop("the color space (nclx box)", "has unknown values");
      return std::nullopt;
    }
    // Encoders made for video give its curve to ordinary pictures, and browsers take that as
    // sRGB's.
    if (meaning->transfer == Transfer::bt709) meaning->transfer = Transfer::srgb;
    return adopt_meaning(*meaning, is_monochrome(), options_.keep_depth, picture);
  }

  std::vector<std::uint16_t> levels_for(heif_channel channel, int precision) const {
    const int bits = bits_of(channel);
    std::vector<std::uint16_t> levels = scaled_levels(bits, precision);
    const Nclx codes = nclx();
    if (channel != heif_channel_Y || bits < 8 || !codes || codes->full_range_flag != 0)
      return levels;
    const int black = 16 << (bits - 8);
    const int range = 219 << (bits - 8);
    for (int i = 0; i < std::ssize(levels); ++i)
      levels[i] = static_cast<std::uint16_t>(
          rescaled(std::clamp(i - black, 0, range), range, (1U << precision) - 1));
    return levels;
  }

  void interleave(int precision) {
    const Size size = size_of(channels_[0]);
    raster_.allocate(size.width, size.height, static_cast<int>(channels_.size()), precision);
    std::vector<std::vector<std::uint16_t>> levels(channels_.size());
    std::ranges::transform(channels_, levels.begin(),
                           [&](heif_channel channel) { return levels_for(channel, precision); });
    files::run_in_parallel(size.height, options_.decode.threads, [&](std::size_t row, int) {
      const int y = static_cast<int>(row);
      for (int c = 0; c < raster_.channels; ++c) {
        const std::uint8_t* const samples = row_of(channels_[c], y).data();
        levels[c].size() > 256
            ? raster_.put(0, y, c, reinterpret_cast<const std::uint16_t*>(samples), 1, size.width,
                          levels[c])
            : raster_.put(0, y, c, samples, 1, size.width, levels[c]);
      }
    });
  }

  // The pixels are upright by now. The Exif repeats the turn, which must not be applied again.
  void reset_orientation() {
    Picture& picture = raster_.picture;
    const int turn = picture.metadata.orientation();
    if (turn == 1) return;
    const Size shown{raster_.width, raster_.height};
    const Edit edit{.source = turn < 5 ? shown : Size{shown.height, shown.width},
                    .width = shown.width,
                    .height = shown.height,
                    .turn = turn,
                    .upright = true};
    Carried carried = value_or_throw(carry_metadata(
        picture.metadata, edit, {.pixels_untouched = true, .limits = options_.decode.limits}));
    picture.metadata = std::move(carried.metadata);
    for (Warning& warning : carried.warnings)
      picture.warn(warning.code, std::move(warning.message));
  }

  const Libheif& heif_;
  const ReadOptions& options_;
  std::string format_;
  Raster raster_;
  std::vector<heif_channel> channels_;  // of the decoded image
  HeifObject<heif_context, heif_context> context_{heif_.heif_context_alloc(),
                                                  heif_.heif_context_free};
  HeifObject<heif_image_handle> handle_{nullptr, heif_.heif_image_handle_release};
  HeifObject<heif_image> image_{nullptr, heif_.heif_image_release};
};

}  // namespace

Raster read_heif(ByteSpan file, const ReadOptions& options) {
  static const Libheif heif;
  return HeifReader(heif, file, options).read();
}

}  // namespace huffjpeg::imageio
