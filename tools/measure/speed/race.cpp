// The three take turns on the same input, so that a busy spell slows all of them, and each keeps
// its best time. Set-up is timed for all or for none. Output memory is ready beforehand wherever
// the API allows it: for both decoders, and for the peers' encoders.
#include "tools/measure/speed/race.h"

#include <dlfcn.h>
#include <stb_image.h>
#include <stb_image_write.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <functional>
#include <limits>
#include <numeric>
#include <string_view>

#include "codec/libjpeg/abi.h"
#include "codec/testing/deep_files.h"
#include "codec/testing/pieces.h"
#include "huffjpeg/encoder.h"
#include "tools/check/support/pixels.h"
#include "tools/jpegtool/files/scratch_folder.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/measure/speed/row_client.h"

namespace huffjpeg::bench {
namespace {

using imageio::value_or_throw;
using Clock = std::chrono::steady_clock;

// Does the work on the input with this index.
using Runner = std::function<void(std::size_t index)>;

struct Runners {
  Runner ours;
  Runner turbo;
  Runner stb;
};

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

void require(bool holds, const char* complaint) {
  if (!holds) throw std::runtime_error(complaint);
}

// Each runs through all the inputs before the next starts: none then finds an input in the cache
// because another has just read it.
void time_runners(const Runners& runners, std::size_t inputs, const Work& work, double seconds,
                  Score& score) {
  const std::array order{&runners.ours, &runners.turbo, &runners.stb};
  std::array<std::vector<double>, order.size()> best;
  best.fill(std::vector<double>(inputs, std::numeric_limits<double>::infinity()));
  const Clock::time_point race_start = Clock::now();
  for (int pass = 0; pass < 2 || seconds_since(race_start) < seconds; ++pass) {
    // stb is several times slower, and would leave the other two few passes.
    const bool stb_runs = work.with_stb && pass % 4 == 0;
    for (std::size_t runner = 0; runner < (stb_runs ? 3 : 2); ++runner) {
      for (std::size_t i = 0; i < inputs; ++i) {
        const Clock::time_point start = Clock::now();
        (*order.at(runner))(i);
        best.at(runner)[i] = std::min(best.at(runner)[i], seconds_since(start));
      }
    }
  }
  const auto total = [](const std::vector<double>& times) {
    return std::accumulate(times.begin(), times.end(), 0.0);
  };
  score.our_seconds = total(best[0]);
  score.turbo_seconds = total(best[1]);
  if (work.with_stb) score.stb_seconds = total(best[2]);
}

void decode_with_stb(const Jpeg& jpeg) {
  int width = 0, height = 0, channels = 0;
  stbi_uc* pixels = stbi_load_from_memory(jpeg.data(), static_cast<int>(jpeg.size()), &width,
                                          &height, &channels, 0);
  require(pixels != nullptr, "stb_image cannot read one of the files");
  stbi_image_free(pixels);
}

// stb has no choice of subsampling: it is 4:2:0 up to quality 90, and 4:4:4 above.
void encode_with_stb(const Image& image, int quality, Jpeg& jpeg) {
  const auto append = [](void* context, void* data, int size) {
    Jpeg& bytes = *static_cast<Jpeg*>(context);
    const auto* first = static_cast<const std::uint8_t*>(data);
    if (size == 1) return bytes.push_back(*first);  // as all coded data arrives
    bytes.insert(bytes.end(), first, first + size);
  };
  jpeg.clear();
  stbi_write_jpg_to_func(append, &jpeg, image.width, image.height, 3, image.pixels.data(), quality);
}

// PSNR beyond 50 dB is rounding, which says nothing about an encoder.
double fidelity(const Image& source, std::span<const std::uint8_t> jpeg) {
  const turbo::Decoded decoded = value_or_throw(turbo::decode(jpeg, {.format = source.format}));
  require(decoded.warnings == 0, "libjpeg-turbo warns about an encoded file");
  return std::min(support::difference(source.view(), decoded.image.view()).psnr, 50.0);
}

// Ours, and libjpeg-turbo's.
void* libjpeg(bool ours) {
  static const std::array kLibraries{dlopen(HUFFJPEG_REFERENCE, RTLD_NOW),
                                     dlopen(HUFFJPEG_DROP_IN, RTLD_NOW)};
  require(kLibraries[ours ? 1 : 0] != nullptr, "a libjpeg cannot be loaded");
  return kLibraries[ours ? 1 : 0];
}

std::span<const std::uint8_t> encode_by_rows(bool ours, const Image& image, const Work& work,
                                             Jpeg& buffer) {
  const int space = image.format == PixelFormat::cmyk ? JCS_CMYK
                    : work.is_ycbcr                   ? JCS_YCbCr
                                                      : JCS_RGB;
  buffer.resize(std::max(buffer.size(), 2 * image.pixels.size() + 4096));
  return std::span(buffer).first(write_by_rows(libjpeg(ours), image.pixels.data(), space,
                                               image.width, image.height, work.peer.quality,
                                               buffer.data(), buffer.size()));
}

Image turned_clockwise(const Image& image) {
  const int bytes = bytes_per_pixel(image.format);
  Image turned = support::blank(image.height, image.width, image.format);
  auto out = turned.pixels.begin();
  for (int x = 0; x < image.width; ++x) {
    for (int y = image.height - 1; y >= 0; --y)
      out = std::copy_n(image.view().row(y) + x * bytes, bytes, out);
  }
  return turned;
}

test::Planes planes_of(const Jpeg& jpeg) {
  Decoder decoder;
  return value_or_throw(test::decode_planes(decoder, jpeg, test::pieces_of(jpeg.size())));
}

template <class Read>
void feed_and_read(Decoder& decoder, const Jpeg& jpeg, std::size_t piece, const Read& read) {
  decoder.reset();
  require(test::Feeder{decoder, jpeg, test::pieces_of(piece)}.read_all(read).has_value(),
          "a decode failed");
}

Score race_to_decode_planes(const std::vector<Jpeg>& files, const Work& work, double seconds) {
  Score score;
  std::vector<test::Planes> ours;
  std::vector<test::Planes> theirs;
  for (const Jpeg& file : files) {
    ours.push_back(planes_of(file));
    theirs.push_back(planes_of(file));
    score.megapixels += 1e-6 * ours.back().views[0].width * ours.back().views[0].height;
    // Both start as our own decode. A spoiled sample shows if one runner then writes nothing.
    for (const auto* planes : {&ours.back(), &theirs.back()}) *planes->writable[0].data ^= 1;
  }
  const Runners runners{
      [&](std::size_t i) {
        Decoder decoder(work.decoding);
        feed_and_read(decoder, files[i], files[i].size(),
                      [&] { return decoder.read_planes(ours[i].writable); });
      },
      [&](std::size_t i) {
        value_or_throw(turbo::Decoder().read_planes(files[i], theirs[i].writable));
      },
      {}};
  time_runners(runners, files.size(), work, seconds, score);
  for (std::size_t i = 0; i < files.size(); ++i)
    require(ours[i].samples() == theirs[i].samples(), "our planes are not libjpeg-turbo's");
  return score;
}

// The paths reach the shell as variables, so they stay text.
Score race_in_fresh_programs(const std::vector<Jpeg>& icons, double seconds) {
  const files::ScratchFolder folder;
  std::string padded;
  for (const Jpeg& icon : icons) {
    require(icon.size() <= 4096, "an icon is too large");
    padded.append(icon.begin(), icon.end()).append(4096 - icon.size(), '\0');
  }
  folder.write("icons", padded);
  setenv("CLIENT", HUFFJPEG_ICON_CLIENT, 1);
  setenv("FOLDER", folder.path().c_str(), 1);
  const auto time_with = [&](const char* library) {
    setenv("LIBRARY", library, 1);
    require(std::system(R"("$CLIENT" "$LIBRARY" <"$FOLDER/icons" >"$FOLDER/time")") == 0,
            "the icons' program failed");
    return std::stod(folder.read("time"));
  };
  const Clock::time_point start = Clock::now();
  Score score{1e-6 * 32 * 32 * static_cast<double>(icons.size()), time_with(HUFFJPEG_DROP_IN),
              time_with(HUFFJPEG_REFERENCE)};
  while (seconds_since(start) < seconds) {
    score.our_seconds = std::min(score.our_seconds, time_with(HUFFJPEG_DROP_IN));
    score.turbo_seconds = std::min(score.turbo_seconds, time_with(HUFFJPEG_REFERENCE));
  }
  return score;
}

}  // namespace

Score race_to_decode(const std::vector<Jpeg>& files, const Work& work, double seconds) {
  if (work.way == Way::planar) return race_to_decode_planes(files, work, seconds);
  if (work.way == Way::fresh_program) return race_in_fresh_programs(files, seconds);
  DecodeOptions decoding = work.decoding;  // as stored, unless the row says otherwise
  decoding.apply_orientation = decoding.apply_orientation.value_or(false);
  decoding.srgb = !work.profile.empty();
  const int scale = decoding.scale_denominator;
  Score score;
  std::vector<Image> ours;
  for (const Jpeg& file : files) {
    const Info info = value_or_throw(probe(file, {.apply_orientation = false, .srgb = false}));
    score.megapixels += 1e-6 * info.width * info.height;
    const PixelFormat color = info.components.size() == 4 ? PixelFormat::cmyk : PixelFormat::rgb;
    ours.push_back(support::blank((info.width + scale - 1) / scale,
                                  (info.height + scale - 1) / scale,
                                  info.components.size() == 1 ? PixelFormat::gray : color));
  }
  std::vector<Image> theirs = ours;
  const bool turns = decoding.apply_orientation == true;
  if (turns) std::ranges::transform(theirs, ours.begin(), turned_clockwise);
  Decoder our_decoder(decoding);
  turbo::Decoder their_decoder;
  const Runners runners{
      [&](std::size_t i) {
        const MutableImageView view = support::writable(ours[i]);
        if (work.way == Way::one_call) {
          value_or_throw(decode_into(files[i], view, decoding));
        } else if (work.way == Way::drop_in) {
          read_by_rows(libjpeg(true), files[i].data(), files[i].size(), view.data);
        } else if (work.way == Way::reused) {
          feed_and_read(our_decoder, files[i], files[i].size(),
                        [&] { return our_decoder.read(view); });
        } else {
          Decoder decoder(decoding);
          feed_and_read(decoder, files[i], 4096, [&] { return decoder.read(view); });
        }
      },
      [&](std::size_t i) {
        const MutableImageView view = support::writable(theirs[i]);
        if (work.way == Way::drop_in)
          return read_by_rows(libjpeg(false), files[i].data(), files[i].size(), view.data);
        value_or_throw(work.way == Way::reused ? their_decoder.read(files[i], view, scale)
                                               : turbo::Decoder().read(files[i], view, scale));
      },
      [&](std::size_t i) { decode_with_stb(files[i]); }};
  time_runners(runners, files.size(), work, seconds, score);

  for (std::size_t i = 0; i < files.size(); ++i) {
    if (turns) theirs[i] = turned_clockwise(theirs[i]);
    if (decoding.srgb)
      theirs[i] = value_or_throw(resize(theirs[i].view(), {.profile = work.profile})).image;
    require(ours[i].pixels == theirs[i].pixels, "our pixels are not libjpeg-turbo's");
  }
  return score;
}

void tag_as_turned(Jpeg& jpeg) {
  // APP1, a TIFF header, and a directory whose one entry is orientation 6.
  using namespace std::string_view_literals;
  constexpr auto kSegment =
      "\xFF\xE1\0\x22"
      "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0"sv;
  jpeg.insert(jpeg.begin() + 2, kSegment.begin(), kSegment.end());
}

void add_profile(Jpeg& jpeg, std::span<const std::uint8_t> profile) {
  using namespace std::string_literals;
  std::string start = "\xFF\xE2..ICC_PROFILE\0\x01\x01"s;
  const std::size_t length = start.size() - 2 + profile.size();
  start[2] = static_cast<char>(length >> 8);
  start[3] = static_cast<char>(length);
  jpeg.insert(jpeg.insert(jpeg.begin() + 2, profile.begin(), profile.end()), start.begin(),
              start.end());
}

Jpeg jpeg_of(const Image& image, const turbo::EncodeSettings& settings, Depth depth) {
  if (depth == Depth::lossless_12_bits) return test::lossless_jpeg(test::deepened(image, 12));
  const Jpeg jpeg = value_or_throw(turbo::encode(image.view(), settings));
  return depth == Depth::twelve_bits ? test::as_12_bit(jpeg) : jpeg;
}

Score race_to_decode_deep(const std::vector<Image>& images, const Work& work, double seconds) {
  Score score;
  std::vector<Jpeg> deep;
  std::vector<Jpeg> shallow;
  std::vector<Image> ours;
  std::vector<Image> theirs = images;
  for (const Image& image : images) {
    deep.push_back(jpeg_of(image, work.peer, work.depth));
    shallow.push_back(jpeg_of(image, work.peer, Depth::eight_bits));
    ours.push_back(support::blank(image.width, image.height, PixelFormat::rgb16));
    score.megapixels += 1e-6 * image.width * image.height;
  }
  const Runners runners{
      [&](std::size_t i) {
        value_or_throw(decode_into(deep[i], support::writable(ours[i]), work.decoding));
      },
      [&](std::size_t i) {
        value_or_throw(turbo::Decoder().read(shallow[i], support::writable(theirs[i])));
      },
      {}};
  time_runners(runners, images.size(), work, seconds, score);

  for (std::size_t i = 0; i < images.size(); ++i) {
    const bool is_lossless = work.depth == Depth::lossless_12_bits;
    const auto* samples = reinterpret_cast<const std::uint16_t*>(ours[i].pixels.data());
    const auto is_near = [&](int expected) {
      return std::abs(*samples++ / 16 - expected) <= (is_lossless ? 0 : 4);
    };
    const auto& expected = (is_lossless ? images[i] : theirs[i]).pixels;
    require(std::all_of(expected.begin(), expected.end(), is_near),
            "our deep pixels are not the picture's");
  }
  return score;
}

Score race_to_encode(const std::vector<Image>& images, const Work& work, double seconds) {
  // Like a server, each keeps only its latest file.
  Jpeg turbo_buffer;
  Jpeg stb_buffer;
  std::vector<test::Planes> planes;
  for (const Image& image : images) {
    if (work.way != Way::planar) break;
    planes.push_back(planes_of(value_or_throw(
        turbo::encode(image.view(), {.quality = 100, .sampling = work.peer.sampling}))));
  }
  Encoder encoder;
  Jpeg our_buffer;
  const auto encode_ours = [&](std::size_t i) -> std::span<const std::uint8_t> {
    if (work.way == Way::drop_in) return encode_by_rows(true, images[i], work, our_buffer);
    if (work.way != Way::planar) {
      our_buffer = Jpeg();
      return our_buffer = value_or_throw(encode(images[i].view(), work.encoding));
    }
    encoder = Encoder(work.encoding);
    require(encoder.write_planes(planes[i].views).has_value(), "an encode failed");
    return encoder.take();
  };
  const auto encode_theirs = [&](std::size_t i) {
    if (work.way == Way::drop_in) return encode_by_rows(false, images[i], work, turbo_buffer);
    const std::size_t size = value_or_throw(
        work.way == Way::planar ? turbo::encode_planes(planes[i].views, work.peer, turbo_buffer)
                                : turbo::encode_into(images[i].view(), work.peer, turbo_buffer));
    return std::span<const std::uint8_t>(turbo_buffer).first(size);
  };
  const Runners runners{encode_ours, encode_theirs, [&](std::size_t i) {
                          encode_with_stb(images[i], work.peer.quality, stb_buffer);
                        }};
  Score score;
  time_runners(runners, images.size(), work, seconds, score);

  double decibels_lost = 0;
  for (std::size_t i = 0; i < images.size(); ++i) {
    const Image& image = images[i];
    const auto ours = encode_ours(i);
    const auto theirs = encode_theirs(i);
    if (work.encoding.effort == Effort::fast && work.way != Way::planar)
      require(std::ranges::equal(ours, theirs), "our bytes are not libjpeg-turbo's");
    decibels_lost += fidelity(image, theirs) - fidelity(image, ours);
    score.megapixels += 1e-6 * image.width * image.height;
    score.our_bytes += ours.size();
    score.turbo_bytes += theirs.size();
  }
  // The perceptual efforts give up PSNR on purpose, so for them this only catches a broken file.
  const double allowed = work.encoding.effort == Effort::fast ? 0.2 : 6;
  require(decibels_lost <= allowed * static_cast<double>(images.size()),
          "our files are further from the source than libjpeg-turbo's");
  return score;
}

}  // namespace huffjpeg::bench
