// The decoder from end to end: all the state behind huffjpeg::Decoder and the decoding functions.
// decoder.h says what each call does. Here, failures are thrown.
#pragma once

#include <cstdint>

#include "codec/decode/coefficient_reader.h"
#include "codec/decode/prescale.h"
#include "codec/decode/renderer.h"
#include "codec/icc/srgb_converter.h"
#include "codec/resize/turn.h"
#include "huffjpeg/decoder.h"

namespace huffjpeg {

// Throws if they make no sense for any file.
void check(const DecodeOptions& options);
// For the calls that give a whole picture at once.
DecodeOptions upright_by_default(DecodeOptions options);
// What DecodeOptions::format comes to for a file with so many components and bits.
PixelFormat usual_format(const DecodeOptions& options, int components, int precision);
// Whether a profile is to be applied to pixels of this format.
bool wants_srgb(const DecodeOptions& options, PixelFormat format);

class Decoding {
 public:
  using Status = Decoder::Status;

  explicit Decoding(DecodeOptions options) : options_(std::move(options)) {}
  Decoding(const Decoding&) = delete;
  Decoding& operator=(const Decoding&) = delete;

  void set_options(const DecodeOptions& options);
  // Forgets the image, but not the input.
  void reset(bool in_stream);

  void feed(ByteSpan bytes);
  void borrow(ByteSpan file) { input_.lend(whole_file_ = file); }
  void forget_input() {
    input_.reset();
    whole_file_ = {};
  }
  Input& input() { return input_; }
  MarkerReader& markers() { return reader_.markers(); }

  bool read_header();
  const Decoder::Header& header() const { return header_; }
  PixelFormat usual_format() const {
    return huffjpeg::usual_format(options_, header_.components, header_.precision);
  }
  // With what the first read has decided, if there was one.
  DecodeOptions settled_options() const;
  // If so, a read needs a view of the whole output.
  bool turns() const { return geometry_.turns(); }

  // Settles the output, as the first read() otherwise does, with `output_bytes` counted against the
  // memory limit.
  void begin(OutputKind output, std::uint64_t output_bytes = 0);

  // Throws unless the view can take rows from `first_row` on, or the whole output.
  void check_view(const MutableImageView& rows, int first_row, bool whole) const;
  Status read(const MutableImageView& rows, int first_row);
  Status read_planes(std::span<const MutableImageView> planes);
  void preview(const MutableImageView& image);

  int rows_done() const;
  int rows_in_batch() const {
    return geometry_.resizing ? kResizedRowsAtOnce : renderer_.rows_in_batch();
  }
  const Diagnostics& diagnostics() const { return diagnostics_; }
  int sound_rows() const;
  Edit edit() const;
  DecodeReport report() const;

 private:
  static constexpr int kResizedRowsAtOnce = 64;

  enum class ImageStage { before_header, after_header, reading, done };

  void settle_output(const DecodeOptions& options);
  ColorSpace space_to_convert() const;
  Status run(const RowTarget& target);
  void start_rendering(RenderPlan plan);
  void render(int strips, const RowTarget& target);
  int render_into(const MutableImageView& rows, int strips, StripSource source);
  int resize_into(MutableImageView rows, int strips, StripSource source);
  bool has_pixels() const {
    return stage_ != ImageStage::after_header && !renderer_.plan().output.is_planar;
  }
  // Of the output, before it is turned.
  int rows_made() const {
    return geometry_.resizing ? resizer_.rows_made() : renderer_.next_row() - geometry_.area.y;
  }
  int rows_to_transpose() const { return std::min(kRowsToTranspose, geometry_.size.height); }
  bool has_made_all() const { return rows_made() == geometry_.size.height; }

  DecodeOptions options_;
  Input input_;
  ByteSpan whole_file_;
  Diagnostics diagnostics_;
  CoefficientReader reader_{input_, diagnostics_, options_.limits};
  ThreadPool pool_;
  Renderer renderer_;
  Buffer<std::uint8_t> rendered_;  // rows on their way to be converted or turned
  int rows_waiting_ = 0;           // in it, until there are enough to transpose
  resampling::Resizer resizer_;
  resampling::Weights chroma_across_;
  SrgbConverter converter_;
  Bytes profile_;

  ImageStage stage_ = ImageStage::before_header;
  bool output_is_settled_ = false;
  bool reader_is_finished_ = false;
  bool converts_ = false;
  bool doubts_color_ = false;
  // Of the output. The renderer has the format from before the conversion to sRGB.
  PixelFormat format_ = PixelFormat::rgb;
  Decoder::Header header_;
  Geometry geometry_;
};

// What decode() does.
Decoded decode_whole(ByteSpan jpeg, const DecodeOptions& options);

}  // namespace huffjpeg
