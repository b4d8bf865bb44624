// Loads a wheel's library as Python's ctypes would, on a platform that may have no Python.
//   try_library LIBRARY        checks the pinned hashes, on one thread and on two, and an error
//   try_library LIBRARY JPEG   prints the best times in ms of a decode and of two efforts' encodes,
//                              with a reused context and then with a new one for each call
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string>

#include "codec/testing/pinned.h"
#include "huffjpeg/huffjpeg_c.h"

#ifdef _WIN32
#define NOMINMAX
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace {

using Bytes = std::vector<std::uint8_t>;

void* load_library(const char* path) {
#ifdef _WIN32
  void* library = LoadLibraryA(path);
  if (library == nullptr) throw std::runtime_error(std::string("cannot load ") + path);
#else
  void* library = dlopen(path, RTLD_NOW);
  if (library == nullptr) throw std::runtime_error(dlerror());  // NOLINT(concurrency-mt-unsafe)
#endif
  return library;
}

void* find_function(void* library, const char* name) {
#ifdef _WIN32
  void* function = reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), name));
#else
  void* function = dlsym(library, name);
#endif
  if (function == nullptr) throw std::runtime_error(std::string(name) + " is not exported");
  return function;
}

#define LOADED(name) reinterpret_cast<decltype(&(name))>(find_function(library_, #name))

class Context {
 public:
  explicit Context(void* library) : library_(library), context_(LOADED(huffjpeg_create)()) {}
  ~Context() { destroy_(context_); }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  void set(int option, std::int64_t value) { check(LOADED(huffjpeg_set)(context_, option, value)); }

  void decode(const Bytes& jpeg) {
    check(LOADED(huffjpeg_decode)(context_, jpeg.data(), jpeg.size(), HUFFJPEG_RGB));
  }

  // These two make the calls that the Python package makes.
  void decode_into(const Bytes& jpeg, huffjpeg::Image& image) {
    check(LOADED(huffjpeg_borrow)(context_, jpeg.data(), jpeg.size()));
    check(LOADED(huffjpeg_read_header)(context_));
    check(LOADED(huffjpeg_read)(context_, image.pixels.data(), image.width, image.height, 0,
                                HUFFJPEG_RGB, 0));
  }

  void encode(const huffjpeg::Image& image) {
    check(LOADED(huffjpeg_start)(context_, image.width, image.height, HUFFJPEG_RGB));
    check(LOADED(huffjpeg_write)(context_, image.pixels.data(), image.height, 0));
  }

  int get(int fact) { return static_cast<int>(LOADED(huffjpeg_get)(context_, fact)); }

  Bytes output() {
    std::size_t size = 0;
    const std::uint8_t* bytes = LOADED(huffjpeg_output)(context_, &size);
    return {bytes, bytes + size};
  }

  int status_of_probe(const Bytes& file) {
    return LOADED(huffjpeg_probe)(context_, file.data(), file.size());
  }

 private:
  void check(int status) {
    if (status != HUFFJPEG_OK) throw std::runtime_error(LOADED(huffjpeg_message)(context_));
  }

  void* library_;
  decltype(&huffjpeg_destroy) destroy_ = LOADED(huffjpeg_destroy);
  huffjpeg_context* context_;
};

int subsampling_in_c(huffjpeg::Subsampling subsampling) {
  if (subsampling == huffjpeg::Subsampling::s444) return HUFFJPEG_SUBSAMPLING_444;
  if (subsampling == huffjpeg::Subsampling::s422) return HUFFJPEG_SUBSAMPLING_422;
  if (subsampling == huffjpeg::Subsampling::s420) return HUFFJPEG_SUBSAMPLING_420;
  return HUFFJPEG_SUBSAMPLING_AUTOMATIC;
}

void check_hashes(void* library, int threads) {
  for (const auto& [name, options, expected] : huffjpeg::test::pinned_encodings()) {
    Context context(library);
    context.set(HUFFJPEG_THREADS, threads);
    context.set(HUFFJPEG_QUALITY, options.quality);
    context.set(HUFFJPEG_EFFORT, static_cast<int>(options.effort));
    context.set(HUFFJPEG_SUBSAMPLING, subsampling_in_c(options.subsampling));
    context.set(HUFFJPEG_PROGRESSIVE, options.progressive ? 1 : 0);
    context.set(HUFFJPEG_TARGET_SIZE, static_cast<std::int64_t>(options.target_size));
    context.encode(huffjpeg::test::pinned_picture());
    const Bytes jpeg = context.output();
    const huffjpeg::test::Hashes hashes = huffjpeg::test::hashes_of(jpeg, [&](int scale) {
      context.set(HUFFJPEG_SCALE_DENOMINATOR, scale);
      context.decode(jpeg);
      return context.output();
    });
    if (hashes.bytes != expected.bytes || hashes.pixels != expected.pixels)
      throw std::runtime_error(std::string("the hashes differ for: ") + name);
  }
}

template <class Work>
void print_best_time(const Work& work) {
  using Clock = std::chrono::steady_clock;
  auto best = Clock::duration::max();
  for (int run = 0; run < 15; ++run) {
    const auto start = Clock::now();
    work();
    best = std::min(best, Clock::now() - start);
  }
  std::printf("%f ", std::chrono::duration<double, std::milli>(best).count());
}

void print_times(void* library, const char* path) {
  std::ifstream file(path, std::ios::binary);
  const Bytes jpeg(std::istreambuf_iterator<char>(file), {});
  Context context(library);
  context.decode(jpeg);
  huffjpeg::Image image{context.get(HUFFJPEG_WIDTH), context.get(HUFFJPEG_HEIGHT)};
  image.pixels = context.output();
  for (const bool is_reused : {true, false}) {
    const auto time_call = [&](const auto& call) {
      print_best_time([&] {
        if (is_reused) return call(context);
        Context fresh(library);
        call(fresh);
      });
    };
    time_call([&](Context& own) { own.decode_into(jpeg, image); });
    for (const int effort : {HUFFJPEG_EFFORT_FAST, HUFFJPEG_EFFORT_BALANCED}) {
      time_call([&](Context& own) {
        own.set(HUFFJPEG_EFFORT, effort);
        own.encode(image);
      });
    }
  }
}

}  // namespace

int main(int count, char** words) try {
  if (count != 2 && count != 3) throw std::runtime_error("usage: try_library LIBRARY [JPEG]");
  void* const library = load_library(words[1]);
  if (count == 3) {
    print_times(library, words[2]);
    return 0;
  }
  check_hashes(library, 1);
  check_hashes(library, 2);
  // An error is an exception inside the library, which must catch it with its own C++ runtime.
  if (Context(library).status_of_probe(Bytes(100, 'x')) != HUFFJPEG_NOT_JPEG)
    throw std::runtime_error("text was not refused as a JPEG");
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "try_library: %s\n", error.what());
  return 1;
}
