// Measures the rise in resident memory, which sees heap, stacks and mappings alike. Linux only.
#include "tools/measure/speed/memory.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <fstream>
#include <functional>
#include <iomanip>
#include <sstream>

#include "tools/check/support/pixels.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/measure/speed/race.h"

namespace huffjpeg::bench {
namespace {

double peak_bytes() {
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:" && status >> kibibytes) return kibibytes * 1024;
  }
  throw std::runtime_error("measuring memory needs Linux's /proc");
}

void reset_peak() {
#ifdef __linux__
  prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);  // or the heap would grow by chance in steps of 2 MB
#endif
#ifdef __GLIBC__
  malloc_trim(0);  // or freed memory would be used again unseen
#endif
  if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush)) {
    throw std::runtime_error("measuring memory needs Linux's /proc");
  }
}

// `work` returns the size of the output that it allocated.
double working_megabytes(const std::function<std::size_t()>& work) {
  reset_peak();
  const double before = peak_bytes();
  const auto output = static_cast<double>(work());
  return std::max(0.0, peak_bytes() - before - output) / 1e6;
}

}  // namespace

std::string memory_table(const Image& image) {
  const Jpeg jpeg = imageio::value_or_throw(turbo::encode(image.view()));
  Image decoded = support::blank(image.width, image.height);
  std::ostringstream table;
  table << std::fixed << std::setprecision(1) << "| Working memory at " << image.width << "x"
        << image.height << ", MB a thread | One thread | Two threads |\n|---|--:|--:|\n";
  const auto add_row = [&](const std::string& name,
                           const std::function<std::size_t(int threads)>& work) {
    table << "| " << name << " |";
    for (const int threads : {1, 2}) {
      table << " " << working_megabytes([&] { return work(threads); }) / threads << " |";
    }
    table << "\n";
  };
  add_row("decode", [&](int threads) {
    imageio::value_or_throw(decode_into(jpeg, support::writable(decoded), {.threads = threads}));
    return std::size_t{0};
  });
  for (const int side : {5000, 1600}) {
    add_row("decode to fit " + std::to_string(side), [&](int threads) {
      return imageio::value_or_throw(decode(jpeg, {.threads = threads, .fit = {side, side}}))
          .image.pixels.size();
    });
  }
  for (const Effort effort : {Effort::fast, Effort::balanced}) {
    add_row(effort == Effort::fast ? "encode, fast" : "encode, balanced", [&](int threads) {
      return imageio::value_or_throw(
                 encode(image.view(), {.quality = 90, .effort = effort, .threads = threads}))
          .size();
    });
  }
  return table.str();
}

std::string memory_table_of_kinds(std::span<const Image> images) {
  std::ostringstream table;
  table << std::fixed << std::setprecision(1)
        << "| Working memory to decode, MB | Arithmetic | 12-bit | Lossless |\n|---|--:|--:|--:|\n";
  for (const Image& image : images) {
    Image decoded = support::blank(image.width, image.height);
    table << "| " << image.width << "x" << image.height << " |";
    for (const Depth depth : {Depth::eight_bits, Depth::twelve_bits, Depth::lossless_12_bits}) {
      const Jpeg jpeg = jpeg_of(image, {.arithmetic = depth == Depth::eight_bits}, depth);
      const auto work = [&] {
        imageio::value_or_throw(decode_into(jpeg, support::writable(decoded)));
        return std::size_t{0};
      };
      table << " " << working_megabytes(work) << " |";
    }
    table << "\n";
  }
  return table.str();
}

}  // namespace huffjpeg::bench
