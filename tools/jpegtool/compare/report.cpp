// Gathers a report's pictures and figures as JSON, and puts that into the page from page/, whose
// scripts draw everything. They set text only through textContent, so a name is never markup.
#include "tools/jpegtool/compare/report.h"

#include <set>
#include <string_view>
#include <utility>

#include "report_page.h"  // kReportPage, which the build makes from page/
#include "tools/jpegtool/compare/measured_encode.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/png_writer.h"
#include "tools/jpegtool/imageio/stb.h"

namespace huffjpeg::jpegtool {
namespace {

using imageio::Picture;

std::vector<std::uint8_t> png_of(const ImageView& image) {
  std::vector<std::uint8_t> file;
  imageio::write_png({.view = image}, {}, [&](files::ByteSpan bytes) {
    file.insert(file.end(), bytes.begin(), bytes.end());
  });
  return file;
}

std::string data_url(std::string_view type, files::ByteSpan bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string url = std::string("data:image/").append(type).append(";base64,");
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    const std::size_t count = std::min<std::size_t>(bytes.size() - i, 3);
    std::uint32_t group = 0;
    for (std::size_t k = 0; k < count; ++k) group |= bytes[i + k] << (16 - 8 * k);
    for (std::size_t k = 0; k < 4; ++k)
      url += k <= count ? kDigits[group >> (18 - 6 * k) & 63] : '=';
  }
  return url;
}

// No embedded picture has metadata, so the browser shows the very samples that were measured.
Json describe_source(const std::string& path, const Picture& source) {
  Json comments = Json::array();
  for (const std::string& comment : source.metadata.comments) {
    comments.push_back(files::printable(comment));
  }
  return {{"name", files::display_name(path)},
          {"width", source.view.width},
          {"height", source.view.height},
          {"comments", comments},
          {"url", data_url("png", png_of(source.view))}};
}

Json describe_version(const char* name, const MeasuredEncode& trial) {
  Json version = trial.figures();
  version["name"] = name;
  version["url"] = data_url("jpeg", trial.jpeg);
  return version;
}

// stb's file at this quality, and our best that is no larger.
Json similar_size_pair(const ImageView& source, int quality, EncodeOptions options) {
  const MeasuredEncode theirs(source, imageio::stb::jpeg(source, quality));
  options.target_size = theirs.jpeg.size();
  Result<std::vector<std::uint8_t>> fitted = encode(source, options);
  if (!fitted) {  // then our smallest is the nearest
    options.target_size = 0;
    options.quality = 1;
    fitted = encode(source, options);
  }
  const MeasuredEncode ours(source, imageio::value_or_throw(std::move(fitted)));
  return {{"quality", quality},
          {"versions", {describe_version("huffjpeg", ours), describe_version("stb", theirs)}}};
}

template <class Encoder>
Json curve(const char* name, const ImageView& source, int chosen_quality,
           const Encoder& encode_at) {
  Json points = Json::array();
  for (const int quality : std::set{10, 20, 30, 40, 50, 60, 70, 80, 85, 90, 95, chosen_quality}) {
    Json point = MeasuredEncode(source, encode_at(quality)).figures();
    point["quality"] = quality;
    points.push_back(point);
  }
  return {{"name", name}, {"points", points}};
}

std::string fill_page(Json data) {
  data["version"] = version();
  // Without a '<', nothing in the data can end its script element.
  std::string escaped;
  for (const char letter : to_text(data)) {
    if (letter == '<') {
      escaped += "\\u003c";
    } else {
      escaped += letter;
    }
  }
  constexpr std::string_view kPlace = "{{data}}";
  std::string page(kReportPage);
  return page.replace(page.find(kPlace), kPlace.size(), escaped);
}

}  // namespace

std::string encoder_report(const std::string& path, const Picture& source, EncodeOptions options,
                           const Json& measured) {
  const ImageView& image = source.view;
  const int chosen = options.quality;
  options.threads = usable_cores();
  Json data = {
      {"source", describe_source(path, source)}, {"quality", chosen}, {"measured", measured}};
  for (const int quality : std::set{20, 50, 75, chosen}) {
    data["levels"].push_back(similar_size_pair(image, quality, options));
  }
  const auto ours = [&](int quality) {
    options.quality = quality;
    return imageio::value_or_throw(encode(image, options));
  };
  const auto theirs = [&](int quality) { return imageio::stb::jpeg(image, quality); };
  data["curves"] = {curve("huffjpeg", image, chosen, ours), curve("stb", image, chosen, theirs)};
  return fill_page(std::move(data));
}

std::string difference_report(const std::string& path, const Picture& first,
                              const std::string& other_path, const Picture& other) {
  Json version = describe_source(other_path, other);
  version.update(to_json(measure_difference(first.view, other.view)));
  const Json level = {{"versions", Json::array({version})}};
  return fill_page({{"source", describe_source(path, first)}, {"levels", Json::array({level})}});
}

}  // namespace huffjpeg::jpegtool
