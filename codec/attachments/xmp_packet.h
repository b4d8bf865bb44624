// An XMP packet (XMP part 1), read just far enough to change or remove a property and leave every
// other byte as it was. XMP is XML in which a property may be written as an element or as an
// attribute, under any prefix, so here both are nodes, with the prefix that is usual.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace huffjpeg {

class XmpPacket {
 public:
  struct Node {
    std::string name;          // such as "tiff:Orientation"
    std::string_view prefix;   // as written
    std::string_view whole;    // its text
    std::string_view value{};  // without white space around it; empty if it holds elements
    const Node* parent = nullptr;
    const Node* property = nullptr;  // the top-level one that it is part of, or else itself

    bool is_property() const { return property == this; }
    // Whether it is part of RDF's own scaffolding.
    bool is_syntax() const {
      return name.starts_with("rdf:") || name.starts_with("xml") || name.starts_with("x:");
    }
    bool is_inside(const Node& other) const {
      return whole.data() >= other.whole.data() &&
             whole.data() < other.whole.data() + other.whole.size();
    }
  };

  // The text must outlive the packet. If it is not well formed, the nodes before the fault count.
  explicit XmpPacket(std::string_view text);
  XmpPacket(const XmpPacket&) = delete;
  XmpPacket& operator=(const XmpPacket&) = delete;

  // About what parsing and editing this text, or this part of one, allocates.
  static std::uint64_t memory_needed(std::string_view text);

  bool is_well_formed() const { return well_formed_; }
  // In the order of the text.
  const std::vector<Node>& nodes() const { return nodes_; }
  bool has_properties() const;

  // The top-level property of that name, or null.
  const Node* find(std::string_view name) const;
  // The first node of that name inside another, or null.
  const Node* find(const Node& outer, std::string_view name) const;
  // Nothing if the node is null, or does not hold a number.
  static std::optional<double> number(const Node* node);

  // These do nothing for a null node. Nodes keep their old values until text() is parsed anew.
  void set(const Node* node, std::string value);
  void remove(const Node* node);
  void swap(const Node* first, const Node* second);
  // Removes the top-level properties whose names start so, and returns whether there were any.
  bool remove_properties(std::string_view start);

  // With the changes, and without the declarations of namespaces that they left unused.
  std::string text() const;

 private:
  bool parse();
  bool parse_attributes(std::string_view& rest);
  void add(std::string_view name, std::string_view whole, const Node* parent);
  std::string usual_name(std::string_view name) const;

  std::string_view text_;
  std::vector<Node> nodes_;
  std::map<std::string_view, std::string_view> usual_prefixes_;  // for each that is declared
  std::map<const Node*, std::optional<std::string>> changes_;    // a new value, or removal
  bool well_formed_ = false;
};

}  // namespace huffjpeg
