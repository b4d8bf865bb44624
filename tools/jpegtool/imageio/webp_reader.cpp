// Reads WebP with libwebp.
#include <webp/decode.h>
#include <webp/demux.h>

#include <algorithm>
#include <memory>

#include "tools/jpegtool/imageio/color_spaces.h"
#include "tools/jpegtool/imageio/metadata.h"
#include "tools/jpegtool/imageio/readers.h"
#include "tools/jpegtool/imageio/shared_library.h"

namespace huffjpeg::imageio {
namespace {

// The decoder's functions are found through libwebpdemux, which depends on it.
struct Libwebp : SharedLibrary {
  Libwebp() : SharedLibrary("libwebpdemux", 2, "libwebpdemux2", "WebP") {}
  HUFFJPEG_IMPORT(WebPDecode);
  HUFFJPEG_IMPORT(WebPDemuxDelete);
  HUFFJPEG_IMPORT(WebPDemuxGetChunk);
  HUFFJPEG_IMPORT(WebPDemuxGetFrame);
  HUFFJPEG_IMPORT(WebPDemuxGetI);
  HUFFJPEG_IMPORT(WebPDemuxInternal);
  HUFFJPEG_IMPORT(WebPInitDecoderConfigInternal);
};

void read_webp_metadata(const Libwebp& webp, const WebPDemuxer* demuxer, Picture& picture) {
  const auto chunk = [&](const char* type) {
    WebPChunkIterator found{};
    webp.WebPDemuxGetChunk(demuxer, type, 1, &found);
    return ByteSpan(found.chunk.bytes, found.chunk.size);
  };
  const ByteSpan icc = chunk("ICCP");
  picture.metadata.icc.assign(icc.begin(), icc.end());
  keep_usable_profile(picture, {PixelFormat::rgb, PixelFormat::gray});
  picture.metadata.xmp = text_of(chunk("XMP "));
  if (!chunk("EXIF").empty() && !store_exif(chunk("EXIF"), picture.metadata))
    picture.drop("the Exif", "is broken");
  if (!chunk("C2PA").empty()) picture.drop("the C2PA signature (Content Credentials)");
}

}  // namespace

Raster read_webp(ByteSpan file, const ReadOptions& options) {
  static const Libwebp webp;
  ByteReader riff(file.subspan(4), "WebP");
  riff.take(riff.little_endian(4));
  const WebPData data{file.data(), file.size()};
  const std::unique_ptr<WebPDemuxer, decltype(webp.WebPDemuxDelete)> demuxer(
      webp.WebPDemuxInternal(&data, 0, nullptr, WEBP_DEMUX_ABI_VERSION), webp.WebPDemuxDelete);
  WebPIterator frame{};
  if (!demuxer || webp.WebPDemuxGetFrame(demuxer.get(), 1, &frame) == 0)
    throw FormatError("the WebP is corrupt: its chunks or sizes make no sense");

  const std::uint32_t width = webp.WebPDemuxGetI(demuxer.get(), WEBP_FF_CANVAS_WIDTH);
  const std::uint32_t height = webp.WebPDemuxGetI(demuxer.get(), WEBP_FF_CANVAS_HEIGHT);
  constexpr int kMemory = 4 + 4;  // the lossless decoder has a copy of its own
  check_size(width, height, kMemory, options.decode.limits);
  Raster raster;
  read_webp_metadata(webp, demuxer.get(), raster.picture);
  raster.may_be_gray = profile_fits(raster.picture.metadata.icc, PixelFormat::gray);
  if (frame.num_frames > 1) raster.picture.note("only the first frame of the animation was read");

  // A frame of an animation may cover only a part of the canvas, whose rest is transparent.
  const Size canvas{static_cast<int>(width), static_cast<int>(height)};
  const bool covers_canvas = Size{frame.width, frame.height} == canvas;
  raster.allocate(canvas.width, canvas.height, frame.has_alpha != 0 || !covers_canvas ? 4 : 3);
  if (!covers_canvas) std::ranges::fill(raster.picture.storage, 0);

  WebPDecoderConfig config;
  webp.WebPInitDecoderConfigInternal(&config, WEBP_DECODER_ABI_VERSION);
  config.options.use_threads = options.decode.threads > 1 ? 1 : 0;
  config.output.colorspace = raster.channels == 4 ? MODE_RGBA : MODE_RGB;
  config.output.is_external_memory = 1;
  std::uint8_t* const corner = raster.row(frame.y_offset) + frame.x_offset * raster.channels;
  config.output.u.RGBA = {corner, static_cast<int>(raster.stride),
                          static_cast<std::size_t>(raster.picture.storage.end() - corner)};
  const VP8StatusCode status = webp.WebPDecode(frame.fragment.bytes, frame.fragment.size, &config);
  if (status == VP8_STATUS_OUT_OF_MEMORY) throw std::bad_alloc();
  if (status != VP8_STATUS_OK)
    throw FormatError("the WebP is corrupt: its image data cannot be decoded");
  return raster;
}

}  // namespace huffjpeg::imageio
