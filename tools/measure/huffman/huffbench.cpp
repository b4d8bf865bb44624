// huffbench [FILE]: races the block coder against zlib's Huffman-only mode, from memory, on one
// thread. Neither side computes a checksum. The default input is Debian's licence texts.
#include <zlib.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <limits>
#include <set>
#include <vector>

#include "huffjpeg/huffman/block.h"
#include "tools/jpegtool/files/file_io.h"

namespace {

namespace huffman = huffjpeg::huffman;
namespace files = huffjpeg::files;
using Bytes = std::vector<std::uint8_t>;

constexpr const char* kLicences = "/usr/share/common-licenses";
constexpr std::uint64_t kMaxInput = std::uint64_t{1} << 30;  // zlib counts in 32 bits
constexpr double kSeconds = 2;
constexpr int kMinRounds = 3;

void require(bool condition, const char* otherwise) {
  if (!condition) throw std::runtime_error(otherwise);
}

// The file, or the files of the folder one after another.
Bytes read_input(const std::filesystem::path& path) {
  std::set<std::filesystem::path> files = {path};
  if (std::filesystem::is_directory(path)) {
    files.clear();
    for (const auto& entry : std::filesystem::directory_iterator(path)) {
      if (entry.is_regular_file() && !entry.is_symlink()) files.insert(entry.path());
    }
  }
  Bytes data;
  for (const std::filesystem::path& file : files) {
    const files::Buffer contents = files::read_file(file, kMaxInput - data.size());
    data.insert(data.end(), contents.begin(), contents.end());
  }
  return data;
}

class BlockCoder {
 public:
  explicit BlockCoder(std::size_t size)
      : sizes_((size + huffman::kMaxBlockSize - 1) / huffman::kMaxBlockSize),
        packed_(huffman::pack_bound(size) + sizes_.size()) {}

  std::size_t pack(const Bytes& data) {
    std::span<std::uint8_t> room = packed_;
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      sizes_[i] = huffman::pack_block(block(std::span(data), i), room);
      room = room.subspan(sizes_[i]);
    }
    return packed_.size() - room.size();
  }

  void unpack(Bytes& out) const {
    std::span<const std::uint8_t> rest = packed_;
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      const char* fault = huffman::unpack_block(rest.first(sizes_[i]), block(std::span(out), i));
      require(fault == nullptr, fault);
      rest = rest.subspan(sizes_[i]);
    }
  }

 private:
  template <class Byte>
  static std::span<Byte> block(std::span<Byte> data, std::size_t index) {
    data = data.subspan(index * huffman::kMaxBlockSize);
    return data.first(std::min(data.size(), huffman::kMaxBlockSize));
  }

  std::vector<std::size_t> sizes_;
  Bytes packed_;
};

// Raw deflate at zlib's default memory level. Its state is allocated once, outside the race.
class Zlib {
 public:
  explicit Zlib(std::size_t size) {
    require(deflateInit2(&deflater_, Z_DEFAULT_COMPRESSION, Z_DEFLATED, -MAX_WBITS, 8,
                         Z_HUFFMAN_ONLY) == Z_OK &&
                inflateInit2(&inflater_, -MAX_WBITS) == Z_OK,
            "zlib did not start");
    packed_.resize(deflateBound(&deflater_, size));
  }
  ~Zlib() {
    deflateEnd(&deflater_);
    inflateEnd(&inflater_);
  }
  Zlib(const Zlib&) = delete;
  Zlib& operator=(const Zlib&) = delete;

  std::size_t pack(const Bytes& data) {
    deflateReset(&deflater_);
    aim(deflater_, data, packed_);
    require(deflate(&deflater_, Z_FINISH) == Z_STREAM_END, "zlib did not pack");
    return deflater_.total_out;
  }

  void unpack(Bytes& out) {
    inflateReset(&inflater_);
    aim(inflater_, packed_, out);
    require(inflate(&inflater_, Z_FINISH) == Z_STREAM_END, "zlib did not unpack");
  }

 private:
  static void aim(z_stream& stream, const Bytes& in, Bytes& out) {
    stream.next_in = in.data();
    stream.avail_in = static_cast<uInt>(in.size());
    stream.next_out = out.data();
    stream.avail_out = static_cast<uInt>(out.size());
  }

  z_stream deflater_{};
  z_stream inflater_{};
  Bytes packed_;
};

// A coder's size, and its best times in seconds.
struct Score {
  std::size_t size = 0;
  double pack = std::numeric_limits<double>::infinity();
  double unpack = std::numeric_limits<double>::infinity();
};

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

template <class Coder>
void run_round(Coder& coder, const Bytes& data, Score& score) {
  Bytes out(data.size());
  const double start = now();
  score.size = coder.pack(data);
  const double packed = now();
  coder.unpack(out);
  score.unpack = std::min(score.unpack, now() - packed);
  score.pack = std::min(score.pack, packed - start);
  require(out == data, "a coder did not give the data back");
}

void race(const std::string& path) {
  const Bytes data = read_input(path);
  if (data.empty()) throw files::FileError(path, "there is nothing to pack");
  BlockCoder block_coder(data.size());
  Zlib zlib(data.size());
  Score ours;
  Score theirs;
  int rounds = 0;
  for (const double end = now() + kSeconds; rounds < kMinRounds || now() < end; ++rounds) {
    run_round(block_coder, data, ours);
    run_round(zlib, data, theirs);
  }

  const double megabytes = static_cast<double>(data.size()) / 1e6;
  std::printf("%s: %zu bytes, best of %d rounds, zlib %s\n", files::display_name(path).c_str(),
              data.size(), rounds, zlibVersion());
  std::printf("%-18s %12s %12s %12s\n", "", "bytes", "pack MB/s", "unpack MB/s");
  for (const auto& [name, score] :
       {std::pair{"block coder", ours}, {"zlib Huffman-only", theirs}}) {
    std::printf("%-18s %12zu %12.0f %12.0f\n", name, score.size, megabytes / score.pack,
                megabytes / score.unpack);
  }
  std::printf("%-18s %11.4fx %11.1fx %11.1fx\n", "ratio",
              static_cast<double>(ours.size) / static_cast<double>(theirs.size),
              theirs.pack / ours.pack, theirs.unpack / ours.unpack);
}

}  // namespace

int main(int argc, char** argv) {
  const std::string path = argc > 1 ? argv[1] : kLicences;
  const bool help = path == "--help" || path == "-h";
  if (help || argc > 2) {
    std::fprintf(help ? stdout : stderr, "Usage: huffbench [FILE or FOLDER]  (default: %s)\n",
                 kLicences);
    return help ? 0 : 2;
  }
  try {
    race(path);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "huffbench: %s\n", error.what());
    return 1;
  }
}
