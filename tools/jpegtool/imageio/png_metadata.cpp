// Reads and writes the metadata chunks of PNG.
#include "tools/jpegtool/imageio/png_metadata.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>
#include <string>
#include <utility>

#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/comments.h"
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

// Chunks that only help to store or show a PNG, or stamp it, so that nothing is lost with them.
constexpr std::array kNeedlessChunks = {"bKGD"sv, "hIST"sv, "sBIT"sv, "sPLT"sv, "tIME"sv, "acTL"sv,
                                        "fcTL"sv, "fdAT"sv, "mDCV"sv, "cLLI"sv, "mDCv"sv, "cLLi"sv,
                                        "oFFs"sv, "caNv"sv, "vpAg"sv, "orNT"sv, "iDOT"sv};

// Whether the text is a tool's stamp, or ImageMagick's echo of what another chunk or format holds.
bool is_stamp(std::string_view keyword) {
  constexpr std::array kPrefixes = {"date:"sv, "exif:"sv, "icc:"sv,  "png:"sv,   "jpeg:"sv,
                                    "tiff:"sv, "dng:"sv,  "mime:"sv, "Thumb::"sv};
  return keyword == "Software" || keyword == "software" || keyword == "signature" ||
         std::ranges::any_of(kPrefixes, [&](auto prefix) { return keyword.starts_with(prefix); });
}

bool is_text(const Chunk& chunk) {
  return chunk.type == "tEXt" || chunk.type == "zTXt" || chunk.type == "iTXt";
}

std::string_view keyword_of(const Chunk& chunk) {
  constexpr std::size_t kMaxLength = 79;
  const std::string_view text = text_of(chunk.data).substr(0, kMaxLength);
  return text.substr(0, text.find('\0'));
}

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
  if (!is_text(chunk)) return {};
  std::string_view keyword = keyword_of(chunk);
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

}  // namespace

void warn_of_loss(Picture& picture, std::string_view type, std::string_view fault) {
  std::string name = files::printable(type) + " chunk";
  if (type == "iCCP") name = kIcc;
  if (type == "eXIf") name = kExif;
  if (type == "tRNS") name = "transparency (tRNS chunk)";
  if (type == "caBX") name = "C2PA signature (Content Credentials)";
  picture.drop("the " + name, fault);
}

void MetadataReader::read(const Chunk& chunk) {
  const std::string_view kind = kind_of(chunk);
  if (!kind.empty()) {
    if (seen_.contains(kind)) return;
    try {
      store(kind, unwrap(chunk));
      seen_.insert(kind);
    } catch (const FormatError&) {
      picture_.drop("the " + std::string(kind), "is broken");
    }
  } else if (is_text(chunk)) {
    read_text(chunk);
  } else if (std::ranges::count(kNeedlessChunks, chunk.type) == 0) {
    warn_of_loss(picture_, chunk.type, "cannot be carried over");
  }
}

void MetadataReader::read_text(const Chunk& chunk) {
  const std::string keyword = files::latin1_to_utf8(keyword_of(chunk));
  if (is_stamp(keyword)) return;
  if (keyword.starts_with(kRawProfile)) {
    const std::string type = keyword.substr(kRawProfile.size());
    std::string name = files::printable(type);
    if (type == "iptc") name = "IPTC";
    if (type == "8bim") name = "Photoshop (8BIM and IPTC)";
    picture_.drop("the " + name + " metadata");
    return;
  }
  try {
    const bool bare = keyword == "Comment" || keyword == "comment";
    const auto encoding = chunk.type == "iTXt" ? TextEncoding::utf8 : TextEncoding::latin1;
    add_comment(picture_, bare ? "" : keyword, text_of(unwrap(chunk)), encoding);
  } catch (const FormatError&) {
    picture_.drop("the text '" + files::printable(keyword) + "'", "is broken or too large");
  }
}

Buffer MetadataReader::inflate(ByteSpan stream) {
  const std::size_t limit = std::min(kMaxInflatedSize, left_to_inflate_);
  std::optional<Buffer> data = zlib_decompress(stream, limit);
  // A stream that fails may have filled all the room that it had.
  left_to_inflate_ -= data ? data->size() : std::min(limit, stream.size() * kMaxDeflateRatio);
  if (!data) throw FormatError("cannot inflate");
  return *std::move(data);
}

// The data, without the keyword, compression and encoding that its type of chunk adds.
Buffer MetadataReader::unwrap(const Chunk& chunk) {
  if (chunk.type == "eXIf" || chunk.type == "pHYs") return Buffer(chunk.data);
  ByteReader reader(chunk.data, "chunk");
  const std::string_view keyword = take_string(reader);
  const bool compressed = chunk.type == "iTXt" ? reader.byte() != 0 : chunk.type != "tEXt";
  if (chunk.type != "tEXt") reader.take(1);  // the compression method
  if (chunk.type == "iTXt") {
    take_string(reader);  // the language
    take_string(reader);  // the keyword in that language
  }
  Buffer data = compressed ? inflate(reader.rest()) : Buffer(reader.rest());
  const bool raw_profile = chunk.type != "iCCP" && keyword.starts_with(kRawProfile);
  return raw_profile ? from_raw_profile(text_of(data)) : std::move(data);
}

void MetadataReader::store(std::string_view kind, ByteSpan data) {
  Metadata& metadata = picture_.metadata;
  if (kind == kIcc) metadata.icc.assign(data.begin(), data.end());
  if (kind == kXmp) metadata.xmp = text_of(data);
  if (kind == kDensity) metadata.density = parse_density(data);
  if (kind == kExif && !store_exif(data, metadata)) throw FormatError("no TIFF header");
}

AncillaryChunks metadata_chunks(const Metadata& metadata) {
  AncillaryChunks chunks{.exif = metadata.exif};
  if (!metadata.icc.empty()) {
    append(chunks.iccp, bytes_of("ICC profile\0\0"sv));
    append(chunks.iccp, zlib_compress(metadata.icc, 6));
  }
  if (!metadata.xmp.empty()) chunks.texts.push_back({std::string(kXmpKeyword), metadata.xmp});
  for (std::string comment : metadata.comments) {
    std::erase(comment, '\0');  // which often ends a JPEG's comment, and which PNG forbids
    if (comment.empty()) continue;
    // A JPEG's comment declares no encoding, and is always taken as UTF-8.
    const std::string text = files::escape_invalid_utf8(comment);
    const bool ascii = std::ranges::none_of(text, [](char byte) { return (byte & 0x80) != 0; });
    chunks.texts.push_back({"Comment", text, !ascii});
  }
  if (const auto& density = metadata.density) {
    const bool has_unit = density->unit != Density::Unit::none;
    const auto scaled = [&](std::uint32_t count) {
      return has_unit ? per_metre(static_cast<int>(count), density->unit) : count;
    };
    if (has_unit || density->x != density->y)
      chunks.density = {scaled(density->x), scaled(density->y), has_unit};
  }
  return chunks;
}

}  // namespace huffjpeg::imageio::png
