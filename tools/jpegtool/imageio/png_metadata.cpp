// Reads and writes the metadata chunks of PNG.
#include "tools/jpegtool/imageio/png_metadata.h"

#include <algorithm>
#include <charconv>
#include <numeric>
#include <string>
#include <utility>

#include "tools/jpegtool/imageio/deflate.h"
#include "tools/jpegtool/imageio/metadata.h"

namespace huffjpeg::imageio::png {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kIcc = "ICC profile";
constexpr std::string_view kExif = "Exif";
constexpr std::string_view kXmp = "XMP";
constexpr std::string_view kDensity = "density";

constexpr std::string_view kXmpKeyword = "XML:com.adobe.xmp";
constexpr std::string_view kRawProfile = "Raw profile type ";
constexpr std::size_t kMaxInflatedSize = std::size_t{16} << 20;

std::string_view take_string(ByteReader& reader) {
  const std::string_view text = text_of(reader.take(text_of(reader.rest()).find('\0')));
  reader.take(1);
  return text;
}

// Which of the kinds above the chunk holds, if any.
std::string_view kind_of(const Chunk& chunk) {
  if (chunk.type == "iCCP") return kIcc;
  if (chunk.type == "eXIf") return kExif;
  if (chunk.type == "pHYs") return kDensity;
  if (chunk.type != "tEXt" && chunk.type != "zTXt" && chunk.type != "iTXt") return {};
  std::string_view keyword = text_of(chunk.data);
  keyword = keyword.substr(0, keyword.find('\0'));
  if (keyword == kXmpKeyword) return kXmp;
  if (!keyword.starts_with(kRawProfile)) return {};
  keyword.remove_prefix(kRawProfile.size());
  if (keyword == "exif" || keyword == "APP1") return kExif;
  if (keyword == "icc" || keyword == "icm") return kIcc;
  return keyword == "xmp" ? kXmp : std::string_view();
}

// ImageMagick and GIMP store metadata as text: a line for its name, one for its size, then lines
// of hexadecimal.
Buffer from_raw_profile(std::string_view text) {
  const std::size_t size_line = text.find('\n', 1);
  const std::size_t digits = size_line == text.npos ? text.npos : text.find('\n', size_line + 1);
  if (digits == text.npos) throw FormatError("no size");
  std::string hex(text.substr(digits));
  std::erase(hex, '\n');
  Buffer data(hex.size() / 2);
  const char* pair = hex.data();
  for (std::uint8_t& byte : data) {
    if (std::from_chars(pair, pair + 2, byte, 16).ptr != pair + 2) throw FormatError("not hex");
    pair += 2;
  }
  return data;
}

// The data, without the keyword, compression and encoding that its type of chunk adds.
Buffer unwrap(const Chunk& chunk) {
  if (chunk.type == "eXIf" || chunk.type == "pHYs") return Buffer(chunk.data);
  ByteReader reader(chunk.data, "chunk");
  const std::string_view keyword = take_string(reader);
  const bool compressed = chunk.type == "iTXt" ? reader.byte() != 0 : chunk.type != "tEXt";
  if (chunk.type != "tEXt") reader.take(1);  // the compression method
  if (chunk.type == "iTXt") {
    take_string(reader);  // the language
    take_string(reader);  // the keyword in that language
  }
  auto data = compressed ? zlib_decompress(reader.rest(), kMaxInflatedSize) : Buffer(reader.rest());
  if (!data) throw FormatError("cannot inflate");
  const bool raw_profile = chunk.type != "iCCP" && keyword.starts_with(kRawProfile);
  return raw_profile ? from_raw_profile(text_of(*data)) : *std::move(data);
}

std::optional<Density> parse_density(ByteSpan data) {
  ByteReader reader(data, "chunk");
  const std::uint32_t x = reader.big_endian(4);
  const std::uint32_t y = reader.big_endian(4);
  if (reader.byte() == 1) return density_from_per_metre(x, y);
  if (x == 0 || y == 0) return std::nullopt;
  const std::uint32_t common = std::gcd(x, y);
  if (std::max(x, y) / common > 65535) return std::nullopt;
  return Density{static_cast<int>(x / common), static_cast<int>(y / common), Density::Unit::none};
}

void append_prefixed(std::vector<std::uint8_t>& chunks, std::string_view type,
                     std::string_view prefix, ByteSpan data) {
  std::vector<std::uint8_t> body(prefix.begin(), prefix.end());
  append(body, data);
  append_chunk(chunks, type, body);
}

}  // namespace

void MetadataReader::read(const Chunk& chunk) {
  const std::string_view kind = kind_of(chunk);
  if (kind.empty() || !seen_.insert(kind).second) return;
  try {
    store(kind, unwrap(chunk));
  } catch (const FormatError&) {
    picture_.warnings.push_back("the " + std::string(kind) + " is broken, and was dropped");
  }
}

void MetadataReader::store(std::string_view kind, ByteSpan data) {
  Metadata& metadata = picture_.metadata;
  if (kind == kIcc) metadata.icc.assign(data.begin(), data.end());
  if (kind == kXmp) metadata.xmp = text_of(data);
  if (kind == kDensity) metadata.density = parse_density(data);
  if (kind == kExif) {
    constexpr std::string_view kJpegPrefix = "Exif\0\0"sv;  // which some writers copy along
    if (text_of(data).starts_with(kJpegPrefix)) data = data.subspan(kJpegPrefix.size());
    if (!text_of(data).starts_with("II") && !text_of(data).starts_with("MM")) {
      throw FormatError("no TIFF header");
    }
    metadata.exif.assign(data.begin(), data.end());
  }
}

std::vector<std::uint8_t> metadata_chunks(const Metadata& metadata) {
  std::vector<std::uint8_t> chunks;
  if (!metadata.icc.empty()) {
    append_prefixed(chunks, "iCCP", "ICC profile\0\0"sv, zlib_compress(metadata.icc, 6));
  }
  if (!metadata.exif.empty()) append_chunk(chunks, "eXIf", metadata.exif);
  if (!metadata.xmp.empty()) {
    // After the keyword's end: not compressed, method 0, no language, no translated keyword.
    append_prefixed(chunks, "iTXt", std::string(kXmpKeyword).append(5, '\0'),
                    bytes_of(metadata.xmp));
  }
  if (const auto& density = metadata.density) {
    const bool has_unit = density->unit != Density::Unit::none;
    std::vector<std::uint8_t> data;
    for (const int count : {density->x, density->y}) {
      append_big_endian32(data, has_unit ? per_metre(count, density->unit) : count);
    }
    data.push_back(has_unit ? 1 : 0);
    if (has_unit || density->x != density->y) append_chunk(chunks, "pHYs", data);
  }
  return chunks;
}

}  // namespace huffjpeg::imageio::png
