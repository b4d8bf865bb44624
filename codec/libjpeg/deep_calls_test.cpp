// The calls of libjpeg-turbo 3, against our own API, which the Python tests hold to that library.
#include <cstdlib>
#include <cstring>
#include <memory>

#include "codec/libjpeg/testing/throwing.h"
#include "codec/testing/deep_files.h"
#include "codec/testing/pictures.h"

namespace huffjpeg::libjpeg::test {
namespace {

using namespace huffjpeg::test;

const Library kDeep(HUFFJPEG_OTHER_DROP_IN);

// Older headers do not declare them.
template <class Sample, class Cinfo>
void call_with_row(const std::string& name, Cinfo* cinfo, const std::uint8_t* bytes) {
  auto* row = reinterpret_cast<Sample*>(const_cast<std::uint8_t*>(bytes));
  reinterpret_cast<JDIMENSION (*)(Cinfo*, Sample**, JDIMENSION)>(kDeep.symbol(name.c_str()))(
      cinfo, &row, 1);
}

template <class Cinfo>
void move_row(const std::string& verb, Cinfo* cinfo, const std::uint8_t* row) {
  const std::string name = "_" + verb + "_scanlines";
  if (cinfo->data_precision <= 8) return call_with_row<JSAMPLE>("jpeg" + name, cinfo, row);
  if (cinfo->data_precision <= 12) return call_with_row<short>("jpeg12" + name, cinfo, row);
  call_with_row<unsigned short>("jpeg16" + name, cinfo, row);
}

void enable_lossless(j_compress_ptr cinfo, int predictor, int point_transform = 0) {
  reinterpret_cast<void (*)(j_compress_ptr, int, int)>(kDeep.symbol("jpeg_enable_lossless"))(
      cinfo, predictor, point_transform);
}

// As the application has them: a byte each up to 8 bits, and two above.
Bytes packed(const Samples& samples) {
  Bytes bytes;
  for (const std::uint16_t value : samples.values) {
    bytes.push_back(static_cast<std::uint8_t>(value));
    if (samples.precision > 8) bytes.push_back(static_cast<std::uint8_t>(value >> 8));
  }
  return bytes;
}

Bytes written(const Samples& samples, const std::function<void(j_compress_ptr)>& choose) {
  const Library& library = kDeep;
  jpeg_error_mgr errors = throwing_errors(library);
  jpeg_compress_struct cinfo{};
  cinfo.err = &errors;
  CALL(jpeg_CreateCompress)(&cinfo, JPEG_LIB_VERSION, sizeof cinfo);
  const std::shared_ptr<void> cleanup(nullptr, [&](void*) { CALL(jpeg_destroy_compress)(&cinfo); });
  Bytes file(1 << 16);
  unsigned char* bytes = file.data();
  unsigned long size = file.size();
  CALL(jpeg_mem_dest)(&cinfo, &bytes, &size);
  cinfo.image_width = samples.width;
  cinfo.image_height = samples.height;
  cinfo.input_components = samples.components;
  cinfo.in_color_space = samples.components == 1 ? JCS_GRAYSCALE : JCS_RGB;
  cinfo.data_precision = samples.precision;
  CALL(jpeg_set_defaults)(&cinfo);
  choose(&cinfo);
  CALL(jpeg_start_compress)(&cinfo, TRUE);
  const Bytes rows = packed(samples);
  for (int y = 0; y < samples.height; ++y)
    move_row("write", &cinfo, &rows[rows.size() / samples.height * y]);
  CALL(jpeg_finish_compress)(&cinfo);
  file.resize(size);
  return file;
}

Bytes rows_of(const Bytes& jpeg, const std::function<void(j_decompress_ptr)>& choose = {}) {
  const Library& library = kDeep;
  jpeg_error_mgr errors = throwing_errors(library);
  jpeg_decompress_struct cinfo{};
  cinfo.err = &errors;
  CALL(jpeg_CreateDecompress)(&cinfo, JPEG_LIB_VERSION, sizeof cinfo);
  const std::shared_ptr<void> cleanup(nullptr, [&](void*) {
    CALL(jpeg_destroy_decompress)(&cinfo);
  });
  CALL(jpeg_mem_src)(&cinfo, jpeg.data(), jpeg.size());
  CALL(jpeg_read_header)(&cinfo, TRUE);
  if (choose) choose(&cinfo);
  CALL(jpeg_start_decompress)(&cinfo);
  const JDIMENSION samples = cinfo.output_width * cinfo.output_components;
  JSAMPROW row =
      *cinfo.mem->alloc_sarray(reinterpret_cast<j_common_ptr>(&cinfo), JPOOL_IMAGE, samples, 1);
  Bytes all;
  for (JDIMENSION y = 0; y < cinfo.output_height; ++y) {
    move_row("read", &cinfo, row);
    all.insert(all.end(), row, row + samples * (cinfo.data_precision > 8 ? 2 : 1));
  }
  CALL(jpeg_finish_decompress)(&cinfo);
  return all;
}

Bytes decoded(const Bytes& jpeg, int scale = 1) {
  return must(decode(jpeg,
                     {.format = PixelFormat::rgb16, .strict = true, .scale_denominator = scale}))
      .image.pixels;
}

TEST(DeepCalls, ReadAndWriteLosslessFilesOfEveryPrecision) {
  for (int precision = 2; precision <= 16; ++precision) {
    const int predictor = 1 + precision % 7;
    Samples samples = deepened(
        picture(45, 19, Content::photo, precision % 2 == 0 ? PixelFormat::rgb : PixelFormat::gray),
        precision);
    EXPECT_TRUE(rows_of(lossless_jpeg(samples, {.predictor = predictor,
                                                .restart_rows = 2,
                                                .interleaved = precision < 9})) == packed(samples))
        << precision;
    const Bytes jpeg = written(samples, [&](j_compress_ptr cinfo) {
      enable_lossless(cinfo, predictor, 1);
      cinfo->restart_in_rows = 3;
    });
    for (std::uint16_t& value : samples.values) value &= 0xFFFE;
    EXPECT_TRUE(rows_of(jpeg) == packed(samples)) << precision;
  }
}

TEST(DeepCalls, ReadAndWriteTwelveBitsAsTheLibraryDoes) {
  const Library& library = kDeep;
  const Samples samples = deepened(picture(45, 35), 12);
  const Bytes bytes = packed(samples);
  const Bytes expected =
      must(encode({bytes.data(), 45, 35, 0, PixelFormat::rgb16}, {.quality = 75, .precision = 12}));
  const std::vector<std::function<void(j_compress_ptr)>> choices = {
      [](j_compress_ptr) {},
      [&](j_compress_ptr cinfo) {
        CALL(jpeg_simple_progression)
        (cinfo);
      },
      [](j_compress_ptr cinfo) { cinfo->arith_code = TRUE; },
      [](j_compress_ptr cinfo) {  // the same ratios, but by way of PlaneMaker
        cinfo->comp_info[0].v_samp_factor = 4;
        cinfo->comp_info[1].v_samp_factor = cinfo->comp_info[2].v_samp_factor = 2;
        static constexpr std::array<jpeg_scan_info, 3> kScript{
            {{1, {0}, 0, 63, 0, 0}, {1, {1}, 0, 63, 0, 0}, {1, {2}, 0, 63, 0, 0}}};
        cinfo->scan_info = kScript.data();
        cinfo->num_scans = 3;
      }};
  for (const auto& choose : choices) {
    const Bytes jpeg = written(samples, choose);
    EXPECT_TRUE(decoded(jpeg) == decoded(expected));
    EXPECT_TRUE(rows_of(jpeg) == decoded(expected));
  }
  EXPECT_TRUE(rows_of(expected, [](j_decompress_ptr cinfo) { cinfo->scale_denom = 2; }) ==
              decoded(expected, 2));
  const Bytes shallow = turbo_jpeg(picture(45, 35));
  EXPECT_TRUE(rows_of(shallow, [](j_decompress_ptr cinfo) { cinfo->data_precision = 12; }) ==
              decoded(as_12_bit(shallow)));
}

TEST(DeepCalls, RefuseWhatLibjpegTurboRefuses) {
  const Samples samples = deepened(picture(9, 9), 16);
  const Bytes jpeg = lossless_jpeg(samples);
  EXPECT_EQ(error_of([&] { written(samples, [](j_compress_ptr) {}); }),
            "Unsupported JPEG data precision 16");
  EXPECT_EQ(
      error_of([&] { rows_of(jpeg, [](j_decompress_ptr cinfo) { cinfo->data_precision = 8; }); }),
      "Unsupported JPEG data precision 8");
  EXPECT_EQ(error_of([&] {
              rows_of(jpeg, [](j_decompress_ptr cinfo) { cinfo->out_color_space = JCS_GRAYSCALE; });
            }),
            "Unsupported color conversion request");
  EXPECT_NE(error_of([&] {
              written(samples, [](j_compress_ptr cinfo) { enable_lossless(cinfo, 8); });
            }).find("Ss=8"),
            std::string::npos);
}

}  // namespace
}  // namespace huffjpeg::libjpeg::test
