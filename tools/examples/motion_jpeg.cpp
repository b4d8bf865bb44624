// Recodes a camera's stream at a lower quality, with no color conversion: motion_jpeg <in >out
#include <huffjpeg/decoder.h>
#include <huffjpeg/encoder.h>

#include <cstdio>

using Status = huffjpeg::Decoder::Status;

struct Recoder {
  huffjpeg::Decoder decoder;
  huffjpeg::Encoder encoder{{.quality = 60, .effort = huffjpeg::Effort::fast}};
  std::array<std::vector<std::uint8_t>, 4> memory;

  // Does what the input allows. True if that finished a frame.
  huffjpeg::Result<bool> step() {
    auto has_header = decoder.read_header();
    if (!has_header || !*has_header) return has_header;
    const std::size_t count = decoder.header().components;
    std::array<huffjpeg::MutableImageView, 4> planes;
    std::array<huffjpeg::ImageView, 4> views;
    for (std::size_t c = 0; c < count; ++c) {
      const auto [width, height] = decoder.header().planes[c];
      memory[c].resize(static_cast<std::size_t>(width) * height);
      views[c] = planes[c] = {memory[c].data(), width, height, 0, huffjpeg::PixelFormat::gray};
    }

    huffjpeg::Result<Status> status = Status::scan;
    while (status && *status == Status::scan) status = decoder.read_planes({planes.data(), count});
    if (!status) return status.error();
    if (*status == Status::need_input) return false;

    if (auto written = encoder.write_planes({views.data(), count}); !written)
      return written.error();
    const auto jpeg = encoder.take();
    std::fwrite(jpeg.data(), 1, jpeg.size(), stdout);
    return true;
  }
};

int main() {
  Recoder recoder;
  recoder.decoder.next_image();  // anything may come before the first frame too
  std::array<std::uint8_t, 4096> piece{};
  while (const std::size_t size = std::fread(piece.data(), 1, piece.size(), stdin)) {
    if (!recoder.decoder.feed({piece.data(), size})) return 1;
    for (auto finished = recoder.step(); !finished || *finished; finished = recoder.step()) {
      if (!finished)
        std::fprintf(stderr, "a frame is lost: %s\n", finished.error().message.c_str());
      recoder.decoder.next_image();
    }
  }
}
