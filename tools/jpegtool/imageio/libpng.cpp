// Wraps libpng, and turns its longjmp into exceptions.
#include "tools/jpegtool/imageio/libpng.h"

#include <libdeflate.h>
#include <png.h>

#include <algorithm>
#include <bit>
#include <csetjmp>
#include <exception>
#include <new>

#include "tools/jpegtool/files/text.h"

namespace huffjpeg::imageio::png {
namespace {

// No exception may pass through libpng, and its longjmp may skip no destructor. So every call to
// it is made inside call(), and the body of every callback runs inside callback().
class Session {
 public:
  enum class Mode { read, write };

  explicit Session(Mode mode) : mode_(mode) {
    const auto create = mode == Mode::read ? png_create_read_struct : png_create_write_struct;
    png = create(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
    if (png == nullptr) throw std::bad_alloc();
    png_set_error_fn(png, this, on_error, on_warning);
    info = png_create_info_struct(png);
  }
  virtual ~Session() {
    mode_ == Mode::read ? png_destroy_read_struct(&png, &info, nullptr)
                        : png_destroy_write_struct(&png, &info);
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  // `calls` must hold no object with a destructor while libpng runs.
  template <class Calls>
  void call(const Calls& calls) {
    if (info == nullptr) throw std::bad_alloc();
    if (setjmp(png_jmpbuf(png)) != 0) std::rethrow_exception(failure_);
    calls();
  }

  png_structp png = nullptr;
  png_infop info = nullptr;

 protected:
  template <class Self, class Body>
  static void callback(png_structp png, const Body& body) {
    Session& session = *static_cast<Session*>(png_get_error_ptr(png));
    try {
      return body(static_cast<Self&>(session));
    } catch (...) {
      session.failure_ = std::current_exception();
    }
    png_longjmp(png, 1);
  }

 private:
  // Throws if the message is an error, or a warning that must be one.
  virtual void handle(std::string_view message, bool is_error) = 0;

  static void report(png_structp png, std::string_view message, bool is_error) {
    callback<Session>(png, [&](Session& session) {
      if (message.ends_with("of memory") || message.ends_with("insufficient memory"))
        throw std::bad_alloc();
      session.handle(message, is_error);
    });
  }
  static void on_error(png_structp png, const char* message) { report(png, message, true); }
  static void on_warning(png_structp png, const char* message) { report(png, message, false); }

  Mode mode_;
  std::exception_ptr failure_;
};

class Reader : public Session {
 public:
  explicit Reader(ByteSpan file) : Session(Mode::read), input_(file, "PNG") {
    call([&] {
      png_set_read_fn(png, nullptr, on_read);
      png_set_benign_errors(png, 1);
      png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // check_size() limits these
      png_set_chunk_malloc_max(png, file.size());
      png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);  // parses none of them
    });
  }

  void visit_chunks(const std::function<void(const Chunk&)>& visit) {
    visit_ = &visit;
    call([&] {
      png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, bytes_of("PLTE\0tRNS\0IDAT").data(),
                                  3);
      png_set_read_user_chunk_fn(png, nullptr, on_chunk);
      png_read_info(png, info);
      png_read_end(png, info);
    });
  }

  Header header() const {
    return {png_get_image_width(png, info), png_get_image_height(png, info),
            png_get_bit_depth(png, info), ColorType{png_get_color_type(png, info)},
            png_get_interlace_type(png, info) != PNG_INTERLACE_NONE};
  }

  bool warned_of_image_data() const { return warned_of_image_data_; }

 private:
  static void on_read(png_structp png, png_bytep into, std::size_t size) {
    callback<Reader>(png, [&](Reader& self) {
      const ByteSpan bytes = self.input_.take(size);
      std::ranges::copy(bytes, into);
      if ((png_get_io_state(png) & PNG_IO_CHUNK_HDR) != 0) self.choose_crc_check(bytes);
    });
  }

  // With zlib's CRC of the image data, `jpegtool encode` takes 2 to 3% longer than with
  // libdeflate's. So libpng is told to skip the CRC of an IDAT chunk that is found to be sound
  // here.
  void choose_crc_check(ByteSpan length_and_type) {
    bool is_sound = false;
    if (text_of(length_and_type).ends_with("IDAT")) {
      ByteReader ahead = input_;
      const ByteSpan data = ahead.take(ByteReader(length_and_type, "PNG").big_endian(4));
      is_sound = ahead.big_endian(4) == libdeflate_crc32(0, data.data() - 4, data.size() + 4);
    }
    png_set_crc_action(png, is_sound ? PNG_CRC_QUIET_USE : PNG_CRC_DEFAULT, PNG_CRC_NO_CHANGE);
  }

  // libpng has just read the chunk's type, data and CRC.
  static int on_chunk(png_structp png, png_unknown_chunkp copy) {
    callback<Reader>(png, [&](Reader& self) {
      const ByteSpan body(self.input_.rest().data() - copy->size - 8, copy->size + 4);
      const Chunk chunk{text_of(body.first(4)), body.subspan(4), self.failed_crc_};
      self.failed_crc_ = false;
      if (chunk.type == "CgBI") throw FormatError("Apple's CgBI variant of PNG is not supported");
      if (self.header().width == 0) throw_corrupt("it does not start with an IHDR chunk");
      (*self.visit_)(chunk);
    });
    return 1;
  }

