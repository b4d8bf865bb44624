// Calls libjpeg-turbo, and turns its errors into values.
#include "codec/testing/turbo.h"

#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstdio>

#include <jpeglib.h>
// It needs the one above.
#include <jerror.h>

namespace huffjpeg::turbo {
namespace {

// Owns a libjpeg object, and turns the library's fatal errors into values.
template <class Codec>
class Session {
 public:
  Session() {
    codec.err = jpeg_std_error(&errors_);
    codec.client_data = &escape_;
    errors_.emit_message = [](j_common_ptr told, int level) {
      auto& errors = static_cast<Errors&>(*told->err);
      if (level >= 0) return;  // only a trace
      ++errors.num_warnings;
      if (errors.msg_code == JWRN_EXTRANEOUS_DATA) errors.skipped_bytes += errors.msg_parm.i[0];
    };
    errors_.error_exit = [](j_common_ptr failed) {
      std::longjmp(*static_cast<std::jmp_buf*>(failed->client_data), 1);
    };
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() { jpeg_destroy(common()); }

  // An error jumps straight out of `steps`, so they must own nothing that has a destructor.
  template <class Steps>
  bool attempt(const Steps& steps) {
    if (setjmp(escape_) != 0) return false;
    steps();
    return true;
  }

  Error error(ErrorCode code) {
    std::array<char, JMSG_LENGTH_MAX> text{};
    errors_.format_message(common(), text.data());
    return {code, text.data()};
  }

  int warnings() const { return static_cast<int>(errors_.num_warnings); }
  std::size_t skipped_bytes() const { return errors_.skipped_bytes; }

  Codec codec{};

 private:
  j_common_ptr common() { return reinterpret_cast<j_common_ptr>(&codec); }

  struct Errors : jpeg_error_mgr {
    std::size_t skipped_bytes;
  } errors_{};
  std::jmp_buf escape_{};
};

J_COLOR_SPACE to_libjpeg(PixelFormat format) {
  constexpr std::array kSpaces{JCS_GRAYSCALE, JCS_RGB,      JCS_EXT_BGR,
                               JCS_EXT_RGBA,  JCS_EXT_BGRA, JCS_CMYK};
  return kSpaces.at(static_cast<std::size_t>(format));
}

J_COLOR_SPACE to_libjpeg(ColorSpace space) {
  constexpr std::array kSpaces{JCS_GRAYSCALE, JCS_YCbCr, JCS_RGB, JCS_CMYK, JCS_YCCK};
  return kSpaces.at(static_cast<std::size_t>(space));
}

// Handing over all rows at once is libjpeg's fastest path. It does not write to an encoder's rows.
template <class Byte>
std::vector<JSAMPROW> row_pointers(const BasicImageView<Byte>& image) {
  std::vector<JSAMPROW> rows(image.height);
  for (int y = 0; y < image.height; ++y) rows[y] = const_cast<JSAMPROW>(image.row(y));
  return rows;
}

// One row of MCUs of each plane, in the form that the raw data calls take.
struct RawRows {
  template <class Byte>
  JSAMPIMAGE at(int mcu_row, const jpeg_component_info* components,
                std::span<const BasicImageView<Byte>> planes) {
    for (std::size_t c = 0; c < planes.size(); ++c) {
      const int height = DCTSIZE * components[c].v_samp_factor;
      for (int y = 0; y < height; ++y)
        rows[c][y] = const_cast<JSAMPROW>(planes[c].row(mcu_row * height + y));
      image[c] = rows[c].data();
    }
    return image.data();
  }

  std::array<std::array<JSAMPROW, DCTSIZE * MAX_SAMP_FACTOR>, 4> rows{};
  std::array<JSAMPARRAY, 4> image{};
};

// ---- Encoding ----

struct VectorDestination : jpeg_destination_mgr {
  explicit VectorDestination(std::vector<std::uint8_t>& storage)
      : jpeg_destination_mgr{}, bytes(storage) {
    if (bytes.empty()) bytes.resize(4096);
    offer_from(0);
    init_destination = term_destination = [](j_compress_ptr) {};
    empty_output_buffer = [](j_compress_ptr codec) -> boolean {
      auto& self = static_cast<VectorDestination&>(*codec->dest);
      const std::size_t full = self.bytes.size();
      self.bytes.resize(2 * full);
      self.offer_from(full);
      return TRUE;
    };
  }

  void offer_from(std::size_t offset) {
    next_output_byte = bytes.data() + offset;
    free_in_buffer = bytes.size() - offset;
  }

