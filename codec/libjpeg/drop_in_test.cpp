// What the random sequences leave out: the standard managers, HUFFJPEG_EFFORT, and output that need
// only be close.
#include <cstdlib>
#include <cstring>
#include <functional>

#include "codec/libjpeg/testing/throwing.h"
#include "codec/testing/pictures.h"

// After jpeglib.h, which it needs.
#include <jerror.h>

namespace huffjpeg::libjpeg::test {
namespace {

using namespace huffjpeg::test;

const Library kOurs(HUFFJPEG_DROP_IN);
const Library kTheirs(HUFFJPEG_REFERENCE);

struct Reader {
  Reader(const Library& its_library, ByteSpan jpeg)
      : library(its_library), errors(throwing_errors(library)) {
    cinfo.err = &errors;
    CALL(jpeg_CreateDecompress)(&cinfo, JPEG_LIB_VERSION, sizeof cinfo);
    if (!jpeg.empty()) CALL(jpeg_mem_src)(&cinfo, jpeg.data(), jpeg.size());
  }
  ~Reader() { CALL(jpeg_destroy_decompress)(&cinfo); }
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;

  // As RGB, through the colormap if there is one.
  Image read(const std::function<void(j_decompress_ptr)>& choose = {}) {
    CALL(jpeg_read_header)(&cinfo, TRUE);
    if (choose) choose(&cinfo);
    CALL(jpeg_start_decompress)(&cinfo);
    image = {static_cast<int>(cinfo.output_width), static_cast<int>(cinfo.output_height)};
    Bytes row(3 * cinfo.output_width);
    for (JSAMPROW out = row.data(); cinfo.output_scanline < cinfo.output_height;) {
      CALL(jpeg_read_scanlines)(&cinfo, &out, 1);
      for (std::size_t i = 0; i < row.size(); ++i)
        image.pixels.push_back(cinfo.quantize_colors != FALSE ? cinfo.colormap[i % 3][row[i / 3]]
                                                              : row[i]);
    }
    CALL(jpeg_finish_decompress)(&cinfo);
    return image;
  }

