// The names and extensions of image formats.
#include "tools/jpegtool/imageio/file_format.h"

#include <array>
#include <filesystem>
#include <utility>

#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/readers.h"
#include "tools/jpegtool/imageio/tiff_directory.h"

namespace huffjpeg::imageio {
namespace {

struct Identity {
  std::string_view name;
  bool is_sure = false;
};

// The library knows the signatures.
Identity identify(ByteSpan file) {
  if (text_of(file).starts_with("\xFF\xD8")) return {"JPEG", true};
  const Result<Info> info = probe(file, {.apply_orientation = false, .srgb = false});
  const std::string_view name = info ? "" : info.error().format;
  if (name == "TIFF" && tiff::is_camera_raw(file)) return {"camera raw", true};
  if (!name.empty()) return {name, name != "PNM"};
  if (looks_like_tga(file)) return {"TGA"};
  return {info || info.error().code != ErrorCode::not_jpeg ? "JPEG" : ""};  // after a little junk
}

}  // namespace

std::optional<FileFormat> recognize(ByteSpan file) {
  return format_of_extension(format_name(file));
}

bool has_signature(ByteSpan file) { return identify(file).is_sure; }

std::string_view format_name(ByteSpan file) { return identify(file).name; }

bool is_picture_format(std::string_view name) {
  return format_of_extension(name) || name == "camera raw" || name == "DICOM" ||
         name.starts_with("JPEG") || name == "Photoshop" || name == "SVG";
}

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
                                                              {"pam", pam},
                                                              {"heic", heic},
                                                              {"heif", heic},
                                                              {"hif", heic},
                                                              {"avif", avif},
                                                              {"webp", webp},
                                                              {"tif", tiff},
                                                              {"tiff", tiff}});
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
