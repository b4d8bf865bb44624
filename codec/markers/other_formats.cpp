#include "codec/markers/other_formats.h"

#include <algorithm>
#include <array>
#include <utility>

namespace huffjpeg {
namespace {

using namespace std::string_view_literals;

// The first that matches counts. A '?' matches any byte.
constexpr auto kFormats = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"\x89PNG", "PNG"},
    {"GIF8?a", "GIF"},
    {"BM??????????????\0\0"sv, "BMP"},
    {"BA????????????BM", "BMP"},  // OS/2's array of bitmaps
    {"RIFF????WEBP", "WebP"},
    {"RIFF????AVI ", "AVI"},
    {"????ftypavi", "AVIF"},
    {"????ftyphe", "HEIC"},
    {"????ftypmif", "HEIC"},
    {"????ftypmsf1", "HEIC"},
    {"????ftypcrx ", "camera raw"},
    {"????ftyp", "MP4"},
    {"II*\0????CR"sv, "camera raw"},
    {"IIRO", "camera raw"},
    {"IIU\0"sv, "camera raw"},
    {"FUJIFILMCCD-RAW", "camera raw"},
    {"II*\0"sv, "TIFF"},
    {"MM\0*"sv, "TIFF"},
    {"II+\0"sv, "TIFF"},
    {"MM\0+"sv, "TIFF"},
    {"%PDF-", "PDF"},
    {"%!PS", "PostScript"},
    {"\xFF\x0A", "JPEG XL"},
    {"????JXL \r\n", "JPEG XL"},
    {"????jP  \r\n", "JPEG 2000"},
    {"\xFF\x4F\xFF\x51", "JPEG 2000"},
    {"8BPS", "Photoshop"},
    {"<svg", "SVG"},
    {"PK\3\4", "ZIP"},
    {"ID3", "MP3"},
    {"\x1A\x45\xDF\xA3", "Matroska"},
});

bool starts_like(std::string_view file, std::string_view pattern) {
  return file.size() >= pattern.size() &&
         std::equal(pattern.begin(), pattern.end(), file.begin(),
                    [](char wanted, char found) { return wanted == '?' || wanted == found; });
}

}  // namespace

std::string_view other_format(std::string_view start) {
  // DICOM's first 128 bytes are free, and are sometimes a TIFF header.
  const bool is_dicom = start.size() >= kSignatureBytes && start.substr(128, 4) == "DICM";
  // An AVIF file may give only HEIF's general brand first, and its own among those that follow.
  if (starts_like(start, "????ftypm") && start.substr(0, 40).find("avif") != start.npos)
    return "AVIF";
  for (const auto& [pattern, name] : kFormats) {
    if (starts_like(start, pattern)) return is_dicom && name == "TIFF" ? "DICOM" : name;
  }
  const bool is_netpbm = start.size() > 2 && start[0] == 'P' && start[1] >= '1' &&
                         start[1] <= '7' && " \t\r\n#"sv.find(start[2]) != start.npos;
  if (is_netpbm) return "PNM";
  return is_dicom ? "DICOM" : "";
}

}  // namespace huffjpeg
