#include <random>

#include "codec/encode/sequential_writer.h"
#include "codec/entropy/read/scatter.h"
#include "codec/entropy/read/sequential_decoder.h"
#include "codec/entropy/write/scan_writer.h"
#include "codec/entropy/write/sequential_symbols.h"
#include "codec/markers/marker_reader.h"
#include "codec/markers/marker_search.h"
#include "codec/rewrite/token_lists.h"
#include "codec/testing/pictures.h"
#include "huffman/each_target.h"

namespace huffjpeg::test {
namespace {

// Random bytes, of which many are 0xFF, and most of those are stuffed.
Bytes coded_looking(std::mt19937& random) {
  Bytes bytes(1 + random() % 400);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bytes[i] = static_cast<std::uint8_t>(random() % 30 == 0 ? 0xFF : random());
    if (i > 0 && bytes[i - 1] == 0xFF && random() % 6 != 0) bytes[i] = 0;
  }
  return bytes;
}

TEST(ByteKernels, EveryTargetEqualsThePlainTwin) {
  for_each_target([] {
    std::mt19937 random(1);
    for (int trial = 0; trial < 500; ++trial) {
      const Bytes in = coded_looking(random);
      ASSERT_EQ(find_structural_marker(in), plain::find_structural_marker(in));

      const auto unstuffed = [&](auto kernel) {
        Bytes out(in.size());
        const Unstuffed done = kernel(in, out.data());
        out.resize(done.written);
        return std::pair(done.read, out);
      };
      ASSERT_EQ(unstuffed(unstuff), unstuffed(plain::unstuff));

      const auto stuffed = [&](auto kernel) {
        Bytes out(2 * in.size());
        out.resize(kernel(in.data() + 1, in.size() - 1, trial % 8, out.data()) - out.data());
        return out;
      };
      ASSERT_EQ(stuffed(shift_and_stuff), stuffed(plain::shift_and_stuff));
    }
  });
}

TEST(SequentialSymbols, EveryTargetEqualsThePlainTwinAtEveryDensity) {
  Frame frame{
      .width = 1600, .height = 16, .components = {{.horizontal = 2, .vertical = 2}, {}, {}}};
  frame.lay_out();
  const Scan scan{.members = {{0, 0, 0}, {1, 1, 1}, {2, 1, 1}}, .restart_interval = 7};
  ScanLayout layout;
  layout.set(frame, scan);
  std::mt19937 random(2);
  for (const unsigned one_in : {1, 3, 20, 60, 200}) {
    std::vector<dct::Block> blocks(frame.strip_blocks);
    for (dct::Block& block : blocks) {
      for (std::int16_t& value : block) {
        const int magnitude = static_cast<int>(random() % 1024) >> random() % 10;
        if (random() % one_in == 0)
          value = static_cast<std::int16_t>(random() % 2 == 0 ? magnitude : -magnitude);
      }
    }
    const auto formed = [&](auto kernel) {
      SymbolScratch scratch;
      RowSymbols out;
      kernel({scan, layout, 0, blocks.data(), scratch}, out);
      return std::tuple(std::vector(out.symbols.data(), out.symbols.data() + out.size),
                        std::vector(out.bits.data(), out.bits.data() + out.size), out.restarts);
    };
    for_each_target([&] {
      EXPECT_EQ(formed(form_sequential_symbols), formed(plain::form_sequential_symbols));
    });
  }
}

TEST(Scatter, EveryTargetEqualsThePlainTwin) {
  std::mt19937 random(1);
  std::vector<Token> tokens;
  std::vector<std::uint32_t> starts = {0};
  for (std::uint32_t block = 1; block < 200; ++block) {
    starts.push_back(256 * (block * 37 % 200));
    for (std::size_t i = 0, count = 2 + random() % (1 + block % 20); i < count; ++i) {
      const auto later = static_cast<std::uint8_t>(i == 2 ? Place::kPartial : 0);
      const Place place{static_cast<std::uint8_t>(random()), i == 0 ? Place::kStartsBlock : later};
      tokens.push_back({place, static_cast<std::int16_t>(random())});
    }
  }
  starts.resize(starts.size() + kStartsSlack);
  for (const std::size_t count : {std::size_t{5}, std::size_t{256}, tokens.size()}) {
    const auto scattered = [&](auto scatter) {
      std::vector<std::int16_t> values(256 * 200);
      scatter(std::span(tokens).first(count), starts.data(), values.data());
      return values;
    };
    const std::vector expected = scattered(plain::scatter_tokens);
    for_each_target([&] { EXPECT_EQ(scattered(scatter_tokens), expected); });
  }
}

TEST(TokenLists, EveryTargetEqualsThePlainTwin) {
  std::mt19937 random(5);
  std::vector<Token> tokens(5003);
  for (Token& token : tokens) {
    const std::array<std::uint8_t, 4> flags{0, 0, Place::kStartsBlock, Place::kPartial};
    token = {{static_cast<std::uint8_t>(random()), flags[random() % 4]},
             static_cast<std::int16_t>(random())};
  }
  const auto listed = [&](auto kernel) {
    std::vector<std::int16_t> values(tokens.size() + kVectorSlack);
    std::vector positions = values;
    std::vector<std::int32_t> starts(values.size());
    TokenLists lists{values.data(), positions.data(), starts.data()};
    kernel(tokens, lists);
    values.resize(lists.count);
    positions.resize(lists.count);
    starts.resize(lists.blocks);
    return std::tuple(values, positions, starts);
  };
  for_each_target([&] { EXPECT_TRUE(listed(list_tokens) == listed(plain::list_tokens)); });
}

TEST(Census, EveryTargetEqualsThePlainTwin) {
  constexpr int kRounds = 20;
  std::mt19937 random(4);
  Buffer<Token> tokens(kRounds * kRoundTokens);
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const int starts = random() % 5 == 0 ? Place::kStartsBlock : 0;
    const int fault = random() % 100 == 0 ? Place::kFault : 0;
    tokens[i] = {{0, static_cast<std::uint8_t>(starts | fault)}, static_cast<std::int16_t>(i)};
  }
  const auto counted = [&](auto kernel) {
    std::vector<Checkpoint> checkpoints(kRounds + 1);
    std::vector<Token> dc_tokens(tokens.size() + kRoundTokens);
    kernel(tokens.data(), checkpoints, dc_tokens.data());
    std::vector<std::int64_t> all;
    for (const Checkpoint& at : checkpoints) all.insert(all.end(), {at.blocks, at.faulty_rounds});
    for (std::size_t i = 0; i < checkpoints.back().blocks; ++i) all.push_back(dc_tokens[i].value);
    return all;
  };
  for_each_target([&] { EXPECT_EQ(counted(take_census), counted(plain::take_census)); });
}

