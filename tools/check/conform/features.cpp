// A walk over a file's marker segments (T.81 B.1).
#include "tools/check/conform/features.h"

#include <algorithm>
#include <map>
#include <optional>

namespace huffjpeg::conform {
namespace {

using ByteSpan = std::span<const std::uint8_t>;

// Table B.1.
constexpr int kSof0 = 0xC0, kSof2 = 0xC2, kEoi = 0xD9, kSos = 0xDA, kDnl = 0xDC, kDri = 0xDD;
constexpr int kSof10 = 0xCA;
constexpr int kRst0 = 0xD0;

struct Segment {
  int marker;
  ByteSpan body;
};

// Coded data and junk are skipped alike: neither holds a marker that has a length.
std::vector<Segment> split(ByteSpan file) {
  std::vector<Segment> segments;
  for (std::size_t at = 0; at + 4 <= file.size(); ++at) {
    const int marker = file[at + 1];
    if (file[at] != 0xFF || marker < kSof0 || marker == 0xFF) continue;
    if (marker == kEoi) break;
    if (marker >= kRst0 && marker < kEoi) continue;
    const std::size_t length = file[at + 2] * 256 + file[at + 3];
    if (length < 2 || at + 2 + length > file.size()) break;
    segments.push_back({marker, file.subspan(at + 4, length - 2)});
    at += 1 + length;
  }
  return segments;
}

std::optional<std::string> process_name(int marker) {
  switch (marker) {
    case kSof0:
      return "baseline";
    case 0xC1:
      return "extended";
    case kSof2:
      return "progressive";
    case 0xC3:
      return "lossless";
    case 0xC9:
      return "extended, arithmetic";
    case kSof10:
      return "progressive, arithmetic";
    case 0xCB:
      return "lossless, arithmetic";
    case 0xDE:
      return "hierarchical";
    case 0xF7:
      return "JPEG-LS";
    default:
      return std::nullopt;
  }
}

// B.2.2: precision, height, width and the count of components, then id, factors and table of each.
constexpr std::size_t kHeightOffset = 1, kCountOffset = 5, kFirstComponent = 6;

std::string sampling_name(ByteSpan frame) {
  std::vector<int> factors;
  for (std::size_t at = kFirstComponent + 1; at < frame.size(); at += 3) {
    factors.push_back(frame[at]);
  }
  const std::map<int, std::string> by_first = {
      {0x11, "4:4:4"}, {0x21, "4:2:2"}, {0x22, "4:2:0"}, {0x12, "4:4:0"}, {0x41, "4:1:1"}};
  const bool usual =
      !factors.empty() && by_first.contains(factors[0]) &&
      std::all_of(factors.begin() + 1, factors.end(), [](int f) { return f == 0x11; });
  return usual ? by_first.at(factors[0]) : "other";
}

}  // namespace

Features find_features(ByteSpan jpeg) {
  const std::vector<Segment> segments = split(jpeg);
  const auto find = [&](const auto& test) -> const Segment* {
    const auto found = std::find_if(segments.begin(), segments.end(), test);
    return found == segments.end() ? nullptr : &*found;
  };
  const Segment* frame = find(
      [](const Segment& s) { return process_name(s.marker) && s.body.size() > kFirstComponent; });
  if (frame == nullptr) return {.names = {"process: none"}};

  Features features{.promised = frame->marker <= kSof10,
                    .components = frame->body[kCountOffset],
                    .precision = frame->body[0]};
  features.is_plain = frame->marker <= kSof2 && features.precision == 8;
  features.names = {"process: " + *process_name(frame->marker)};
  if (!features.promised) return features;

  if (features.precision != 8)
    features.names.emplace_back(features.precision == 12 ? "precision: 12" : "precision: other");
  features.names.push_back("components: " + std::to_string(features.components));
  if (features.components > 1) features.names.push_back("sampling: " + sampling_name(frame->body));
  const auto scans = std::count_if(segments.begin(), segments.end(),
                                   [](const Segment& s) { return s.marker == kSos; });
  if (scans > 1 && frame->marker != kSof2 && frame->marker != kSof10)
    features.names.emplace_back("sequential, several scans");

  const auto find_number = [&](int marker) {
    return find([&](const Segment& s) {
      return s.marker == marker && s.body.size() == 2 && s.body[0] + s.body[1] != 0;
    });
  };
  if (find_number(kDri) != nullptr) features.names.emplace_back("restart markers");
  if (const Segment* height = find_number(kDnl)) {
    features.names.emplace_back("height in DNL");
    std::vector<std::uint8_t>& patched = features.with_height_in_frame;
    patched.assign(jpeg.begin(), jpeg.end());
    std::copy_n(height->body.begin(), 2,
                patched.begin() + (&frame->body[kHeightOffset] - jpeg.data()));
  }
  return features;
}

}  // namespace huffjpeg::conform
