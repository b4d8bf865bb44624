// The child of a fork() has the objects of its parent, and none of their threads.
#include <sys/wait.h>
#include <unistd.h>

#include <memory>

#include "codec/testing/pictures.h"
#include "huffjpeg/encoder.h"

namespace huffjpeg::test {
namespace {

TEST(Fork, TheChildCanUseAndDestroyObjectsThatHaveThreads) {
  const Image image = picture(640, 480);
  const Bytes jpeg = turbo_jpeg(image);
  const Image pixels = turbo_pixels(jpeg);
  auto decoder = std::make_unique<Decoder>();
  auto encoder =
      std::make_unique<Encoder>(EncodeOptions{.quality = 90, .effort = Effort::fast, .threads = 3});
  const auto work = [&] {
    return must(decode_in_pieces(*decoder, jpeg, {.threads = 3}, pieces_of(jpeg.size())))
                   .image.pixels == pixels.pixels &&
           encoder->start(640, 480, PixelFormat::rgb) && encoder->write(image.view()) &&
           std::ranges::equal(encoder->take(), jpeg);
  };
  ASSERT_TRUE(work());
  for (const bool uses_them : {false, true}) {
    const pid_t child = fork();
    ASSERT_GE(child, 0);
    if (child == 0) {
      alarm(60);  // ends a child that hangs
      const bool is_right = !uses_them || work();
      decoder.reset();
      encoder.reset();
      _exit(is_right ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    EXPECT_EQ(status, 0);
  }
  EXPECT_TRUE(work());
}

}  // namespace
}  // namespace huffjpeg::test
