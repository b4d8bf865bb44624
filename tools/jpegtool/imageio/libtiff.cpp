#include "tools/jpegtool/imageio/libtiff.h"

#include <algorithm>
#include <array>
#include <cstdarg>
#include <cstdio>

#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/shared_library.h"

namespace huffjpeg::imageio::tiff {
namespace {

struct Libtiff : SharedLibrary {
  Libtiff() : SharedLibrary("libtiff", 6, "libtiff6", "TIFF") {}
  HUFFJPEG_IMPORT(TIFFClientOpenExt);
  HUFFJPEG_IMPORT(TIFFClose);
  HUFFJPEG_IMPORT(TIFFCurrentDirOffset);
  HUFFJPEG_IMPORT(TIFFGetField);
  HUFFJPEG_IMPORT(TIFFGetFieldDefaulted);
  HUFFJPEG_IMPORT(TIFFGetStrileByteCount);
  HUFFJPEG_IMPORT(TIFFGetStrileOffset);
  HUFFJPEG_IMPORT(TIFFIsCODECConfigured);
  HUFFJPEG_IMPORT(TIFFIsTiled);
  HUFFJPEG_IMPORT(TIFFOpenOptionsAlloc);
  HUFFJPEG_IMPORT(TIFFOpenOptionsFree);
  HUFFJPEG_IMPORT(TIFFOpenOptionsSetErrorHandlerExtR);
  HUFFJPEG_IMPORT(TIFFOpenOptionsSetMaxSingleMemAlloc);
  HUFFJPEG_IMPORT(TIFFOpenOptionsSetWarningHandlerExtR);
  HUFFJPEG_IMPORT(TIFFReadEncodedStrip);
  HUFFJPEG_IMPORT(TIFFReadEncodedTile);
  HUFFJPEG_IMPORT(TIFFReadRGBAImageOriented);
  HUFFJPEG_IMPORT(TIFFSetSubDirectory);
};

const Libtiff& libtiff() {
  static const Libtiff library;
  return library;
}

int keep_first_error(TIFF*, void* complaint, const char*, const char* format,
                     std::va_list arguments) {
  std::array<char, 200> text{};
  std::vsnprintf(text.data(), text.size(), format, arguments);
  if (auto& first = *static_cast<std::string*>(complaint); first.empty()) first = text.data();
  return 1;  // so that libtiff prints nothing
}

// Most warnings are about tags that do not matter, but these decoders only warn of lost pixels.
int heed_warning(TIFF* tiff, void* complaint, const char* module, const char* format,
                 std::va_list arguments) {
  const std::string_view name = module == nullptr ? "" : module;
  const bool is_damage = name.starts_with("Fax") || name.starts_with("PackBits");
  return is_damage ? keep_first_error(tiff, complaint, module, format, arguments) : 1;
}

}  // namespace

Page::Page(ByteSpan file, std::uint64_t offset, std::uint64_t max_memory)
    : file_(file), handle_(nullptr, libtiff().TIFFClose) {
  const Libtiff& tiff = libtiff();
  const std::unique_ptr<TIFFOpenOptions, decltype(tiff.TIFFOpenOptionsFree)> options(
      tiff.TIFFOpenOptionsAlloc(), tiff.TIFFOpenOptionsFree);
  if (!options) throw std::bad_alloc();
  tiff.TIFFOpenOptionsSetErrorHandlerExtR(options.get(), keep_first_error, &complaint_);
  tiff.TIFFOpenOptionsSetWarningHandlerExtR(options.get(), heed_warning, &complaint_);
  tiff.TIFFOpenOptionsSetMaxSingleMemAlloc(
      options.get(), static_cast<tmsize_t>(std::min<std::uint64_t>(max_memory, PTRDIFF_MAX)));

  const auto read = [](thandle_t handle, void* into, tmsize_t size) -> tmsize_t {
    Page& page = *static_cast<Page*>(handle);
    const ByteSpan rest =
        page.file_.subspan(std::min<std::uint64_t>(page.position_, page.file_.size()));
    size = std::min<tmsize_t>(size, std::ssize(rest));
    std::copy_n(rest.begin(), size, static_cast<std::uint8_t*>(into));
    page.position_ += size;
    return size;
  };
  const auto seek = [](thandle_t handle, toff_t distance, int whence) -> toff_t {
    Page& page = *static_cast<Page*>(handle);
    return page.position_ = distance + (whence == SEEK_SET   ? 0
                                        : whence == SEEK_CUR ? page.position_
                                                             : page.file_.size());
  };
  const auto size = [](thandle_t handle) -> toff_t {
    return static_cast<Page*>(handle)->file_.size();
  };
  // This lets libtiff decode from our memory, with no copy. It never writes there.
  const auto map = [](thandle_t handle, void** start, toff_t* length) {
    const ByteSpan whole = static_cast<Page*>(handle)->file_;
    *start = const_cast<std::uint8_t*>(whole.data());
    *length = whole.size();
    return 1;
  };
  handle_.reset(tiff.TIFFClientOpenExt(
      "TIFF", "r", this, read, [](thandle_t, void*, tmsize_t) -> tmsize_t { return -1; }, seek,
      [](thandle_t) { return 0; }, size, map, [](thandle_t, void*, toff_t) {}, options.get()));
  require(handle_ != nullptr);
  if (tiff.TIFFCurrentDirOffset(handle_.get()) != offset)
    require(tiff.TIFFSetSubDirectory(handle_.get(), offset) != 0);
}

void Page::require(bool succeeded) const {
  if (succeeded) return;
  throw FormatError("the TIFF is corrupt" +
                    (complaint_.empty() ? "" : " (libtiff: " + files::printable(complaint_) + ")"));
}

Layout Page::layout() const {
  const Libtiff& tiff = libtiff();
  const auto get = [&](int tag, auto*... values) {
    return tiff.TIFFGetFieldDefaulted(handle_.get(), tag, values...) != 0;
  };
  Layout layout;
  std::uint16_t planar = 0;
  get(TIFFTAG_IMAGEWIDTH, &layout.width);
  get(TIFFTAG_IMAGELENGTH, &layout.height);
  get(TIFFTAG_BITSPERSAMPLE, &layout.bits);
  get(TIFFTAG_SAMPLESPERPIXEL, &layout.samples);
  get(TIFFTAG_SAMPLEFORMAT, &layout.sample_format);
  get(TIFFTAG_COMPRESSION, &layout.compression);
  get(TIFFTAG_PLANARCONFIG, &planar);
  layout.has_planes = planar == PLANARCONFIG_SEPARATE && layout.samples > 1;
  if (!get(TIFFTAG_PHOTOMETRIC, &layout.photometric)) {
    layout.photometric = layout.samples >= 3 ? PHOTOMETRIC_RGB
                         : layout.bits == 1  ? PHOTOMETRIC_MINISWHITE
                                             : PHOTOMETRIC_MINISBLACK;
  }
  auto& [red, green, blue] = layout.palette;
  if (layout.photometric == PHOTOMETRIC_PALETTE)
    require(get(TIFFTAG_COLORMAP, &red, &green, &blue));
  if (tiff.TIFFIsTiled(handle_.get()) != 0) {
    get(TIFFTAG_TILEWIDTH, &layout.chunk_width);
    get(TIFFTAG_TILELENGTH, &layout.chunk_height);
  } else {
    layout.chunk_width = layout.width;
    get(TIFFTAG_ROWSPERSTRIP, &layout.chunk_height);
    layout.chunk_height = std::min(layout.chunk_height, layout.height);
  }
  require(layout.chunk_width != 0 && layout.chunk_height != 0 && layout.bits != 0);
  if (tiff.TIFFIsCODECConfigured(layout.compression) == 0) {
    throw FormatError("the TIFF has compression " + std::to_string(layout.compression) +
                      ", which libtiff cannot read");
  }
  return layout;
}

ByteSpan Page::coded_chunk(std::size_t index) const {
  const auto number = static_cast<std::uint32_t>(index);
  ByteReader reader(file_, "TIFF");
  reader.take(libtiff().TIFFGetStrileOffset(handle_.get(), number));
  const ByteSpan coded = reader.take(libtiff().TIFFGetStrileByteCount(handle_.get(), number));
  if (coded.empty()) throw FormatError("the TIFF is corrupt: a strip or tile is missing");
  return coded;
}

void Page::decode_chunk(std::size_t index, std::span<std::uint8_t> rows) {
  const Libtiff& tiff = libtiff();
  const auto decode =
      tiff.TIFFIsTiled(handle_.get()) != 0 ? tiff.TIFFReadEncodedTile : tiff.TIFFReadEncodedStrip;
  complaint_.clear();
  const tmsize_t size =
      decode(handle_.get(), static_cast<std::uint32_t>(index), rows.data(), std::ssize(rows));
  require(size == std::ssize(rows) && complaint_.empty());
}

void Page::decode_rgba(const Layout& layout, std::uint32_t* pixels) {
  std::uint16_t as_stored = ORIENTATION_TOPLEFT;
  libtiff().TIFFGetField(handle_.get(), TIFFTAG_ORIENTATION, &as_stored);
  complaint_.clear();
  require(libtiff().TIFFReadRGBAImageOriented(handle_.get(), layout.width, layout.height, pixels,
                                              as_stored, /*stop at an error*/ 1) != 0 &&
          complaint_.empty());
}

}  // namespace huffjpeg::imageio::tiff
