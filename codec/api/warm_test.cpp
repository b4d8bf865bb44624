// That warm objects allocate nothing. Starting a thread allocates, so this covers that too. It is a
// program of its own because it replaces operator new.
#include <atomic>
#include <cstdlib>
#include <new>

#include "codec/testing/deep_files.h"
#include "codec/testing/pictures.h"
#include "codec/testing/pieces.h"
#include "huffjpeg/encoder.h"
#include "huffjpeg/huffjpeg_c.h"

namespace {

std::atomic<std::size_t> allocations = 0;
std::atomic<std::size_t> allocated_bytes = 0;

// The address from malloc() is kept just before the aligned one.
void* allocate(std::size_t size, std::size_t alignment) {
  ++allocations;
  allocated_bytes += size;
  void* const block = std::malloc(size + alignment + sizeof(void*));
  if (block == nullptr) throw std::bad_alloc();
  void* memory = static_cast<void**>(block) + 1;
  std::size_t room = size + alignment;
  std::align(alignment, size, memory, room);
  static_cast<void**>(memory)[-1] = block;
  return memory;
}

void release(void* memory) {
  if (memory != nullptr) std::free(static_cast<void**>(memory)[-1]);
}

}  // namespace

void* operator new(std::size_t size) { return allocate(size, __STDCPP_DEFAULT_NEW_ALIGNMENT__); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return allocate(size, std::max(static_cast<std::size_t>(alignment), sizeof(void*)));
}
void operator delete(void* memory) noexcept { release(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { release(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { release(memory); }
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  release(memory);
}

namespace huffjpeg::test {
namespace {

// The allocations of `work`, once it has been done before. Doing it first must take some.
template <class Work>
std::size_t allocations_when_warm(const Work& work) {
  const std::size_t cold = allocations;
  work();
  const std::size_t warm = allocations;
  EXPECT_GT(warm, cold);
  for (int again = 0; again < 3; ++again) work();
  return allocations - warm;
}

// glibc returns more than 128 KB to the system when it is freed, and each icon would have to get it
// back.
TEST(Cold, AnIconTakesLittleMemory) {
  const Bytes jpeg = turbo_jpeg(picture(32, 32), {.quality = 75});
  must(decode(jpeg));  // builds the standard's tables
  const std::size_t before = allocated_bytes;
  must(decode(jpeg));
  EXPECT_LT(allocated_bytes - before, 64 << 10);
}

TEST(Warm, ADecoderThatShrinksAllocatesNothing) {
  const Bytes jpeg = turbo_jpeg(picture(640, 480));
  Bytes pixels(100 * 75 * 3);
  Decoder decoder({.fit = {100, 100}});
  const auto decode_one = [&] {
    decoder.reset();
    Feeder feeder{decoder, jpeg, pieces_of(1000)};
    EXPECT_TRUE(feeder.read_all([&] { return decoder.read({pixels.data(), 100, 75}); }));
  };
  EXPECT_EQ(allocations_when_warm(decode_one), 0U);
}

TEST(Warm, ADecoderAllocatesNothing) {
  const Image image = picture(640, 480);
  Metadata metadata{.icc = Bytes(70000),
                    .xmp = "<x/>",
                    .comments = {"a comment that is too long for a short string"}};
  metadata.set_orientation(3);
  const std::vector<Bytes> files{
      turbo_jpeg(image),
      turbo_jpeg(image, {.restart_interval = 4, .optimize = true}),
      turbo_jpeg(image, {.progressive = true}),
      turbo_jpeg(image, {.arithmetic = true}),
      as_12_bit(turbo_jpeg(image)),
      lossless_jpeg(deepened(image, 12), {.first = {2, 2}}),
      must(encode(image.view(), {.subsampling = Subsampling::s420, .metadata = metadata}))};
  Bytes pixels(image.pixels.size());
  const Planes planes({.components = 3, .planes = {{{640, 480}, {320, 240}, {320, 240}}}});
  for (const int threads : {1, 3}) {
    for (const std::size_t piece : {1000, 1 << 20}) {
      for (const bool planar : {false, true}) {
        Decoder decoder({.threads = threads, .apply_orientation = !planar});
        const auto read = [&] {
          return planar ? decoder.read_planes(planes.writable)
                        : decoder.read({pixels.data(), 640, 480});
        };
        const auto decode_all = [&] {
          for (const Bytes& jpeg : files) {
            decoder.reset();
            ASSERT_TRUE((Feeder{decoder, jpeg, pieces_of(piece)}.read_all(read)));
          }
        };
        EXPECT_EQ(allocations_when_warm(decode_all), 0U)
            << threads << " " << piece << " " << planar;
      }
    }
  }
}

TEST(Warm, AnEncoderAllocatesNothing) {
  const Image image = picture(700, 300);
  const std::array planes{ImageView{image.pixels.data(), 700, 300, 0, PixelFormat::gray},
                          ImageView{image.pixels.data(), 350, 150, 0, PixelFormat::gray},
                          ImageView{image.pixels.data(), 350, 150, 0, PixelFormat::gray}};
  for (const Effort effort : {Effort::fast, Effort::balanced, Effort::best}) {
    for (const bool progressive : {false, true}) {
      for (const int threads : {1, 3}) {
        Encoder encoder({.effort = effort,
                         .progressive = progressive,
                         .threads = threads,
                         .metadata = {.xmp = "<x/>"}});
        const auto encode_both = [&] {
          ASSERT_TRUE(encoder.start(700, 300, PixelFormat::rgb));
          for (int y = 0; y < 300; y += 50)
            ASSERT_TRUE(encoder.write({image.view().row(y), 700, 50}));
          ASSERT_FALSE(encoder.take().empty());
          ASSERT_TRUE(encoder.write_planes(planes));
        };
        EXPECT_EQ(allocations_when_warm(encode_both), 0U)
            << static_cast<int>(effort) << " " << progressive << " " << threads;
      }
    }
  }
}

TEST(Warm, NorDoesAContextOfTheCApi) {
  Image image = picture(64, 64);
  huffjpeg_context* context = huffjpeg_create();
  const auto round_trip = [&] {
    ASSERT_EQ(huffjpeg_start(context, 64, 64, HUFFJPEG_RGB), HUFFJPEG_OK);
    ASSERT_EQ(huffjpeg_write(context, image.pixels.data(), 64, 0), HUFFJPEG_OK);
    std::size_t size = 0;
    const std::uint8_t* jpeg = huffjpeg_output(context, &size);
    ASSERT_EQ(huffjpeg_feed(context, jpeg, size), HUFFJPEG_OK);
    std::array<std::uint8_t, 64 * 64> gray{};
    ASSERT_EQ(huffjpeg_read(context, gray.data(), 64, 64, 0, HUFFJPEG_GRAY, 0), HUFFJPEG_OK);
    ASSERT_EQ(huffjpeg_next_image(context), HUFFJPEG_OK);
  };
  EXPECT_EQ(allocations_when_warm(round_trip), 0U);
  huffjpeg_destroy(context);
}

}  // namespace
}  // namespace huffjpeg::test
