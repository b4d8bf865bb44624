#include "codec/attachments/xmp_packet.h"

#include <algorithm>
#include <array>
#include <set>
#include <span>

namespace huffjpeg {
namespace {

constexpr std::string_view kSpace = " \t\r\n";
constexpr std::string_view kDeclaration = "xmlns:";

// The namespaces that we edit, without "http://" and any final slash, and their usual prefixes.
constexpr auto kNamespaces = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"www.w3.org/1999/02/22-rdf-syntax-ns#", "rdf"},
    {"purl.org/dc/elements/1.1", "dc"},
    {"purl.org/dc/terms", "dcterms"},
    {"ns.adobe.com/xap/1.0", "xmp"},
    {"ns.adobe.com/xap/1.0/rights", "xmpRights"},
    {"ns.useplus.org/ldf/xmp/1.0", "plus"},
    {"creativecommons.org/ns#", "cc"},
    {"cipa.jp/exif/1.0", "exifEX"},
    {"ns.adobe.com/xmp/note", "xmpNote"},
    {"ns.adobe.com/tiff/1.0", "tiff"},
    {"ns.adobe.com/exif/1.0", "exif"},
    {"ns.adobe.com/photoshop/1.0", "photoshop"},
    {"ns.adobe.com/hdr-gain-map/1.0", "hdrgm"},
    {"ns.adobe.com/xap/1.0/sType/Dimensions#", "stDim"},
    {"ns.adobe.com/xmp/sType/Area#", "stArea"},
    {"www.metadataworkinggroup.com/schemas/regions", "mwg-rs"},
    {"ns.microsoft.com/photo/1.2", "MP"},
    {"iptc.org/std/Iptc4xmpExt/2008-02-29", "Iptc4xmpExt"},
    {"ns.google.com/photos/1.0/camera", "GCamera"},
    {"ns.google.com/photos/1.0/container", "Container"},
    {"ns.google.com/photos/1.0/container/item", "Item"},
    {"ns.google.com/photos/1.0/depthmap", "GDepth"},
    {"ns.google.com/photos/1.0/focus", "GFocus"},
    {"ns.google.com/photos/1.0/image", "GImage"},
    {"ns.google.com/photos/1.0/panorama", "GPano"},
    {"ns.google.com/photos/dd/1.0/device", "Device"},
});

// `written` if the namespace is none of ours.
std::string_view usual_prefix(std::string_view uri, std::string_view written) {
  if (const std::size_t scheme = uri.find("://"); scheme != uri.npos) uri.remove_prefix(scheme + 3);
  if (uri.ends_with('/')) uri.remove_suffix(1);
  const auto found =
      std::ranges::find_if(kNamespaces, [&](auto known) { return known.first == uri; });
  return found == kNamespaces.end() ? written : found->second;
}

std::string_view take(std::string_view& rest, std::size_t count) {
  const std::string_view taken = rest.substr(0, count);
  rest.remove_prefix(taken.size());
  return taken;
}

void skip_space(std::string_view& rest) { take(rest, rest.find_first_not_of(kSpace)); }

std::string_view take_name(std::string_view& rest) {
  return take(rest, rest.find_first_of(" \t\r\n=/><\"'"));
}

// False if `end` never comes.
bool skip_past(std::string_view& rest, std::string_view end) {
  take(rest, rest.find(end));
  return !take(rest, end.size()).empty();
}

std::string_view trimmed(const char* begin, const char* end) {
  std::string_view text(begin, end);
  skip_space(text);
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

// Each node has one of these characters.
std::ptrdiff_t most_nodes(std::string_view text) {
  return std::ranges::count_if(text, [](char c) { return c == '<' || c == '='; });
}

}  // namespace

XmpPacket::XmpPacket(std::string_view text) : text_(text) {
  // The nodes must never move. A packet that is nothing but markup would take a hundred times its
  // size in them.
  constexpr std::ptrdiff_t kMostNodes = 500'000;
  const std::ptrdiff_t most = most_nodes(text);
  if (most > kMostNodes) return;
  nodes_.reserve(most);
  well_formed_ = parse();
}

std::uint64_t XmpPacket::memory_needed(std::string_view text) {
  constexpr std::uint64_t kForNameAndChange = 96;
  return most_nodes(text) * (sizeof(Node) + kForNameAndChange);
}

bool XmpPacket::parse() {
  struct Open {
    Node* node;
    const char* content;  // null once it has an element inside
  };
  std::vector<Open> open;
  std::string_view rest = text_;
  while (take(rest, rest.find('<')), !rest.empty()) {
    const char* const begin = rest.data();
    if (rest.starts_with("<?") || rest.starts_with("<!")) {
      const bool is_data = rest.starts_with("<![CDATA[");
      if (!skip_past(rest, rest.starts_with("<!--") ? "-->" : is_data ? "]]>" : ">")) return false;
    } else if (rest.starts_with("</")) {
      if (open.empty() || !skip_past(rest, ">")) return false;
      Node& node = *open.back().node;
      node.whole = {node.whole.data(), rest.data()};
      if (open.back().content != nullptr) node.value = trimmed(open.back().content, begin);
      open.pop_back();
    } else {
      if (!open.empty()) open.back().content = nullptr;
      take(rest, 1);
      // Until its end is found, an element reaches to the end of the text.
      add(take_name(rest), {begin, text_.data() + text_.size()},
          open.empty() ? nullptr : open.back().node);
      Node& node = nodes_.back();
      if (!parse_attributes(rest)) return false;
      const bool is_empty = rest.starts_with('/');
      if (!skip_past(rest, ">")) return false;
      if (is_empty) {
        node.whole = {begin, rest.data()};
      } else {
        open.push_back({&node, rest.data()});
      }
    }
  }
  return open.empty();
}