  // A message about a chunk starts with the chunk's type.
  void handle(std::string_view message, bool is_error) override {
    const std::string type(message.substr(0, 4));
    if (message.ends_with("CRC error")) {
      // One flipped bit turns IDAT into iDAT, which looks ancillary.
      if (is_error || type == "iHDR" || type == "pLTE" || type == "iDAT" || type == "iEND")
        throw_corrupt("its " + type + " chunk has a bad checksum");
      failed_crc_ = true;
    }
    warned_of_image_data_ |= type == "IDAT";
    if (!is_error) return;
    if (message == "Not enough image data") throw FormatError("the PNG's image data is cut short");
    if (message == "IEND: out of place") throw_corrupt("it has no image data");
    if (message == "Invalid IHDR data")
      throw_corrupt("its size, color type, depth or method is not defined");
    if (message == "Not a PNG file" || message.ends_with("ASCII conversion"))
      throw_corrupt("its signature has changed, perhaps in a transfer as text");
    if (message.ends_with("incorrect data check"))
      throw_corrupt("its image data has a bad checksum");
    throw_corrupt(files::printable(message));
  }

  ByteReader input_;
  const std::function<void(const Chunk&)>* visit_ = nullptr;
  bool failed_crc_ = false;
  bool warned_of_image_data_ = false;
};

class Writer : public Session {
 public:
  explicit Writer(const std::function<void(ByteSpan)>& write)
      : Session(Mode::write), write_(write) {
    call([&] { png_set_write_fn(png, nullptr, on_write, nullptr); });
  }

 private:
  static void on_write(png_structp png, png_bytep data, std::size_t size) {
    callback<Writer>(png, [&](Writer& self) { self.write_({data, size}); });
  }

  // libpng warns when it leaves something out.
  void handle(std::string_view message, bool) override {
    throw FormatError("the PNG cannot be written: " + files::printable(message));
  }

  const std::function<void(ByteSpan)>& write_;
};

}  // namespace

int Header::channels() const {
  const int bits = static_cast<int>(color_type);
  if (color_type == ColorType::palette) return 1;
  return ((bits & PNG_COLOR_MASK_COLOR) != 0 ? 3 : 1) +
         ((bits & PNG_COLOR_MASK_ALPHA) != 0 ? 1 : 0);
}

std::size_t Header::filtered_size() const {
  const auto size_of = [&](std::size_t columns, std::size_t rows) {
    return columns == 0 ? 0 : rows * (1 + (columns * channels() * depth + 7) / 8);
  };
  if (!interlaced) return size_of(width, height);
  std::size_t size = 0;
  for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; ++pass)
    size += size_of(PNG_PASS_COLS(width, pass), PNG_PASS_ROWS(height, pass));
  return size;
}

void throw_corrupt(const std::string& cause) { throw FormatError("the PNG is corrupt: " + cause); }

Header read_chunks(ByteSpan file, const std::function<void(const Chunk&)>& visit) {
  Reader reader(file);
  reader.visit_chunks(visit);
  return reader.header();
}

bool decode_samples(ByteSpan file, bool keep_16_bits, Raster& raster) {
  Reader reader(file);
  png_structp png = reader.png;
  reader.call([&] {
    png_read_info(png, reader.info);
    reader.header().color_type == ColorType::palette ? png_set_packing(png) : png_set_expand(png);
    if (!keep_16_bits) png_set_scale_16(png);
    if (keep_16_bits && std::endian::native == std::endian::little) png_set_swap(png);
    png_set_interlace_handling(png);
    png_read_update_info(png, reader.info);
  });
  const Header header = reader.header();  // which now describes the output
  const std::size_t row_size = png_get_rowbytes(png, reader.info);
  Buffer samples(row_size * header.height);
  std::vector<png_bytep> rows(header.height);
  for (std::size_t y = 0; y < rows.size(); ++y) rows[y] = samples.data() + y * row_size;
  reader.call([&] { png_read_image(png, rows.data()); });

  const auto width = static_cast<int>(header.width);
  const auto height = static_cast<int>(header.height);
  if (header.depth == 16) {
    raster.deep = {std::move(samples), width, height, header.channels()};
  } else {
    raster.hold(std::move(samples), width, height, header.channels());
  }
  return !reader.warned_of_image_data();
}

void write_chunks(const Header& header, AncillaryChunks chunks, ByteSpan image_data,
                  const std::function<void(ByteSpan)>& write) {
  constexpr std::size_t kChunkSize = 1 << 20;
  Writer writer(write);
  png_structp png = writer.png;
  png_infop info = writer.info;
  const auto write_chunk = [&](std::string_view type, ByteSpan data) {
    png_write_chunk(png, bytes_of(type).data(), data.data(), data.size());
  };
  writer.call([&] {
    png_set_IHDR(png, info, header.width, header.height, header.depth,
                 static_cast<int>(header.color_type), PNG_INTERLACE_NONE, 0, 0);
    if (!chunks.exif.empty())
      png_set_eXIf_1(png, info, static_cast<png_uint_32>(chunks.exif.size()), chunks.exif.data());
    for (Text& text : chunks.texts) {
      png_text entry{};
      entry.compression =
          text.international ? PNG_ITXT_COMPRESSION_NONE : PNG_TEXT_COMPRESSION_NONE;
      entry.key = text.keyword.data();
      entry.text = text.utf8.data();
      png_set_text(png, info, &entry, 1);
    }
    if (const auto& density = chunks.density)
      png_set_pHYs(png, info, density->x, density->y, int{density->per_metre});
    if (const png_byte bits = chunks.significant_bits; bits != 0) {
      const png_color_8 significant{bits, bits, bits, bits, bits};
      png_set_sBIT(png, info, &significant);
    }
    png_write_info(png, info);
    if (!chunks.iccp.empty()) write_chunk("iCCP", chunks.iccp);
    for (std::size_t at = 0; at < image_data.size(); at += kChunkSize)
      write_chunk("IDAT", image_data.subspan(at, std::min(kChunkSize, image_data.size() - at)));
    write_chunk("IEND", {});
  });
}

}  // namespace huffjpeg::imageio::png
