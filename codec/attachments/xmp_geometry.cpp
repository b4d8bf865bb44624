#include "codec/attachments/xmp_geometry.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

namespace huffjpeg {
namespace {

using Node = XmpPacket::Node;

void scale_number(XmpPacket& packet, const Node* node, double scale) {
  if (node == nullptr) return;
  Node magnitude = *node;
  const bool is_negative = node->value.starts_with('-');
  magnitude.value.remove_prefix(is_negative ? 1 : 0);
  if (const std::optional<double> number = XmpPacket::number(&magnitude))
    packet.set(node, std::to_string(std::llround(std::min(*number * scale, 1e15)) *
                                    (is_negative ? -1 : 1)));
}

std::string decimal(double value) {
  const std::string digits = std::to_string(std::llround((1 + std::clamp(value, 0.0, 1.0)) * 1e6));
  return (digits[0] == '2' ? "1." : "0.") + digits.substr(1);
}

// The Metadata Working Group's regions, which name faces: a center and a size, each from 0 to 1.
void move_regions(XmpPacket& packet, const Revision& revision) {
  for (const Node& node : packet.nodes()) {
    if (node.name == "mwg-rs:AppliedToDimensions") {
      packet.set(packet.find(node, "stDim:w"), std::to_string(revision.width));
      packet.set(packet.find(node, "stDim:h"), std::to_string(revision.height));
    }
    if (node.name != "mwg-rs:Area" || revision.turn == 1) continue;
    const Node* across = packet.find(node, "stArea:x");
    const Node* down = packet.find(node, "stArea:y");
    std::optional<double> x = XmpPacket::number(across);
    std::optional<double> y = XmpPacket::number(down);
    if (!x || !y) continue;
    revision.orientation().move_point(*x, *y, 1, 1);
    packet.set(across, decimal(*x));
    packet.set(down, decimal(*y));
    if (revision.orientation().transpose)
      packet.swap(packet.find(node, "stArea:w"), packet.find(node, "stArea:h"));
  }
}

// Multiplies those of the node's fields that count pixels across, and those that count them down.
void scale_fields(XmpPacket& packet, const Node& outer, const Revision& revision,
                  std::initializer_list<std::string_view> across,
                  std::initializer_list<std::string_view> down) {
  const std::span<const Node> nodes = packet.nodes();
  for (const Node& node : nodes.subspan(&outer - nodes.data())) {
    if (!node.is_inside(outer)) break;
    if (std::ranges::count(across, node.name) != 0) scale_number(packet, &node, revision.scale_x);
    if (std::ranges::count(down, node.name) != 0) scale_number(packet, &node, revision.scale_y);
  }
}

// Most regions are in shares of the picture, and hold at any size. Those in pixels say so.
void scale_regions(XmpPacket& packet, const Revision& revision) {
  const Node* last = nullptr;  // regions are never nested, and work must not multiply if they are
  for (const Node& node : packet.nodes()) {
    const bool is_iptc = node.name == "Iptc4xmpExt:RegionBoundary";
    if ((!is_iptc && node.name != "mwg-rs:Area") || (last != nullptr && node.is_inside(*last)))
      continue;
    last = &node;
    const Node* unit = packet.find(node, is_iptc ? "Iptc4xmpExt:rbUnit" : "stArea:unit");
    if (unit == nullptr || unit->value != "pixel") continue;
    scale_fields(packet, node, revision,
                 {"Iptc4xmpExt:rbX", "Iptc4xmpExt:rbW", "Iptc4xmpExt:rbRx", "stArea:x", "stArea:w",
                  "stArea:d"},
                 {"Iptc4xmpExt:rbY", "Iptc4xmpExt:rbH", "stArea:y", "stArea:h"});
  }
}

// Google's photo sphere: where the picture lies in the whole panorama, all in the picture's pixels.
void scale_panorama(XmpPacket& packet, const Revision& revision) {
  const auto scale_side = [&](int side, double scale, std::initializer_list<const char*> names) {
    const auto node = [&](const char* name) { return packet.find(std::string("GPano:") + name); };
    // The first is the side itself. Going by it also mends what an earlier program left stale.
    if (const double before = XmpPacket::number(node(*names.begin())).value_or(0); before > 0)
      scale = side / before;
    for (const char* name : names) scale_number(packet, node(name), scale);
  };
  scale_side(revision.width, revision.scale_x,
             {"CroppedAreaImageWidthPixels", "FullPanoWidthPixels", "CroppedAreaLeftPixels",
              "LargestValidInteriorRectLeft", "LargestValidInteriorRectWidth"});
  scale_side(revision.height, revision.scale_y,
             {"CroppedAreaImageHeightPixels", "FullPanoHeightPixels", "CroppedAreaTopPixels",
              "LargestValidInteriorRectTop", "LargestValidInteriorRectHeight"});
}

}  // namespace

void update_xmp_geometry(XmpPacket& packet, const Revision& revision, Diagnostics& diagnostics) {
  const auto drop = [&](std::string_view start, const char* what) {
    if (packet.remove_properties(start)) {
      warn_dropped(diagnostics, what, "it would not match the picture");
    }
  };
  const std::map<std::string_view, int> sizes = {
      {"tiff:ImageWidth", revision.width},      {"tiff:ImageLength", revision.height},
      {"tiff:ImageHeight", revision.height},    {"GDepth:ImageWidth", revision.width},
      {"GDepth:ImageHeight", revision.height},  {"exif:PixelXDimension", revision.width},
      {"exif:PixelYDimension", revision.height}};
  for (const Node& node : packet.nodes()) {
    if (!node.is_property()) continue;
    if (sizes.contains(node.name)) packet.set(&node, std::to_string(sizes.at(node.name)));
    if (node.name == "tiff:Orientation" && revision.upright) packet.set(&node, "1");
  }
  if (revision.is_scaled()) {
    drop("exif:FocalPlaneXResolution", "the XMP's copy of the sensor's resolution");
    drop("exif:FocalPlaneYResolution", "the XMP's copy of the sensor's resolution");
  }
  if (revision.orientation().transpose) {
    packet.swap(packet.find("tiff:XResolution"), packet.find("tiff:YResolution"));
    packet.swap(packet.find("exif:FocalPlaneXResolution"),
                packet.find("exif:FocalPlaneYResolution"));
  }
  for (const char* start : {"exif:SubjectArea", "exif:SubjectLocation"}) {
    drop(start, "the XMP's copy of the subject's position");
  }
  const auto is_in_pixels = [](const Node& node) {
    return node.name == "stArea:unit" && node.value == "pixel";
  };
  if (revision.loses_area() ||
      (revision.moves_pixels() && std::ranges::any_of(packet.nodes(), is_in_pixels))) {
    drop("mwg-rs:Regions", "the list of faces and regions");
  }
  move_regions(packet, revision);
  if (!revision.moves_pixels()) {
    scale_regions(packet, revision);
    return scale_panorama(packet, revision);
  }
  drop("MP:RegionInfo", "the list of faces and regions");
  drop("Iptc4xmpExt:ImageRegion", "the list of faces and regions");
  drop("GPano:", "the panorama's geometry");
}

}  // namespace huffjpeg