struct DecodedScan {
  std::vector<dct::Block> blocks;
  std::vector<Warning> warnings;
  int first_damaged_row = 0;
  bool operator==(const DecodedScan&) const = default;
};

// A decoder at a file's first scan. With no threads, it also has no lanes.
struct FirstScan {
  FirstScan(const Bytes& jpeg, int threads) {
    input.lend(jpeg);
    markers.next_scan();
    pool.set_size(std::max(threads, 1));
    source.start(markers.frame(), markers.scan(), markers.codes());
    decoder.start(threads, source.layout.rows, Places::zigzag);
  }
  void advance() {
    decoder.runs().clear();
    decoder.advance(pool);
  }

  Input input;
  Diagnostics diagnostics;
  Limits limits;
  MarkerReader markers{input, diagnostics, limits};
  ThreadPool pool;
  ScanSource source{input, diagnostics};
  SequentialDecoder decoder{source};
};

DecodedScan decode_scan(const Bytes& jpeg, int threads) {
  FirstScan scan(jpeg, threads);
  const Frame& frame = scan.markers.frame();
  const Diagnostics& diagnostics = scan.diagnostics;
  std::vector<dct::Block> blocks(static_cast<std::size_t>(frame.blocks()));
  while (!scan.decoder.is_finished()) {
    scan.advance();
    for (int row = 0; row < scan.source.layout.rows; ++row)
      scan.decoder.runs().scatter(row, &blocks[row * frame.strip_blocks]);
  }
  return {blocks, diagnostics.list(), diagnostics.first_damaged_row()};
}

TEST(Lanes, WorstCasesGiveTheReferencePixels) {
  const std::vector<Bytes> files = {
      turbo_jpeg(picture(2000, 1500, Content::flat)),
      turbo_jpeg(picture(4000, 2500, Content::flat, PixelFormat::gray), {.optimize = true}),
      turbo_jpeg(picture(800, 600, Content::pattern)),
      turbo_jpeg(picture(500, 400, Content::noise), {.quality = 100, .sampling = {{1, 1}}}),
      turbo_jpeg(picture(800, 600), {.restart_interval = 1}),
      turbo_jpeg(picture(1200, 900, Content::flat), {.restart_interval = 1}),
      turbo_jpeg(picture(800, 600), {.restart_interval = 37}),
      turbo_jpeg(picture(9, 20000)),
      turbo_jpeg(picture(20000, 20, Content::noise))};
  for (const Bytes& jpeg : files) {
    const Image expected = turbo_pixels(jpeg);
    for (const int threads : {1, 3}) {
      const Decoded decoded = must(decode(jpeg, {.threads = threads}));
      EXPECT_TRUE(same_pixels(decoded.image, expected));
      EXPECT_TRUE(decoded.warnings.empty());
    }
  }
}

