// Reads the first frame of a GIF through giflib, with the file's comments, profile and XMP.
#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <new>
#include <string>
#include <vector>

#include "tools/jpegtool/imageio/comments.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {
namespace {

using Palette = std::array<std::array<std::uint8_t, 4>, 256>;  // red, green, blue and alpha

// giflib's decoder, reading from memory.
class GifDecoder {
 public:
  explicit GifDecoder(ByteSpan file) : rest_(file) {
    int error = 0;
    gif_.reset(DGifOpen(this, supply, &error));
    if (!gif_) fail(error);
  }
  GifDecoder(const GifDecoder&) = delete;
  GifDecoder& operator=(const GifDecoder&) = delete;

  const GifFileType* operator->() const { return gif_.get(); }

  // Calls one of giflib's functions, and throws FormatError if it fails.
  void call(auto function, auto... arguments) {
    if (function(gif_.get(), arguments...) == GIF_ERROR) fail(gif_->Error);
  }

  // Passes over stray bytes between blocks, as other readers do. Many files lack only the trailer,
  // so the end of the file counts as one.
  GifRecordType next_record() {
    const std::size_t start = text_of(rest_).find_first_of(",!;");
    if (start == std::string_view::npos) return TERMINATE_RECORD_TYPE;
    rest_ = rest_.subspan(start);
    GifRecordType record = UNDEFINED_RECORD_TYPE;
    call(DGifGetRecordType, &record);
    return record;
  }

 private:
  struct Close {
    void operator()(GifFileType* gif) const { DGifCloseFile(gif, nullptr); }
  };

  // The size of a block past the end reads as zero. That closes a frame which lacks only its last,
  // empty block, and is an error to giflib wherever pixels are still due.
  static int supply(GifFileType* gif, GifByteType* into, int wanted) {
    GifDecoder& self = *static_cast<GifDecoder*>(gif->UserData);
    if (static_cast<std::size_t>(wanted) > self.rest_.size()) {
      self.ran_out_ = true;
      self.rest_ = {};
      *into = 0;
      return wanted == 1 && !self.in_block_of_one_byte_ ? 1 : 0;
    }
    std::copy_n(self.rest_.begin(), wanted, into);
    self.rest_ = self.rest_.subspan(wanted);
    self.in_block_of_one_byte_ = !self.in_block_of_one_byte_ && wanted == 1 && *into == 1;
    return wanted;
  }

  [[noreturn]] void fail(int error) const {
    if (ran_out_) throw FormatError("the GIF is cut short");
    if (error == D_GIF_ERR_NOT_ENOUGH_MEM) throw std::bad_alloc();
    if (error == D_GIF_ERR_EOF_TOO_SOON) throw FormatError("the GIF's image data is cut short");
    throw FormatError("the GIF's image data is corrupt or cut short");
  }

