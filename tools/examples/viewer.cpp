// Paints a JPEG while it downloads: curl -s URL | viewer >picture.ppm
#include <huffjpeg/decoder.h>

#include <cstdio>

using Status = huffjpeg::Decoder::Status;

static int fail(const huffjpeg::Error& error) {
  std::fprintf(stderr, "%s\n", error.message.c_str());
  return 1;
}

static huffjpeg::Result<void> download_more(huffjpeg::Decoder& decoder) {
  std::array<std::uint8_t, 512> piece{};
  const std::size_t size = std::fread(piece.data(), 1, piece.size(), stdin);
  if (size > 0) return decoder.feed({piece.data(), size});
  decoder.end_input();
  return {};
}

int main() {
  huffjpeg::Decoder decoder({.apply_orientation = true});
  for (;;) {
    const auto has_header = decoder.read_header();
    if (!has_header) return fail(has_header.error());
    if (*has_header) break;
    if (auto fed = download_more(decoder); !fed) return fail(fed.error());
  }

  const int width = decoder.header().width;
  const int height = decoder.header().height;
  std::vector<std::uint8_t> pixels(std::size_t{3} * width * height);
  const huffjpeg::MutableImageView window{pixels.data(), width, height};
  for (;;) {
    const int painted = decoder.rows_done();
    const auto status = decoder.read(window);
    if (!status) return fail(status.error());
    if (decoder.rows_done() > painted)
      std::fprintf(stderr, "paint to row %d\n", decoder.rows_done());
    if (*status == Status::done) break;
    if (*status == Status::scan && decoder.preview(window))
      std::fprintf(stderr, "paint a preview\n");
    if (*status != Status::need_input) continue;
    if (auto fed = download_more(decoder); !fed) return fail(fed.error());
  }

  for (const auto& warning : decoder.warnings())
    std::fprintf(stderr, "%s\n", warning.message.c_str());
  std::printf("P6 %d %d 255\n", width, height);
  std::fwrite(pixels.data(), 1, pixels.size(), stdout);
}
