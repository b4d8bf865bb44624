// A Decoder on a stream whose frames are cut off or untidy, and on a file that it borrows.
#include "codec/testing/photos.h"
#include "codec/testing/pictures.h"

namespace huffjpeg::test {
namespace {

// Reads as a camera's client does, and keeps the frames that are not damaged.
struct Watcher {
  void feed(ByteSpan bytes, std::size_t piece) {
    for (; !bytes.empty(); bytes = bytes.subspan(std::min(piece, bytes.size()))) {
      ASSERT_TRUE(decoder.feed(bytes.first(std::min(piece, bytes.size()))));
      while (step()) decoder.next_image();
    }
  }

  void hang_up() {
    decoder.end_input();
    for (int frames_left = 3; frames_left > 0 && step(); --frames_left) decoder.next_image();
  }

  // True if a frame is over.
  bool step() {
    const Result<bool> has_header = decoder.read_header();
    if (!has_header || !*has_header) return !has_header;
    const auto [width, height] = Size{decoder.header().width, decoder.header().height};
    image.resize(std::size_t{3} * width * height);
    Result<Decoder::Status> status = Decoder::Status::scan;
    while (status && *status == Decoder::Status::scan)
      status = decoder.read({image.data(), width, height});
    if (status && *status == Decoder::Status::done && !decoder.damaged()) frames.push_back(image);
    return !status || *status == Decoder::Status::done;
  }

  Decoder decoder{{.limits = {.max_pixels = 1 << 16}}};
  Bytes image;
  std::vector<Bytes> frames;
};

const std::string kBetweenFrames = "\r\n--frame\r\nContent-Type: image/jpeg\r\n\r\n";

TEST(Stream, ACutAtAnyByteOfAHeaderLosesOnlyThatFrame) {
  const Bytes plain = turbo_jpeg(picture(40, 24), {.quality = 75});
  const Bytes bare =
      erased(plain, find_marker(plain, marker::kDht), find_marker(plain, marker::kSos));
  const Bytes other =
      turbo_jpeg(picture(24, 32), {.quality = 3, .restart_interval = 1, .optimize = true});
  const Bytes wordy = bytes_of(
      photo(16, 16, exif_segment("II*" + std::string(1200, 'x')) + app(5, std::string(300, 'y'))));
  for (const auto& [victim, next, may_be_first] : {std::tuple(plain, plain, true),
                                                   {other, plain, true},
                                                   {other, bare, false},
                                                   {wordy, wordy, false},
                                                   {plain, wordy, true}}) {
    const Bytes good = turbo_pixels(next).pixels;
    for (std::size_t size = 1; size <= end_of_segment(victim, marker::kSos); ++size) {
      for (const std::string& between : {std::string(), kBetweenFrames}) {
        const std::size_t before = may_be_first ? size % 2 : 1;
        Bytes stream = before == 0 ? Bytes() : next;
        append(stream, ByteSpan(victim).first(size));
        for (int i = 0; i < 2; ++i) append(stream, as_bytes(between + text(next)));
        Watcher watcher;
        watcher.feed(stream, size % 7 == 0 ? 1 : 999);
        if (watcher.frames.size() < before + 2)
          watcher.hang_up();  // metadata claims yet more bytes
        ASSERT_EQ(watcher.frames, std::vector(before + 2, good))
            << "after " << size << " of " << victim.size() << " and " << between.size();
      }
    }
  }
}

TEST(Stream, StrayBytesHoldNoFrameBack) {
  const Bytes plain = bytes_of(photo(24, 16, app(0, "AVI1") + exif_segment("II*") + app(14, "x")));
  for (std::size_t at = 2; at < find_marker(plain, marker::kSos);
       at += 2 + read16(&plain[at + 2])) {
    for (const Bytes& stray : {Bytes{0, 0}, Bytes{'\r', '\n'}, Bytes(40, 7)}) {
      Watcher watcher;
      for (std::size_t frames = 1; frames <= 3; ++frames) {
        watcher.feed(inserted(plain, at + 2 + read16(&plain[at + 2]), stray), 100);
        ASSERT_EQ(watcher.frames.size(), frames) << at;
      }
    }
  }
}

TEST(Borrowing, FinishesEachImageInOneReadFromTheCallersOwnBytes) {
  const std::vector<Bytes> files = {
      turbo_jpeg(picture(300, 240), {.progressive = true}), turbo_jpeg(picture(33, 20)),
      turbo_jpeg(picture(280, 250), {.quality = 50, .progressive = true})};
  Bytes stream;
  for (const Bytes& file : files) append(stream, as_bytes(text(file) + kBetweenFrames));
  Bytes lent(stream.size());
  Decoder decoder;
  decoder.borrow(lent);
  std::ranges::copy(stream, lent.begin());  // which a copy would miss
  for (const Bytes& file : files) {
    Image image = turbo_pixels(file);
    const Bytes expected = std::exchange(image.pixels, Bytes(image.pixels.size()));
    EXPECT_EQ(must(decoder.read({image.pixels.data(), image.width, image.height})),
              Decoder::Status::done);
    EXPECT_EQ(image.pixels, expected);
    decoder.next_image();
  }
  EXPECT_TRUE(fails(decoder.read_header(), ErrorCode::not_jpeg, "no JPEG in the rest"));
  decoder.next_image();
  EXPECT_TRUE(fails(decoder.feed(stream), ErrorCode::bad_argument, "ended"));
  EXPECT_TRUE(same_pixels(must(decode_in_pieces(decoder, files[0], {}, pieces_of(999))).image,
                          turbo_pixels(files[0])));
}

TEST(Stream, ABandOfATurnedPictureIsRefusedWithTheReason) {
  const Bytes jpeg = with_exif_orientation(turbo_jpeg(picture(48, 32)), 6);
  Decoder decoder({.apply_orientation = true});
  decoder.borrow(jpeg);
  Bytes band(std::size_t{3} * 32 * 8);
  EXPECT_TRUE(fails(decoder.read({band.data(), 32, 8}), ErrorCode::bad_argument, "read whole"));
}

TEST(Stream, RowsAreTurnedOnlyWhenAsked) {
  const Bytes plain = turbo_jpeg(picture(300, 200));
  for (const int tag : {2, 6}) {
    const Bytes jpeg = with_exif_orientation(plain, tag);
    for (const std::optional<bool> turns : {std::optional<bool>(), std::optional(true)}) {
      ByteSpan rest = jpeg;
      const auto source = [&](std::span<std::uint8_t> buffer) {
        const std::size_t size = std::min<std::size_t>(rest.size(), 999);
        std::copy_n(std::exchange(rest, rest.subspan(size)).begin(), size, buffer.begin());
        return size;
      };
      Bytes pixels;
      const auto sink = [&](const ImageView& rows, int, int) {
        for (int y = 0; y < rows.height; ++y)
          append(pixels, {rows.row(y), std::size_t{3} * rows.width});
        return true;
      };
      ASSERT_TRUE(decode_rows(source, sink, {.apply_orientation = turns}));
      EXPECT_TRUE(pixels == upright(turbo_pixels(plain), turns ? tag : 1).pixels);
    }
  }
}

}  // namespace
}  // namespace huffjpeg::test