  const Library& library;
  jpeg_error_mgr errors;
  jpeg_decompress_struct cinfo{};
  Image image;
};

Bytes written(const Library& library, const Image& image,
              const std::function<void(j_compress_ptr)>& choose = {}) {
  jpeg_error_mgr errors = throwing_errors(library);
  jpeg_compress_struct cinfo{};
  cinfo.err = &errors;
  CALL(jpeg_CreateCompress)(&cinfo, JPEG_LIB_VERSION, sizeof cinfo);
  unsigned char* bytes = nullptr;
  unsigned long size = 0;
  const std::shared_ptr<void> cleanup(nullptr, [&](void*) {
    CALL(jpeg_destroy_compress)(&cinfo);
    std::free(bytes);
  });
  CALL(jpeg_mem_dest)(&cinfo, &bytes, &size);
  cinfo.image_width = image.width;
  cinfo.image_height = image.height;
  cinfo.input_components = 3;
  cinfo.in_color_space = JCS_RGB;
  CALL(jpeg_set_defaults)(&cinfo);
  if (choose) choose(&cinfo);
  CALL(jpeg_start_compress)(&cinfo, FALSE);
  for (int y = 0; y < image.height; ++y) {
    auto* row = const_cast<JSAMPROW>(image.view().row(y));
    CALL(jpeg_write_scanlines)(&cinfo, &row, 1);
  }
  CALL(jpeg_finish_compress)(&cinfo);
  return {bytes, bytes + size};
}

TEST(DropIn, ExportsTheHelpersThatProgramsImport) {
  using Rounding = long (*)(long, long);
  EXPECT_EQ(reinterpret_cast<Rounding>(kOurs.symbol("jround_up"))(17, 8), 24);
  EXPECT_EQ(reinterpret_cast<Rounding>(kOurs.symbol("jdiv_round_up"))(17, 8), 3);
  EXPECT_EQ(std::memcmp(kOurs.symbol("jpeg_natural_order"), kTheirs.symbol("jpeg_natural_order"),
                        80 * sizeof(int)),
            0);
  const auto message = [](const Library& library) {
    return static_cast<const char* const*>(library.symbol("jpeg_std_message_table"))[JERR_NO_SOI];
  };
  EXPECT_STREQ(message(kOurs), message(kTheirs));

  std::array<JBLOCK, 3> blocks{{{1, 2}, {3, 4}, {5, 6}}};
  using CopyBlocks = void (*)(JBLOCKROW, JBLOCKROW, JDIMENSION);
  reinterpret_cast<CopyBlocks>(kOurs.symbol("jcopy_block_row"))(&blocks[0], &blocks[1], 1);
  EXPECT_EQ(std::pair(blocks[1][1], blocks[2][1]), (std::pair<JCOEF, JCOEF>(2, 6)));

  Bytes samples = {1, 2, 3, 4, 5, 6, 7, 8, 9};
  std::array rows{&samples[0], &samples[3], &samples[6]};
  using CopyRows = void (*)(JSAMPARRAY, int, JSAMPARRAY, int, int, JDIMENSION);
  reinterpret_cast<CopyRows>(kOurs.symbol("jcopy_sample_rows"))(rows.data(), 1, rows.data(), 2, 1,
                                                                2);
  reinterpret_cast<void (*)(void*, std::size_t)>(kOurs.symbol("jzero_far"))(samples.data(), 2);
  EXPECT_EQ(samples, (Bytes{0, 0, 3, 4, 5, 6, 4, 5, 9}));
}

TEST(DropIn, ErrorsHaveLibjpegsWords) {
  const Bytes jpeg = turbo_jpeg(picture(40, 30));
  const std::size_t frame = find_marker(jpeg, marker::kSof0);
  const Bytes scans = turbo_jpeg(picture(40, 30), {.progressive = true});
  for (const Bytes& bad :
       {bytes_of("GIF89a"),
        erased(scans, find_marker(scans, marker::kDht), find_marker(scans, marker::kSos)),
        Bytes(jpeg.begin(), jpeg.begin() + 20), changed(jpeg, frame + 1, {0xC3}),
        changed(jpeg, frame + 4, {12}), changed(jpeg, frame + 5, {0, 0}),
        changed(jpeg, frame + 5, {255, 255}), changed(jpeg, frame + 12, {3})}) {
    const std::string expected = error_of([&] { Reader(kTheirs, bad).read(); });
    EXPECT_NE(expected, "no error");
    EXPECT_EQ(error_of([&] { Reader(kOurs, bad).read(); }), expected);
  }
}

TEST(DropIn, AFileThatIsCutOffGivesTheSamePixelsAndWarnings) {
  const Bytes jpeg = turbo_jpeg(picture(120, 90));
  for (std::size_t size = 700; size < jpeg.size() - 20; size += 37) {
    Reader ours(kOurs, ByteSpan(jpeg).first(size));
    Reader theirs(kTheirs, ByteSpan(jpeg).first(size));
    ASSERT_TRUE(same_pixels(ours.read(), theirs.read())) << size;
    EXPECT_EQ(ours.errors.num_warnings, theirs.errors.num_warnings);
  }
}

// Arithmetic coding leaves out final zeros, so libjpeg goes on to the last MCU wherever the data
// ends. Huffman-coded progressions are not here: we warn of a run past the end of its band.
TEST(DropIn, DamageThatLibjpegTurboLetsPassGivesTheSameCoefficients) {
  for (const turbo::EncodeSettings& settings :
       {turbo::EncodeSettings{},
        {.arithmetic = true},
        {.restart_interval = 5, .arithmetic = true},
        {.progressive = true, .arithmetic = true},
        {.restart_interval = 5, .progressive = true, .arithmetic = true}}) {
    const Bytes jpeg = turbo_jpeg(picture(61, 44), settings);
    int passed = 0;
    for (std::size_t at = find_marker(jpeg, marker::kSos) + 14; at + 4 < jpeg.size(); at += 3) {
      for (const Bytes& bad : {changed(jpeg, at, {0xFF, marker::kEoi}), changed(jpeg, at, {0, 0}),
                               changed(jpeg, at, {0xA5})}) {
        const auto read = [&](const Library& library) {
          return play_decompression<JPEG_LIB_VERSION>(library, bad, Dice(0), true);
        };
        const Record theirs = read(kTheirs);
        if (!theirs.error.empty() || theirs.warnings != 0) continue;
        ++passed;
        ASSERT_TRUE(read(kOurs).exact == theirs.exact) << "byte " << at << " of " << jpeg.size();
      }
    }
    EXPECT_GT(passed, 50);
  }
}

TEST(DropIn, AScanOfNothingButRestartMarkersComesToAnEnd) {
  constexpr int kBlocks = 160 * 128;
  const Image flat{1280, 1024, PixelFormat::gray, Bytes(64 * kBlocks)};
  for (int kind = 0; kind < 4; ++kind) {
    Bytes jpeg = turbo_jpeg(
        flat, {.restart_interval = 1, .progressive = kind % 2 == 1, .arithmetic = kind >= 2});
    jpeg.resize(find_marker(jpeg, marker::kSos) + 10);
    for (int i = 0; i + 1 < kBlocks; ++i) append16(jpeg, 0xFF00 + marker::kRst0 + i % 8);
    append16(jpeg, 0xFF00 + marker::kEoi);
    const auto to_rgb = [](j_decompress_ptr cinfo) { cinfo->out_color_space = JCS_RGB; };
    EXPECT_EQ(Reader(kOurs, jpeg).read(to_rgb).pixels.size(), 3 * flat.pixels.size()) << kind;
  }
}

TEST(DropIn, ScansThatRepeatOthersArePassedOverAfterAFew) {
  const Image gray = picture(40, 40, Content::photo, PixelFormat::gray);
  const turbo::EncodeSettings settings{.scans = {{{0}, 0, 0}, {{0}, 1, 63}}, .arithmetic = true};
  const Bytes sound = turbo_jpeg(gray, settings);
  const Bytes other = turbo_jpeg(picture(40, 40, Content::noise, PixelFormat::gray), settings);
  const auto to_rgb = [](j_decompress_ptr cinfo) { cinfo->out_color_space = JCS_RGB; };
  Bytes jpeg = sound;
  for (int repeats = 0; repeats <= 4; ++repeats) {
    const Bytes ends_otherwise = inserted(erased(other, 0, find_marker(other, marker::kSos, 1)), 0,
                                          erased(jpeg, jpeg.size() - 2, jpeg.size()));
    EXPECT_TRUE(same_pixels(Reader(kOurs, ends_otherwise).read(to_rgb),
                            Reader(kTheirs, repeats < 4 ? ends_otherwise : sound).read(to_rgb)));
    jpeg = inserted(erased(sound, 0, find_marker(sound, marker::kSos, 1)), 0,
                    erased(jpeg, jpeg.size() - 2, jpeg.size()));
  }
}

TEST(DropIn, AReservedMarkerInAScanThatIsPassedOverIsNoError) {
  const Bytes sound = turbo_jpeg(picture(40, 40, Content::photo, PixelFormat::gray),
                                 {.scans = {{{0}, 0, 0}, {{0}, 1, 63}}, .arithmetic = true});
  const Bytes scan =
      erased(erased(sound, sound.size() - 2, sound.size()), 0, find_marker(sound, marker::kSos, 1));
  Bytes jpeg = sound;
  for (int repeats = 0; repeats < 5; ++repeats) jpeg = inserted(jpeg, jpeg.size() - 2, scan);
  const Bytes broken = inserted(jpeg, jpeg.size() - 2, {0xFF, 0x11});
  const auto to_rgb = [](j_decompress_ptr cinfo) { cinfo->out_color_space = JCS_RGB; };
  EXPECT_TRUE(same_pixels(Reader(kOurs, broken).read(to_rgb), Reader(kTheirs, jpeg).read(to_rgb)));
}

TEST(DropIn, VeryNarrowCropsGiveTheSamePixelsWithMixedSampling) {
  const Bytes jpeg =
      turbo_jpeg(picture(40, 9, Content::noise), {.sampling = {{4, 1}, {1, 1}, {2, 1}}});
  const auto first_row = [&](const Library& library, JDIMENSION width) {
    Reader reader(library, jpeg);
    CALL(jpeg_read_header)(&reader.cinfo, TRUE);
    CALL(jpeg_start_decompress)(&reader.cinfo);
    JDIMENSION x = 0;
    CALL(jpeg_crop_scanline)(&reader.cinfo, &x, &width);
    Bytes row(3 * 64);
    JSAMPROW out = row.data();
    CALL(jpeg_read_scanlines)(&reader.cinfo, &out, 1);
    row.resize(3 * width);
    return row;
  };
  for (JDIMENSION width = 1; width <= 9; ++width)
    EXPECT_EQ(first_row(kOurs, width), first_row(kTheirs, width)) << width;
}

TEST(DropIn, ASourceThatFailsAtItsEndHasFirstGivenTheRowsThatItHad) {
  const Bytes jpeg = turbo_jpeg(picture(400, 300));
  const auto rows = [&](const Library& library) {
    Reader reader(library, ByteSpan(jpeg).first(jpeg.size() / 2));
    reader.errors.emit_message = [](j_common_ptr cinfo, int level) {
      if (level < 0) cinfo->err->error_exit(cinfo);
    };
    EXPECT_EQ(error_of([&] { reader.read(); }), "Premature end of JPEG file");
    return reader.cinfo.output_scanline;
  };
  EXPECT_GE(rows(kOurs), rows(kTheirs));
}

TEST(DropIn, AHandlerMayMendTheHeightAndReturn) {
  const Bytes jpeg = turbo_jpeg(picture(40, 30));
  const Bytes too_high = changed(jpeg, find_marker(jpeg, marker::kSof0) + 5, {255, 255});
  Reader reader(kOurs, too_high);
  reader.errors.error_exit = [](j_common_ptr cinfo) {
    EXPECT_EQ(cinfo->err->msg_code, JERR_IMAGE_TOO_BIG);
    reinterpret_cast<j_decompress_ptr>(cinfo)->image_height = 30;
  };
  EXPECT_TRUE(same_pixels(reader.read(), turbo_pixels(jpeg)));
}

TEST(DropIn, AHandlerMayReturnFromAnUnknownMarker) {
  const Bytes jpeg = turbo_jpeg(picture(40, 30));
  const Bytes odd = inserted(jpeg, find_marker(jpeg, marker::kSof0), {0xFF, 0x6B, 1, 2});
  Reader reader(kOurs, odd);
  reader.errors.error_exit = [](j_common_ptr cinfo) {
    EXPECT_EQ(cinfo->err->msg_code, JERR_UNKNOWN_MARKER);
  };
  EXPECT_TRUE(same_pixels(reader.read(), turbo_pixels(jpeg)));
}

TEST(DropIn, ImagesFollowOneAnotherInAFile) {
  const Library& library = kOurs;
  const Bytes first = turbo_jpeg(picture(500, 400, Content::noise));
  const Bytes second = turbo_jpeg(picture(33, 20), {.progressive = true});
  Bytes both = inserted(first, first.size(), second);
  const std::shared_ptr<std::FILE> file(fmemopen(both.data(), both.size(), "rb"), std::fclose);
  Reader reader(library, {});
  CALL(jpeg_stdio_src)(&reader.cinfo, file.get());
  EXPECT_TRUE(same_pixels(reader.read(), turbo_pixels(first)));
  EXPECT_TRUE(same_pixels(reader.read(), turbo_pixels(second)));
  EXPECT_EQ(error_of([&] { reader.read(); }), "Empty input file");
}

TEST(DropIn, HeedsTheMemoryLimit) {
  const Bytes jpeg = turbo_jpeg(picture(400, 300), {.progressive = true});
  const auto limit = [](j_decompress_ptr cinfo) { cinfo->mem->max_memory_to_use = 200'000; };
  EXPECT_EQ(error_of([&] { Reader(kOurs, jpeg).read(limit); }),
            error_of([&] { Reader(kTheirs, jpeg).read(limit); }));
  EXPECT_NE(error_of([&] { Reader(kOurs, jpeg).read(limit); }), "no error");
}

TEST(DropIn, ATableThatLacksACodeIsAnError) {
  const auto shorten = [](j_compress_ptr cinfo) { cinfo->ac_huff_tbl_ptrs[0]->bits[16] = 0; };
  EXPECT_EQ(error_of([&] { written(kOurs, picture(300, 200, Content::noise), shorten); }),
            "Missing Huffman code table entry");
}

TEST(DropIn, QuantizedColorsAreAsNearAsLibjpegTurbos) {
  const Bytes jpeg = turbo_jpeg(picture(200, 150));
  const Image full = turbo_pixels(jpeg);
  for (const J_DITHER_MODE dither : {JDITHER_NONE, JDITHER_ORDERED, JDITHER_FS}) {
    for (const int colors : {27, 256}) {
      for (const boolean two_passes : {FALSE, TRUE}) {
        const auto choose = [&](j_decompress_ptr cinfo) {
          cinfo->quantize_colors = TRUE;
          cinfo->dither_mode = dither;
          cinfo->desired_number_of_colors = colors;
          cinfo->two_pass_quantize = two_passes;
        };
        EXPECT_GT(psnr(Reader(kOurs, jpeg).read(choose), full),
                  psnr(Reader(kTheirs, jpeg).read(choose), full) - 1)
            << dither << " " << colors << " " << two_passes;
      }
    }
  }
}

TEST(DropIn, SmoothingBringsAnUnfinishedProgressionNearerLibjpegTurbos) {
  const Bytes jpeg = turbo_jpeg(picture(200, 150), {.scans = {{{0, 1, 2}, 0, 0}}});
  const Image theirs = Reader(kTheirs, jpeg).read();
  const Image blocky =
      Reader(kOurs, jpeg).read([](j_decompress_ptr cinfo) { cinfo->do_block_smoothing = FALSE; });
  EXPECT_GT(psnr(Reader(kOurs, jpeg).read(), theirs), psnr(blocky, theirs) + 2);
}

class WithEffort : public ::testing::TestWithParam<Effort> {
  void SetUp() override {
    setenv("HUFFJPEG_EFFORT", GetParam() == Effort::best ? "best" : "balanced", 1);
  }
  void TearDown() override { unsetenv("HUFFJPEG_EFFORT"); }
};
INSTANTIATE_TEST_SUITE_P(DropIn, WithEffort, ::testing::Values(Effort::balanced, Effort::best));

TEST_P(WithEffort, TheFileIsSmallerInTheModeThatWasAsked) {
  const Library& library = kOurs;
  const Image image = picture(301, 203);
  for (const bool progressive : {false, true}) {
    const auto choose = [&](j_compress_ptr cinfo) {
      CALL(jpeg_set_quality)(cinfo, 88, TRUE);
      if (progressive) CALL(jpeg_simple_progression)(cinfo);
    };
    const Bytes ours = written(kOurs, image, choose);
    const Bytes theirs =
        turbo_jpeg(image, {.quality = 88, .optimize = true, .progressive = progressive});
    EXPECT_LT(ours.size(), theirs.size());
    // Better Huffman codes alone would make it smaller too, but with the same pixels.
    EXPECT_FALSE(same_pixels(turbo_pixels(ours), turbo_pixels(theirs)));
    EXPECT_GT(psnr(turbo_pixels(ours), image), psnr(turbo_pixels(theirs), image) - 3);
    EXPECT_NO_THROW(find_marker(ours, progressive ? marker::kSof2 : marker::kSof0));
  }
}

TEST_P(WithEffort, ItHoldsWhereOptimalCodesReplaceTablesThatWereSent) {
  const Image image = picture(64, 48);
  const auto as_java = [](j_compress_ptr cinfo) {
    cinfo->optimize_coding = cinfo->ac_huff_tbl_ptrs[0]->sent_table = TRUE;
  };
  EXPECT_TRUE(written(kOurs, image, as_java) == written(kOurs, image));
}

TEST_P(WithEffort, ItIsIgnoredWhereItIsNotSafe) {
  const Image image = picture(64, 48);
  const std::vector<std::function<void(j_compress_ptr)>> choices = {
      [](j_compress_ptr cinfo) { ++cinfo->quant_tbl_ptrs[0]->quantval[9]; },
      [](j_compress_ptr cinfo) { cinfo->quant_tbl_ptrs[1]->sent_table = TRUE; },
      [](j_compress_ptr cinfo) { cinfo->ac_huff_tbl_ptrs[0]->sent_table = TRUE; },
      [](j_compress_ptr cinfo) { cinfo->comp_info[0].h_samp_factor = 4; },
      [](j_compress_ptr cinfo) { cinfo->in_color_space = JCS_YCbCr; }};
  for (const auto& choose : choices)
    EXPECT_TRUE(written(kOurs, image, choose) == written(kTheirs, image, choose));
}

}  // namespace
}  // namespace huffjpeg::libjpeg::test
