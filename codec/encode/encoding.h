// The encoder from end to end: all the state behind huffjpeg::Encoder and the encoding functions.
// It gathers rows until the frame can be written, and puts the attachments around that. encoder.h
// says what each call does. Here, failures are thrown.
#pragma once

#include <array>
#include <optional>

#include "codec/attachments/attachments.h"
#include "codec/encode/frame_writer.h"

namespace huffjpeg {

class Encoding {
 public:
  explicit Encoding(EncodeOptions options) : options_(std::move(options)) {}

  void set_options(const EncodeOptions& options);
  std::size_t max_size(int width, int height);

  void start(int width, int height, PixelFormat format);
  void write(ImageView rows);
  void write_planes(std::span<const ImageView> planes);

  // How many rows write() does best to be given next.
  int rows_wanted() const { return std::min(batch_rows_, shape_.height - rows_done_); }
  ByteSpan take();
  // The whole file, in place of take().
  Encoded release();
  int quality() const {
    const bool has_one =
        stage_ == FileStage::finished && options_.quantization.empty() && !options_.lossless;
    return has_one ? static_cast<int>(quality_) : 0;
  }
  std::span<const Warning> warnings() const { return diagnostics_.warnings(); }

 private:
  // The metadata as it fits pixels of one kind. It is made once for all images of that kind.
  struct PreparedMetadata {
    Attachments attachments;
    Diagnostics diagnostics;
  };

  const PreparedMetadata& prepare_metadata(int components);
  void begin_file(int components, const Size& size);
  void warn(WarningCode code, std::string_view message, Remedy remedy = Remedy::none);
  void drop_taken();
  void write_rows(const ImageView& rows);
  void write_whole(const Source& image);

  EncodeOptions options_;
  FrameWriter frame_writer_;
  std::array<std::optional<PreparedMetadata>, 2> prepared_;  // for gray and for color
  const PreparedMetadata* metadata_ = nullptr;
  Diagnostics diagnostics_;  // those of the latest image

  ImageView shape_;
  enum class FileStage { no_image, lacks_rows, finished } stage_ = FileStage::no_image;
  int rows_done_ = 0;
  int batch_rows_ = 0;  // all of them, unless the options can stream
  Buffer<std::uint8_t> gathered_;
  int gathered_rows_ = 0;

  Bytes out_;
  bool is_taken_ = false;
  double quality_ = 0;
  Bytes trial_;  // of a search for a target size
};

}  // namespace huffjpeg
