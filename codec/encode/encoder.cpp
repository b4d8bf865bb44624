#include "codec/encode/encoder.h"

#include <algorithm>

#include "codec/attachments/revise.h"
#include "codec/encode/progressive_writer.h"
#include "codec/encode/scan_script.h"
#include "codec/encode/sequential_writer.h"
#include "codec/encode/strip_transform.h"
#include "codec/encode/target_size.h"
#include "codec/support/progress.h"
#include "codec/support/system.h"

namespace huffjpeg {
namespace {

constexpr std::size_t kCheapToCopy = 1 << 20;

int threads_for(const ImageView& image, const EncodeOptions& options) {
  return useful_threads(options.threads, static_cast<std::uint64_t>(image.width) * image.height);
}

// One encoding, at one quality.
class Encoder {
 public:
  Encoder(const ImageView& image, const EncodeOptions& options, double quality, ThreadPool& pool,
          ProgressRange progress)
      : options_(options),
        pool_(pool),
        progress_(progress),
        quantizer_(image, options, quality),
        frame_(quantizer_.frame()),
        transform_(quantizer_, pool.size()),
        pixels_(image) {
    frame_.process = options.progressive ? Process::progressive : Process::baseline;
  }

  // `before_batch` is where a stream calls set_pixels() and empties `out`.
  void write(Bytes& out, const SequentialWriter::BeforeBatch& before_batch = {}) {
    Attachments attachments = attachments_of(options_.metadata);
    Diagnostics unheard;
    drop_unfit_profile(attachments, frame_.component_count(), unheard);
    require_writable(attachments);
    needs_whole_file_ = !attachments.trailer.empty();
    write_head(attachments, out);
    write_frame_header(frame_, options_.restart_interval, out);
    options_.progressive ? write_progressive(out) : write_sequential(out, before_batch);
    write_tail(attachments, out);
    progress_.report(1);
  }

  void set_pixels(const ImageView& pixels, int first_row) {
    pixels_ = pixels;
    first_row_ = first_row;
  }

  const Frame& frame() const { return frame_; }
  bool needs_whole_file() const { return needs_whole_file_; }

 private:
  void write_sequential(Bytes& out, const SequentialWriter::BeforeBatch& before_batch) {
    const StripSource source = [&](int strip, dct::Block* blocks, int thread) {
      transform_.run(pixels_, first_row_, strip, blocks, thread);
      return blocks;
    };
    const SequentialWriter::BeforeBatch prepare = [&](int first, int end) {
      progress_.report(first, frame_.strips);
      if (before_batch) before_batch(first, end);
    };
    const Scan scan = whole_scans(frame_, options_.restart_interval).front();
    SequentialWriter writer(frame_, scan, source, pool_, prepare);
    if (options_.effort == Effort::fast) {
      // Pages that are never written cost nothing, and growing would copy the file.
      if (!before_batch) reserve_to_fill(out, frame_.pixels() / 2 + 1024);
      writer.write_in_one_pass(CodeBook::standard(scan), out);
      return;
    }
    // Keeping the symbols of a large image costs more time than sampling it, and unbounded memory.
    constexpr std::uint64_t kMostPixelsKept = 4'000'000;
    constexpr int kSampleSpacing = 7;  // prime, so as not to fall in step with a pattern
    const bool sampled = frame_.pixels() > kMostPixelsKept;
    const SymbolCounts counts =
        sampled ? writer.estimate_counts(kSampleSpacing) : writer.form_all();
    const CodeBook book = CodeBook::optimal(counts);
    reserve_to_fill(out, book.cost_in_bytes(counts) * 9 / 8 + 64);
    sampled ? writer.write_in_one_pass(book, out) : writer.write_formed(book, out);
  }

  void write_progressive(Bytes& out) {
    Coefficients coefficients(frame_);
    const int batch = 8 * pool_.size();
    for (int first = 0; first < frame_.strips; first += batch) {
      progress_.part(0, 0.6).report(first, frame_.strips);
      pool_.run(std::min(batch, frame_.strips - first), [&](int i, int thread) {
        transform_.run(pixels_, first_row_, first + i, coefficients.strip(first + i), thread);
      });
    }
    const std::vector<Scan> script =
        options_.effort == Effort::best
            ? search_script(frame_, coefficients, options_.restart_interval, pool_)
            : default_script(frame_, options_.restart_interval);
    progress_.report(0.8);
    write_progressive_scans(frame_, coefficients, script, pool_, out);
  }

  const EncodeOptions& options_;
  ThreadPool& pool_;
  ProgressRange progress_;
  Quantizer quantizer_;
  Frame frame_;
  StripTransform transform_;
  bool needs_whole_file_ = false;
  ImageView pixels_;
  int first_row_ = 0;  // of the image, that `pixels_` starts at
};

}  // namespace

Bytes encode_image(const ImageView& image, const EncodeOptions& options) {
  ThreadPool pool(threads_for(image, options));
  const auto encode_at = [&](double quality, ProgressRange progress) {
    Bytes out;
    Encoder(image, options, quality, pool, progress).write(out);
    if (out.size() < std::min(out.capacity() / 4, kCheapToCopy)) out.shrink_to_fit();
    return out;
  };
  const ProgressRange progress(options.progress);
  return options.target_size == 0 ? encode_at(options.quality, progress)
                                  : best_that_fits(options.target_size, encode_at, progress);
}

void encode_stream(const ImageView& shape, const RowSource& source, const ByteSink& sink,
                   const EncodeOptions& options) {
  ThreadPool pool(threads_for(shape, options));
  Encoder encoder(shape, options, options.quality, pool, ProgressRange(options.progress));
  const std::ptrdiff_t stride = std::ptrdiff_t{shape.width} * bytes_per_pixel(shape.format);
  Bytes pixels;
  Bytes out;
  encoder.write(out, [&](int first_strip, int end_strip) {
    if (!out.empty() && !encoder.needs_whole_file()) {
      call_user_or_cancel(sink, out);
      out.clear();
    }
    const int top = first_strip * encoder.frame().mcu_height();
    const int rows = std::min(end_strip * encoder.frame().mcu_height(), shape.height) - top;
    pixels.resize(stride * rows);
    call_user_or_cancel(
        source, MutableImageView{pixels.data(), shape.width, rows, stride, shape.format}, top);
    encoder.set_pixels({pixels.data(), shape.width, rows, stride, shape.format}, top);
  });
  call_user_or_cancel(sink, out);
}

}  // namespace huffjpeg
