#include "codec/encode/encoding.h"

#include <algorithm>
#include <cstring>

#include "codec/attachments/revise.h"
#include "codec/color/blend.h"
#include "codec/color/formats.h"
#include "codec/encode/options.h"
#include "codec/encode/target_size.h"
#include "codec/markers/exif.h"
#include "codec/support/arguments.h"

namespace huffjpeg {
namespace {

// JFIF means YCbCr. Adobe's segment, with a transform of 0, takes its place.
void mark_as_rgb(const Metadata& metadata, Attachments& attachments, Diagnostics& diagnostics) {
  attachments.remove(SegmentKind::jfif);
  attachments.segments.insert(attachments.segments.begin(), make_adobe_segment(0));
  const Density density = metadata.density.value_or(Density{});
  if (density.unit != Density::Unit::none || density.x != density.y)
    diagnostics.warn(WarningCode::dropped,
                     "the density was dropped: a lossless file in color has no place for it");
}

// `smallest` is the size at quality 1, of which the attachments take `attached`.
[[noreturn]] void refuse_target(const EncodeOptions& options, std::size_t smallest,
                                std::uint64_t attached) {
  const std::uint64_t metadata = attached - size_of(metadata_segments({}));
  const bool is_mostly_profile = options.metadata.icc.size() > metadata / 2;
  std::string advice = ", so raise the target or shrink the image";
  if (metadata > options.target_size / 2 || smallest - metadata <= options.target_size) {
    advice = ", of which " + std::to_string(metadata) + " are metadata, so raise the target or " +
             (is_mostly_profile ? "convert to sRGB, which needs no profile" : "strip the metadata");
  }
  fail(ErrorCode::bad_argument, "the target size of " + std::to_string(options.target_size) +
                                    " bytes cannot be met: quality 1 takes " +
                                    std::to_string(smallest) + advice);
}

}  // namespace

void Encoding::set_options(const EncodeOptions& options) {
  check_options(options);
  if (stage_ == FileStage::lacks_rows) stage_ = FileStage::no_image;
  metadata_ = nullptr;
  diagnostics_.reset();
  prepared_ = {};
  options_ = options;
}

const Encoding::PreparedMetadata& Encoding::prepare_metadata(int components) {
  std::optional<PreparedMetadata>& prepared = prepared_[components == 1 ? 0 : 1];
  if (!prepared) {
    PreparedMetadata made{attachments_of(options_.metadata), {}};
    drop_unfit_profile(made.attachments, components, made.diagnostics);
    if (options_.lossless && components == 3)
      mark_as_rgb(options_.metadata, made.attachments, made.diagnostics);
    require_writable(made.attachments);
    const bool has_only_jfif = made.attachments.segments.size() == 1;
    if (!has_only_jfif && !options_.pixels_untouched && !options_.metadata.attachments) {
      Revision revision;
      revision.repainted = true;
      revise(made.attachments, revision, made.diagnostics);
    }
    prepared = std::move(made);
  }
  return *prepared;
}

std::size_t Encoding::max_size(int width, int height) {
  check_sides(width, height);
  if (options_.target_size != 0) return options_.target_size;
  // A coefficient takes a code of at most 16 bits and 11 more, or 15 in a deep file, and every byte
  // may need stuffing. In each of a progression's scans a block may also end a run of empty ones,
  // and an interval.
  const std::uint64_t block_bytes = 2 * (64 * (is_deep(options_) ? 31 : 27) / 8 + 8 * (4 + 2));
  constexpr std::uint64_t kTableBytes = 16 << 10;
  const std::uint64_t blocks =
      3 * static_cast<std::uint64_t>(round_up(width, 32) / 8) * (round_up(height, 16) / 8);
  std::uint64_t most = 0;
  for (const int components : {1, 3}) {
    const Attachments& attachments = prepare_metadata(components).attachments;
    most = std::max(most, size_of(attachments.segments) + attachments.trailer.size());
  }
  return static_cast<std::size_t>(
      std::min<std::uint64_t>(most + kTableBytes + blocks * block_bytes, SIZE_MAX));
}

void Encoding::warn(WarningCode code, std::string_view message, Remedy remedy) {
  diagnostics_.warn(code, message, remedy);
  if (options_.on_warning) call_user(options_.on_warning, warnings().back());
}

void Encoding::begin_file(int components, const Size& size) {
  metadata_ = &prepare_metadata(components);
  stage_ = FileStage::no_image;
  is_taken_ = false;
  quality_ = options_.quality;
  constexpr std::size_t kUsualHeaderBytes = 1024;
  out_.clear();
  out_.reserve(kUsualHeaderBytes);
  diagnostics_.reset();
  for (const auto& [code, message, remedy] : metadata_->diagnostics.warnings())
    warn(code, message, remedy);
  // The metadata as it was read, with pixels that were made upright, gives a sideways picture.
  const ByteSpan exif = without_exif_prefix(options_.metadata.exif);
  if (exif_orientation(exif) != 1 && exif_size(exif).value_or(size) != size &&
      !has_css_size(exif, size)) {
    warn(WarningCode::left_as_is,
         "the Exif orientation is for a picture of another size, so viewers may turn this one "
         "wrongly");
  }
}

void Encoding::start(int width, int height, PixelFormat format) {
  check_sides(width, height);
  check_options(options_);
  check_shape(options_, width, format);
  begin_file(components_of(format), {width, height});
  shape_ = {.width = width, .height = height, .format = format};
  rows_done_ = gathered_rows_ = 0;
  batch_rows_ = height;
  if (can_stream(options_)) {
    write_head(metadata_->attachments, out_);
    frame_writer_.begin({shape_}, options_, options_.quality, out_);
    batch_rows_ = frame_writer_.rows_in_batch();
  }
  stage_ = FileStage::lacks_rows;
}

void Encoding::write(ImageView rows) {
  require_argument(stage_ == FileStage::lacks_rows,
                   "no image is waiting for rows: call start() first");
  require_argument(rows.width == shape_.width && rows.format == shape_.format,
                   "the rows must have the width and format that start() was given");
  require_argument(rows.height >= 1 && rows.height <= shape_.height - rows_done_ - gathered_rows_,
                   "the number of rows must be between 1 and the number that remain");
  check_memory(rows);
  check_samples(options_, rows);
  drop_taken();
  const std::size_t row_bytes = static_cast<std::size_t>(rows.width) * bytes_per_pixel(rows.format);
  const bool blends = options_.background && has_alpha(rows.format);
  for (int y = 0; y < rows.height;) {
    const int wanted = rows_wanted();
    const int left = rows.height - y;
    if (gathered_rows_ == 0 && left >= wanted) {  // whole batches need no copy, if they are opaque
      const int count = blends                               ? wanted
                        : rows_done_ + left == shape_.height ? left
                                                             : left / wanted * wanted;
      const ImageView batches{rows.row(y), rows.width, count, rows.stride, rows.format};
      if (!blends || is_opaque(batches, options_.precision)) {
        write_rows(batches);
        y += count;
        continue;
      }
    }
    if (gathered_rows_ == 0) gathered_.grow(image_bytes(rows.width, wanted, rows.format));
    std::uint8_t* const row = &gathered_[row_bytes * gathered_rows_++];
    std::memcpy(row, rows.row(y++), row_bytes);
    if (blends) blend_onto(*options_.background, rows.format, options_.precision, {row, row_bytes});
    if (gathered_rows_ < wanted) continue;
    gathered_rows_ = 0;
    write_rows({gathered_.data(), rows.width, wanted, 0, rows.format});
  }
}

void Encoding::write_rows(const ImageView& rows) {
  stage_ = FileStage::no_image;  // unless this succeeds
  const Source source{rows, rows_done_};
  rows_done_ += rows.height;
  if (!can_stream(options_)) return write_whole(source);
  const ProgressRange progress(options_.progress);
  frame_writer_.write(source, rows_done_, progress, out_);
  const bool is_last = rows_done_ == shape_.height;
  if (is_last) {
    write_tail(metadata_->attachments, out_);
    progress.report(1);
  }
  stage_ = is_last ? FileStage::finished : FileStage::lacks_rows;
}

void Encoding::write_planes(std::span<const ImageView> planes) {
  require_argument(planes.size() == 1 || planes.size() == 3, "there must be one plane, or three");
  check_options(options_);
  require_argument(!is_deep(options_), "planes can be encoded only as an ordinary file of 8 bits");
  check_sides(planes[0].width, planes[0].height);
  check_plane(planes[0], {planes[0].width, planes[0].height});
  sampling_of(planes, options_.subsampling);  // to hear of a bad size before anything changes
  begin_file(static_cast<int>(planes.size()), {planes[0].width, planes[0].height});
  shape_ = planes[0];
  write_whole({.planes = planes});
}

void Encoding::write_whole(const Source& image) {
  // The first encode of a search settles the subsampling, since a change of that makes a jump in
  // size.
  std::optional<Sampling> luma;
  const auto encode = [&](double quality, ProgressRange progress, Bytes& out) {
    out.clear();
    write_head(metadata_->attachments, out);
    frame_writer_.begin(image, options_, quality, out, luma);
    luma = frame_writer_.luma_sampling();
    frame_writer_.write(image, shape_.height, progress, out);
    write_tail(metadata_->attachments, out);
    progress.report(1);
  };
  const ProgressRange progress(options_.progress);
  if (options_.target_size == 0) {
    encode(options_.quality, progress, out_);
  } else {
    const Attachments& attachments = metadata_->attachments;
    const std::uint64_t attached = size_of(attachments.segments) + attachments.trailer.size();
    const auto estimate = [&](double quality) {
      trial_.clear();
      frame_writer_.begin(image, options_, quality, trial_, luma);
      return static_cast<double>(trial_.size()) + frame_writer_.estimate_bytes(image);
    };
    quality_ = best_that_fits(
        {options_.target_size, attached,
         image_bytes(shape_.width, shape_.height, PixelFormat::gray), estimate, encode},
        progress, trial_, out_);
    if (quality_ == 0) refuse_target(options_, trial_.size(), attached);
    constexpr int kLeastFairQuality = 30;  // below it, blocks show in any photograph
    if (quality_ < kLeastFairQuality) {
      warn(WarningCode::poor_quality,
           "the target size allows only a poor quality; fewer pixels would look better");
    }
  }
  stage_ = FileStage::finished;
}

void Encoding::drop_taken() {
  if (std::exchange(is_taken_, false)) out_.clear();
}

ByteSpan Encoding::take() {
  if (stage_ == FileStage::no_image) return {};
  drop_taken();
  // Offsets in the head point at a trailer, so they are not known until the end.
  if (stage_ == FileStage::lacks_rows && !metadata_->attachments.trailer.empty()) return {};
  is_taken_ = true;
  return out_;
}

Encoded Encoding::release() {
  constexpr std::size_t kCheapToCopy = 1 << 20;
  if (out_.size() < std::min(out_.capacity() / 4, kCheapToCopy)) out_.shrink_to_fit();
  return {std::move(out_), quality()};
}

}  // namespace huffjpeg