TEST(Lanes, DamagedScansGiveWhatTheSerialDecoderGives) {
  std::mt19937 random(3);
  int damaged = 0;
  for (const int interval : {0, 1, 5, 100}) {
    const Bytes sound = turbo_jpeg(picture(640, 480), {.restart_interval = interval});
    const std::size_t data = end_of_segment(sound, marker::kSos);
    for (int trial = 0; trial < 24; ++trial) {
      Bytes jpeg = sound;
      for (int edit = 0; edit <= trial % 3; ++edit) {
        const std::size_t at = data + random() % (jpeg.size() - data - 2000);
        const auto byte = static_cast<std::uint8_t>(random());
        if (trial % 4 == 0) jpeg[at] = byte;
        if (trial % 4 == 1) jpeg = erased(jpeg, at, at + random() % 1500);
        if (trial % 4 == 2)
          jpeg = inserted(jpeg, at, {0xFF, static_cast<std::uint8_t>(byte | 0xC0)});
        if (trial % 4 == 3) jpeg = changed(jpeg, at, {0xFF, 0, 0xFF, 0, 0xFF, 0});
      }
      const DecodedScan serial = decode_scan(jpeg, 0);
      damaged += serial.warnings.empty() ? 0 : 1;
      ASSERT_TRUE(decode_scan(jpeg, 1) == serial) << interval << " " << trial;
      ASSERT_TRUE(decode_scan(jpeg, 2) == serial) << interval << " " << trial;
    }
  }
  EXPECT_GT(damaged, 70);
}

// The same picture, with all of its codes of one length.
Bytes with_codes_of_length(const Bytes& jpeg, int dc_length, int ac_length) {
  const auto table = [](int length, int symbols) {
    huffman::DhtTable made;
    made.counts[length - 1] = static_cast<std::uint8_t>(symbols);
    // In an order that spreads the common ones over all of the code.
    for (int i = 0; i < symbols; ++i)
      made.symbols.push_back(static_cast<std::uint8_t>(i * 37 % symbols));
    return made;
  };
  const std::array tables{table(dc_length, 12), table(ac_length, 255)};
  const FirstScan first(jpeg, 0);
  const Frame& frame = first.markers.frame();
  const std::vector blocks = decode_scan(jpeg, 0).blocks;
  const auto strips = [&](int strip, dct::Block*, int) {
    return &blocks[strip * frame.strip_blocks];
  };
  CodeBook book;
  book.use(
      first.markers.scan(), [&](bool ac, int) -> auto& { return tables[ac ? 1 : 0]; });
  ThreadPool pool;
  SequentialWriter writer(pool);
  writer.prepare(frame, first.markers.scan());
  writer.form_all(strips, {});
  Bytes out;
  write_marker(marker::kSoi, out);
  write_frame_header(frame, 0, out);
  writer.write_formed(book, out);
  write_marker(marker::kEoi, out);
  return out;
}

// From three steps in a window to two, and from no escape table to eight.
TEST(Lanes, CodesOfAnyLengthGiveTheReferencePixelsAndTheSameOptimizedFile) {
  for (const Content content : {Content::photo, Content::noise}) {
    const Bytes usual = turbo_jpeg(picture(320, 240, content), {.quality = 100});
    for (const auto& [dc, ac] : {std::pair{4, 8}, {4, 10}, {4, 11}, {4, 12}, {11, 14}, {16, 16}}) {
      const Bytes jpeg = with_codes_of_length(usual, dc, ac);
      const Decoded decoded = must(decode(jpeg, {.strict = true}));
      EXPECT_TRUE(same_pixels(decoded.image, turbo_pixels(jpeg))) << dc << " " << ac;
      EXPECT_TRUE(decode_scan(jpeg, 2) == decode_scan(usual, 0)) << dc << " " << ac;
      EXPECT_TRUE(must(optimize(jpeg)) == must(optimize(with_codes_of_length(usual, 4, 8))));
    }
  }
}

// The tokens that the walker made itself, for each byte of the file. Without lanes that
// would be about 1.5.
double share_walked(const Bytes& jpeg) {
  FirstScan scan(jpeg, 1);
  std::size_t walked = 0;
  while (!scan.decoder.is_finished()) {
    scan.advance();
    walked += scan.decoder.tokens_walked();
  }
  return static_cast<double>(walked) / static_cast<double>(jpeg.size());
}

TEST(Lanes, DoMostOfTheWorkOnAPhotographAndOnARepeatingPattern) {
  EXPECT_LT(share_walked(turbo_jpeg(picture(640, 480))), 0.1);
  EXPECT_LT(share_walked(turbo_jpeg(picture(2000, 1500, Content::pattern))), 0.2);
}

TEST(Lanes, DoMostOfTheWorkWhereAllComponentsShareTheirTables) {
  const Bytes jpeg = turbo_jpeg(picture(640, 480), {.color_space = ColorSpace::rgb});
  EXPECT_LT(share_walked(jpeg), 0.1);
  EXPECT_TRUE(same_pixels(must(decode(jpeg)).image, turbo_pixels(jpeg)));
}

}  // namespace
}  // namespace huffjpeg::test