  ByteSpan rest_;
  bool ran_out_ = false;
  bool in_block_of_one_byte_ = false;  // so the next byte is data, not a size
  std::unique_ptr<GifFileType, Close> gif_;
};

// An index past the palette is black. Without any palette, the specification suggests that black
// and white come first.
Palette palette_of_frame(const GifDecoder& gif, int transparent_index, Picture& picture) {
  Palette palette;
  palette.fill({0, 0, 0, 255});
  const ColorMapObject* map = gif->Image.ColorMap != nullptr ? gif->Image.ColorMap : gif->SColorMap;
  if (map == nullptr) {
    picture.warn(WarningCode::odd_header, "the GIF has no palette, so it is shown in grays");
    for (int i = 2; i < 256; ++i) std::fill_n(palette[i].begin(), 3, i);
    palette[1].fill(255);
  }
  for (int i = 0; map != nullptr && i < map->ColorCount; ++i) {
    palette[i] = {map->Colors[i].Red, map->Colors[i].Green, map->Colors[i].Blue, 255};
  }
  if (transparent_index != NO_TRANSPARENT_COLOR) palette[transparent_index][3] = 0;
  return palette;
}

// The picture is the screen, enlarged if the frame reaches past it. What the frame does not cover
// is transparent, as in browsers.
void read_frame(GifDecoder& gif, int transparent_index, const Limits& limits, Raster& raster) {
  gif.call(DGifGetImageHeader);
  const GifImageDesc& frame = gif->Image;
  const int width = std::max(gif->SWidth, frame.Left + frame.Width);
  const int height = std::max(gif->SHeight, frame.Top + frame.Height);
  check_size(frame.Width, frame.Height, 0, limits);
  check_size(width, height, 4, limits);
  raster.allocate(width, height, 4);
  if (frame.Width != width || frame.Height != height) std::ranges::fill(raster.picture.storage, 0);

  const Palette palette = palette_of_frame(gif, transparent_index, raster.picture);
  std::vector<GifPixelType> indexes(frame.Width);
  const auto read_rows = [&](int first, int step) {
    for (int y = first; y < frame.Height; y += step) {
      gif.call(DGifGetLine, indexes.data(), frame.Width);
      std::uint8_t* out = raster.row(frame.Top + y) + 4 * frame.Left;
      for (int x = 0; x < frame.Width; ++x) std::memcpy(out + 4 * x, palette[indexes[x]].data(), 4);
    }
  };
  if (!frame.Interlace) return read_rows(0, 1);
  read_rows(0, 8);
  for (const int step : {8, 4, 2}) read_rows(step / 2, step);
}

void skip_frame(GifDecoder& gif) {
  gif.call(DGifGetImageHeader);
  GifByteType* block = nullptr;
  do {
    gif.call(DGifGetCodeNext, &block);
  } while (block != nullptr);
}

// Joins `block` and those that follow it. Each starts with its size, which is left out unless
// `with_sizes`.
std::string join_blocks(GifDecoder& gif, GifByteType* block, bool with_sizes = false) {
  std::string data;
  for (; block != nullptr; gif.call(DGifGetExtensionNext, &block)) {
    data += text_of(ByteSpan(block, 1 + block[0]).subspan(with_sizes ? 0 : 1));
  }
  return data;
}

// The first block names the application.
void read_application_data(GifDecoder& gif, GifByteType* block, Picture& picture) {
  const std::string name(text_of({block + 1, block[0]}));
  gif.call(DGifGetExtensionNext, &block);
  // XMP is stored whole, so its bytes double as sizes. A ramp of 257 bytes then leads to the end.
  constexpr std::size_t kRampSize = 257;
  const bool is_xmp = name == "XMP DataXMP";
  const std::string data = join_blocks(gif, block, is_xmp);
  if (is_xmp && data.size() > kRampSize) {
    picture.metadata.xmp = data.substr(0, data.size() - kRampSize);
  } else if (name == "ICCRGBG1012") {
    picture.metadata.icc.assign(data.begin(), data.end());
  } else if (name == "MGKIPTC0000" || name == "MGK8BIM0000") {
    picture.warn(WarningCode::dropped, "the IPTC metadata cannot be carried over, and was dropped");
  }
}

void read_extension(GifDecoder& gif, int& transparent_index, Picture& picture) {
  int kind = 0;
  GifByteType* block = nullptr;
  gif.call(DGifGetExtension, &kind, &block);
  if (kind == APPLICATION_EXT_FUNC_CODE && block != nullptr) {
    return read_application_data(gif, block, picture);
  }
  const std::string data = join_blocks(gif, block);
  if (kind == COMMENT_EXT_FUNC_CODE) add_comment(picture, "", data);
  if (kind == GRAPHICS_EXT_FUNC_CODE && data.size() >= 4) {
    transparent_index = (data[0] & 1) != 0 ? bytes_of(data)[3] : NO_TRANSPARENT_COLOR;
  }
}

}  // namespace

Raster read_gif(Buffer file, const Limits& limits) {
  GifDecoder gif(file);
  Raster raster;
  raster.may_be_gray = true;
  int transparent_index = NO_TRANSPARENT_COLOR;
  for (GifRecordType record{}; (record = gif.next_record()) != IMAGE_DESC_RECORD_TYPE;) {
    if (record == TERMINATE_RECORD_TYPE) throw FormatError("the GIF ends before its first frame");
    read_extension(gif, transparent_index, raster.picture);
  }
  read_frame(gif, transparent_index, limits, raster);

  // The picture is whole now, so a fault in the rest of the file costs only a warning.
  std::size_t frames = 1;
  try {
    for (GifRecordType record{}; (record = gif.next_record()) != TERMINATE_RECORD_TYPE;) {
      if (record == EXTENSION_RECORD_TYPE) {
        read_extension(gif, transparent_index, raster.picture);
      } else {
        skip_frame(gif);
        ++frames;
      }
    }
  } catch (const FormatError&) {
    raster.picture.warn(WarningCode::cut_off,
                        "the GIF is damaged or cut short after its first frame");
  }
  if (frames > 1) {
    raster.picture.note("only the first of " + std::to_string(frames) + " frames was read");
  }
  return raster;
}

}  // namespace huffjpeg::imageio
