// The signatures and extensions of image formats.
#include "tools/jpegtool/imageio/file_format.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view start;  // '?' matches any byte
  std::string_view name;
  std::optional<FileFormat> format{};
};

constexpr auto kSignatures = std::to_array<Signature>({
    {"\xFF\xD8", "JPEG", FileFormat::jpeg},
    {"\x89PNG", "PNG", FileFormat::png},
    {"GIF8?a", "GIF", FileFormat::gif},
    {"BM??????????????\0\0"sv, "BMP", FileFormat::bmp},
    {"BA????????????BM", "BMP", FileFormat::bmp},  // OS/2's array of bitmaps
    {"RIFF????WEBP", "WebP"},
    {"????ftypavi", "AVIF"},
    {"????ftyphe", "HEIC"},
    {"????ftypmif1", "HEIC"},
    {"????ftypmsf1", "HEIC"},
    {"????ftypcrx ", "camera raw"},
    {"II*\0????CR"sv, "camera raw"},
    {"IIRO", "camera raw"},
    {"IIU\0"sv, "camera raw"},
    {"FUJIFILMCCD-RAW", "camera raw"},
    {"II*\0"sv, "TIFF"},
    {"MM\0*"sv, "TIFF"},
    {"II+\0"sv, "TIFF"},
    {"MM\0+"sv, "TIFF"},
    {"%PDF-", "PDF"},
    {"\xFF\x0A", "JPEG XL"},
    {"????JXL \r\n", "JPEG XL"},
    {"????jP  \r\n", "JPEG 2000"},
    {"8BPS", "Photoshop"},
    {"<svg", "SVG"},
});

bool matches(std::string_view file, std::string_view start) {
  return file.size() >= start.size() &&
         std::equal(start.begin(), start.end(), file.begin(),
                    [](char wanted, char found) { return wanted == '?' || wanted == found; });
}

Signature identify(ByteSpan file) {
  const std::string_view text = text_of(file);
  // An AVIF file may give only HEIF's general brand first, and its own among those that follow.
  if (matches(text, "????ftypm") && text.substr(0, 40).find("avif") != text.npos) {
    return {"", "AVIF"};
  }
  for (const Signature& signature : kSignatures) {
    if (matches(text, signature.start)) return signature;
  }
  if (looks_like_pnm(file)) return {"", "PNM", FileFormat::pnm};
  if (looks_like_tga(file)) return {"", "TGA", FileFormat::tga};
  // The library looks past a little junk for the start of a JPEG.
  const Result<Info> info = probe(file);
  if (info || info.error().code != ErrorCode::not_jpeg) return {"", "JPEG", FileFormat::jpeg};
  return {};
}

}  // namespace

std::optional<FileFormat> recognize(ByteSpan file) { return identify(file).format; }

bool has_signature(ByteSpan file) { return !identify(file).start.empty(); }

std::string_view format_name(ByteSpan file) { return identify(file).name; }

std::string describe_mismatch(ByteSpan file, std::string_view wanted) {
  if (file.empty()) return "the file is empty";
  const std::string name(format_name(file));
  if (name.empty()) return std::string("this is not a ").append(wanted).append(" file");
  return ("this is in " + name + " format, not ").append(wanted);
}

std::optional<FileFormat> format_of_extension(std::string_view extension) {
  using enum FileFormat;
  constexpr auto kExtensions =
      std::to_array<std::pair<std::string_view, FileFormat>>({{"jpg", jpeg},
                                                              {"jpeg", jpeg},
                                                              {"jpe", jpeg},
                                                              {"jfif", jpeg},
                                                              {"png", png},
                                                              {"bmp", bmp},
                                                              {"tga", tga},
                                                              {"gif", gif},
                                                              {"pnm", pnm},
                                                              {"ppm", ppm},
                                                              {"pgm", pgm},
                                                              {"pam", pam}});
  const std::string lower = files::lower_case(extension);
  for (const auto& [name, format] : kExtensions) {
    if (name == lower) return format;
  }
  return std::nullopt;
}

std::optional<FileFormat> format_of_path(std::string_view path) {
  return format_of_extension(extension_of(path));
}

std::string extension_of(std::string_view path) {
  return files::lower_case(std::filesystem::path(path).extension().string()).erase(0, 1);
}

}  // namespace huffjpeg::imageio