// Reads the attributes of the element that was just added, and then gives it and them their usual
// names. That comes last because any attribute may declare a prefix that the tag uses.
bool XmpPacket::parse_attributes(std::string_view& rest) {
  const std::size_t element = nodes_.size() - 1;
  while (true) {
    const char* const begin = rest.data();
    skip_space(rest);
    if (rest.starts_with('>') || rest.starts_with('/')) break;
    const std::string_view name = take_name(rest);
    skip_space(rest);
    if (take(rest, 1) != "=") return false;
    skip_space(rest);
    const std::string_view quote = take(rest, 1);
    const char* const value = rest.data();
    if ((quote != "\"" && quote != "'") || !skip_past(rest, quote)) return false;
    add(name, {begin, rest.data()}, &nodes_[element]);
    nodes_.back().value = trimmed(value, rest.data() - 1);
    if (name == "xmlns" || name.starts_with(kDeclaration)) {
      const std::string_view prefix = name.substr(std::min(name.size(), kDeclaration.size()));
      usual_prefixes_[prefix] = usual_prefix(nodes_.back().value, prefix);
    }
  }
  for (Node& node : std::span(nodes_).subspan(element)) {
    node.name = usual_name(node.name);
    // Properties are the children of an rdf:Description that is not itself inside a property.
    const Node* outer = node.parent == nullptr ? nullptr : node.parent->property;
    const bool in_property = outer != nullptr && !outer->is_syntax() && outer->parent != nullptr;
    node.property = in_property ? outer : &node;
  }
  return true;
}

void XmpPacket::add(std::string_view name, std::string_view whole, const Node* parent) {
  const std::size_t colon = name.find(':');
  nodes_.push_back(
      {std::string(name), name.substr(0, colon == name.npos ? 0 : colon), whole, {}, parent});
  nodes_.back().property = &nodes_.back();
}

std::string XmpPacket::usual_name(std::string_view name) const {
  const std::size_t colon = name.find(':');
  const auto usual = usual_prefixes_.find(name.substr(0, colon == name.npos ? 0 : colon));
  if (usual == usual_prefixes_.end() || name.starts_with("xmlns")) return std::string(name);
  return std::string(usual->second).append(":").append(name.substr(colon + 1));
}

bool XmpPacket::has_properties() const {
  return std::ranges::any_of(nodes_, [](const Node& node) { return !node.is_syntax(); });
}

const XmpPacket::Node* XmpPacket::find(std::string_view name) const {
  const auto found = std::ranges::find_if(
      nodes_, [&](const Node& node) { return node.is_property() && node.name == name; });
  return found == nodes_.end() ? nullptr : &*found;
}

const XmpPacket::Node* XmpPacket::find(const Node& outer, std::string_view name) const {
  constexpr std::ptrdiff_t kMostFields = 64;  // keeps deep nesting from taking quadratic time
  const Node* const end = &outer + std::min(kMostFields, nodes_.data() + nodes_.size() - &outer);
  for (const Node* node = &outer + 1; node < end && node->is_inside(outer); ++node) {
    if (node->name == name) return node;
  }
  return nullptr;
}

// By hand, because strtod() heeds the locale, and not every standard library has from_chars().
std::optional<double> XmpPacket::number(const Node* node) {
  constexpr std::size_t kMostDigits = 40;
  if (node == nullptr || node->value.empty() || node->value.size() > kMostDigits) return {};
  double value = 0;
  double divisor = 0;  // until the point
  for (const char digit : node->value) {
    if (digit == '.' && divisor == 0) {
      divisor = 1;
      continue;
    }
    if (digit < '0' || digit > '9') return {};
    value = 10 * value + (digit - '0');
    divisor *= 10;
  }
  return divisor == 0 ? value : value / divisor;
}

void XmpPacket::set(const Node* node, std::string value) {
  if (node != nullptr && !node->value.empty()) changes_.emplace(node, std::move(value));
}

void XmpPacket::remove(const Node* node) {
  if (node != nullptr) changes_[node] = std::nullopt;
}

void XmpPacket::swap(const Node* first, const Node* second) {
  if (first == nullptr || second == nullptr) return;
  set(first, std::string(second->value));
  set(second, std::string(first->value));
}

bool XmpPacket::remove_properties(std::string_view start) {
  bool found = false;
  for (const Node& node : nodes_) {
    if (!node.is_property() || !node.name.starts_with(start)) continue;
    remove(&node);
    found = true;
  }
  return found;
}

std::string XmpPacket::text() const {
  std::set<std::string_view> removed_prefixes;
  std::set<std::string_view> kept_prefixes;
  const Node* removed = nullptr;
  for (const Node& node : nodes_) {
    const auto change = changes_.find(&node);
    const bool is_inside = removed != nullptr && node.is_inside(*removed);
    if (!is_inside) removed = change != changes_.end() && !change->second ? &node : nullptr;
    (removed != nullptr ? removed_prefixes : kept_prefixes).insert(node.prefix);
  }

  std::string out;
  const char* copied = text_.data();
  for (const Node& node : nodes_) {
    const auto change = changes_.find(&node);
    const std::string_view declared = node.name.starts_with(kDeclaration)
                                          ? std::string_view(node.name).substr(kDeclaration.size())
                                          : ":";
    const bool unused = removed_prefixes.contains(declared) && !kept_prefixes.contains(declared);
    if (change == changes_.end() && !unused) continue;
    const bool has_value = !unused && change->second;
    const std::string_view old = has_value ? node.value : node.whole;
    if (old.data() < copied) continue;  // inside something that has gone
    out.append(copied, old.data());
    if (has_value) out += *change->second;
    copied = old.data() + old.size();
  }
  return out.append(copied, text_.data() + text_.size());
}

}  // namespace huffjpeg