  std::vector<std::uint8_t>& bytes;
};

std::vector<jpeg_scan_info> scan_script(const std::vector<Scan>& scans) {
  std::vector<jpeg_scan_info> script;
  for (const Scan& scan : scans) {
    jpeg_scan_info& line = script.emplace_back();
    line.comps_in_scan = static_cast<int>(scan.components.size());
    std::copy_n(scan.components.begin(), std::min(line.comps_in_scan, MAX_COMPS_IN_SCAN),
                line.component_index);
    line.Ss = scan.spectral_start;
    line.Se = scan.spectral_end;
    line.Ah = scan.bit_high;
    line.Al = scan.bit_low;
  }
  return script;
}

void configure(jpeg_compress_struct& codec, const ImageView& image,
               const EncodeSettings& settings) {
  codec.image_width = image.width;
  codec.image_height = image.height;
  codec.input_components = bytes_per_pixel(image.format);
  codec.in_color_space = to_libjpeg(image.format);
  jpeg_set_defaults(&codec);
  if (settings.color_space) jpeg_set_colorspace(&codec, to_libjpeg(*settings.color_space));
  jpeg_set_quality(&codec, settings.quality, settings.baseline);
  for (int i = 0; i < codec.num_components && !settings.sampling.empty(); ++i) {
    const Sampling factors = i < std::ssize(settings.sampling) ? settings.sampling[i] : Sampling{};
    codec.comp_info[i].h_samp_factor = factors.horizontal;
    codec.comp_info[i].v_samp_factor = factors.vertical;
  }
  codec.restart_interval = settings.restart_interval;
  codec.optimize_coding = settings.optimize;
  codec.arith_code = settings.arithmetic;
  if (settings.arithmetic && settings.quality != 90) {
    codec.arith_dc_L[0] = static_cast<UINT8>(settings.quality % 3);
    codec.arith_dc_U[0] = static_cast<UINT8>(2 + settings.quality % 7);
    codec.arith_ac_K[1] = static_cast<UINT8>(1 + settings.quality % 63);
  }
  if (settings.progressive) jpeg_simple_progression(&codec);
}

// `write` hands libjpeg the samples.
template <class Write>
Result<std::size_t> compress(const ImageView& shape, const EncodeSettings& settings, bool raw,
                             std::vector<std::uint8_t>& buffer, const Write& write) {
  const std::vector<jpeg_scan_info> script = scan_script(settings.scans);
  VectorDestination destination(buffer);
  Session<jpeg_compress_struct> session;
  jpeg_compress_struct& codec = session.codec;
  const bool written = session.attempt([&] {
    jpeg_create_compress(&codec);
    codec.dest = &destination;
    configure(codec, shape, settings);
    codec.raw_data_in = raw;
    if (!script.empty()) {
      codec.scan_info = script.data();
      codec.num_scans = static_cast<int>(script.size());
    }
    jpeg_start_compress(&codec, TRUE);
    write(codec);
    jpeg_finish_compress(&codec);
  });
  if (!written) return session.error(ErrorCode::bad_argument);
  return buffer.size() - destination.free_in_buffer;
}

// ---- Decoding ----

using Decompressor = Session<jpeg_decompress_struct>;

bool read_header(Decompressor& session, std::span<const std::uint8_t> jpeg, int scale_denominator) {
  return session.attempt([&] {
    if (session.codec.mem == nullptr) jpeg_create_decompress(&session.codec);
    jpeg_abort_decompress(&session.codec);
    jpeg_mem_src(&session.codec, jpeg.data(), static_cast<unsigned long>(jpeg.size()));
    jpeg_read_header(&session.codec, TRUE);
    session.codec.scale_num = 1;
    session.codec.scale_denom = scale_denominator;
    jpeg_calc_output_dimensions(&session.codec);
  });
}

bool read_pixels(Decompressor& session, const MutableImageView& image) {
  std::vector<JSAMPROW> rows = row_pointers(image);
  jpeg_decompress_struct& codec = session.codec;
  return session.attempt([&] {
    codec.out_color_space = to_libjpeg(image.format);
    jpeg_start_decompress(&codec);
    while (codec.output_scanline < codec.output_height) {
      jpeg_read_scanlines(&codec, &rows[codec.output_scanline],
                          codec.output_height - codec.output_scanline);
    }
    jpeg_finish_decompress(&codec);
  });
}

// What djpeg does with Adobe's inverted inks: each channel times K, over 255, rounded.
Image cmyk_to_rgb(const Image& cmyk) {
  Image rgb{cmyk.width, cmyk.height, PixelFormat::rgb};
  for (std::size_t i = 0; i < cmyk.pixels.size(); i += 4) {
    for (std::size_t channel = 0; channel < 3; ++channel) {
      const int product = cmyk.pixels[i + channel] * cmyk.pixels[i + 3];
      rgb.pixels.push_back(static_cast<std::uint8_t>((product + 127) / 255));
    }
  }
  return rgb;
}

}  // namespace

Result<std::size_t> encode_into(const ImageView& image, const EncodeSettings& settings,
                                std::vector<std::uint8_t>& buffer) {
  std::vector<JSAMPROW> rows = row_pointers(image);
  return compress(image, settings, /*raw=*/false, buffer, [&](jpeg_compress_struct& codec) {
    jpeg_write_scanlines(&codec, rows.data(), codec.image_height);
  });
}

Result<std::size_t> encode_planes(std::span<const ImageView> planes, const EncodeSettings& settings,
                                  std::vector<std::uint8_t>& buffer) {
  ImageView shape = planes[0];
  if (planes.size() == 3) shape.format = PixelFormat::rgb;
  RawRows rows;
  return compress(shape, settings, /*raw=*/true, buffer, [&](jpeg_compress_struct& codec) {
    for (int row = 0; codec.next_scanline < codec.image_height; ++row)
      jpeg_write_raw_data(&codec, rows.at(row, codec.comp_info, planes),
                          DCTSIZE * codec.max_v_samp_factor);
  });
}

Result<std::vector<std::uint8_t>> encode(const ImageView& image, const EncodeSettings& settings) {
  std::vector<std::uint8_t> jpeg;
  const Result<std::size_t> size = encode_into(image, settings, jpeg);
  if (!size) return size.error();
  // A copy of the exact size, so that the sanitizers see a read past the end of the file.
  return std::vector<std::uint8_t>(jpeg.data(), jpeg.data() + *size);
}

Result<Decoded> decode(std::span<const std::uint8_t> jpeg, const DecodeSettings& settings) {
  Decompressor session;
  if (!read_header(session, jpeg, settings.scale_denominator)) {
    return session.error(ErrorCode::corrupt);
  }
  jpeg_decompress_struct& codec = session.codec;
  if (std::uint64_t{codec.output_width} * codec.output_height > settings.max_pixels) {
    return Error{ErrorCode::over_limit, "too many pixels"};
  }
  codec.do_block_smoothing = settings.block_smoothing;
  const PixelFormat wanted =
      settings.format.value_or(codec.num_components == 1 ? PixelFormat::gray : PixelFormat::rgb);
  const bool through_cmyk = codec.num_components == 4 && wanted == PixelFormat::rgb;

  Image image{static_cast<int>(codec.output_width), static_cast<int>(codec.output_height),
              through_cmyk ? PixelFormat::cmyk : wanted};
  image.pixels.resize(image.view().stride * image.height);
  if (!read_pixels(session, {image.pixels.data(), image.width, image.height, 0, image.format})) {
    return session.error(ErrorCode::corrupt);
  }
  return Decoded{through_cmyk ? cmyk_to_rgb(image) : std::move(image), session.warnings(),
                 session.skipped_bytes()};
}

struct Decoder::State : Decompressor {};

Decoder::Decoder() : state_(std::make_unique<State>()) {}
Decoder::~Decoder() = default;

Result<int> Decoder::read_planes(std::span<const std::uint8_t> jpeg,
                                 std::span<const MutableImageView> planes) {
  Decompressor& session = *state_;
  jpeg_decompress_struct& codec = session.codec;
  RawRows rows;
  const bool read = read_header(session, jpeg, 1) && session.attempt([&] {
    codec.raw_data_out = TRUE;
    jpeg_start_decompress(&codec);
    for (int row = 0; codec.output_scanline < codec.output_height; ++row)
      jpeg_read_raw_data(&codec, rows.at(row, codec.comp_info, planes),
                         DCTSIZE * codec.max_v_samp_factor);
    jpeg_finish_decompress(&codec);
  });
  if (!read) return session.error(ErrorCode::corrupt);
  return session.warnings();
}

Result<int> Decoder::read(std::span<const std::uint8_t> jpeg, const MutableImageView& image,
                          int scale_denominator) {
  Decompressor& session = *state_;
  if (!read_header(session, jpeg, scale_denominator)) return session.error(ErrorCode::corrupt);
  if (static_cast<int>(session.codec.output_width) != image.width ||
      static_cast<int>(session.codec.output_height) != image.height) {
    return Error{ErrorCode::bad_argument, "the view does not have the size of the output"};
  }
  if (!read_pixels(session, image)) return session.error(ErrorCode::corrupt);
  return session.warnings();
}

#define HUFFJPEG_QUOTE(text) #text
#define HUFFJPEG_QUOTE_VALUE(macro) HUFFJPEG_QUOTE(macro)
const char* version() { return HUFFJPEG_QUOTE_VALUE(LIBJPEG_TURBO_VERSION); }

}  // namespace huffjpeg::turbo
