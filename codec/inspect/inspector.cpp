#include "codec/inspect/inspector.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "codec/decode/whole_file.h"
#include "codec/markers/metadata.h"

namespace huffjpeg {
namespace {

std::string describe(const Scan& scan, const Frame& frame) {
  constexpr std::array<std::array<const char*, kMaxComponents>, 6> kNames = {
      {{"Y"},
       {"Y", "Cb", "Cr"},
       {"R", "G", "B"},
       {"C", "M", "Y", "K"},
       {"Y", "Cb", "Cr", "K"},
       {"1", "2"}}};
  std::string text;
  for (const Scan::Member& member : scan.members) {
    text += text.empty() ? "" : " ";
    text += kNames[static_cast<int>(frame.color_space)][member.component];
  }
  if (frame.process == Process::progressive) {
    text += scan.first == 0
                ? ", DC"
                : ", AC " + std::to_string(scan.first) + "-" + std::to_string(scan.last);
    if (scan.refines()) text += ", bit " + std::to_string(scan.low_bit);
    if (!scan.refines() && scan.low_bit > 0)
      text += ", down to bit " + std::to_string(scan.low_bit);
  }
  if (scan.predictor != 0) text += ", predictor " + std::to_string(scan.predictor);
  if (scan.point_transform != 0) text += ", down to bit " + std::to_string(scan.point_transform);
  if (scan.restart_interval != 0) {
    text += ", restart every " + std::to_string(scan.restart_interval) + " MCUs";
  }
  return text;
}

class Inspector {
 public:
  Inspector(ByteSpan jpeg, const Limits& limits)
      : jpeg_(jpeg), file_(jpeg, diagnostics_, limits), reader_(file_.reader()) {}

  Structure run() && {
    std::array<MemberUses, kMaxComponents> uses{};
    file_.start(1, 0, uses.data());
    while (file_.next_scan()) {
      add_new_segments();
      const Scan& scan = reader_.markers().scan();
      Structure::Part& part = result_.parts.back();
      part.size = file_.offset() - part.offset;
      part.detail = describe(scan, reader_.frame());
      for (std::size_t i = 0; i < scan.members.size(); ++i) {
        add_uses(false, scan.members[i].dc_slot, uses[i].dc);
        add_uses(true, scan.members[i].ac_slot, uses[i].ac);
        uses[i] = {};
      }
    }
    add_new_segments();
    fill_gap(jpeg_.size(), reader_.markers().found_end_marker() ? "trailer" : "junk");

    reader_.markers().memory().count(size_of(reader_.markers().segments()));  // for Info's copy
    result_.info = reader_.markers().info();
    result_.damaged = diagnostics_.damaged();
    return std::move(result_);
  }

 private:
  void fill_gap(std::size_t end, const char* name) {
    const std::size_t begin =
        result_.parts.empty() ? 0 : result_.parts.back().offset + result_.parts.back().size;
    if (end > begin) result_.parts.push_back({name, "", begin, end - begin});
  }

  void add_new_segments() {
    const auto extents = reader_.markers().extents();
    for (const auto& [code, offset, size, spare] :
         extents.subspan(std::exchange(listed_, extents.size()))) {
      const ByteSpan payload = jpeg_.subspan(offset, size).subspan(std::min<std::size_t>(size, 4));
      fill_gap(offset, "junk");
      result_.parts.push_back({marker::name(code), name_of(kind_of(code, payload)), offset, size});
      if (code == marker::kDht) add_tables(payload);
      // A list may have room for twice what it holds, and a gap may come before each segment.
      reader_.markers().memory().count(2 * 2 * sizeof(Structure::Part));
    }
  }

  void add_tables(ByteSpan payload) {
    auto& tables = result_.huffman_tables;
    const std::size_t first = tables.size();
    try {
      parse_huffman_tables(
          payload, diagnostics_, [&](bool ac, int slot) -> auto& {
            return tables.emplace_back(Structure::HuffmanTable{ac, slot}).table;
          });
    } catch (const Failure&) {
      // The reader has reported it.
    }
    const auto is_invalid = [](const auto& own) {
      return huffman::dht_fault(own.table) != nullptr;
    };
    tables.erase(std::remove_if(tables.begin() + first, tables.end(), is_invalid), tables.end());
    reader_.markers().memory().count(2 * (tables.size() - first) * sizeof(Structure::HuffmanTable));
    for (std::size_t i = first; i < tables.size(); ++i)
      in_force_[{tables[i].ac, tables[i].slot}] = i;
  }

  void add_uses(bool ac, int slot, const std::array<std::uint64_t, 256>& more) {
    const auto found = in_force_.find({ac, slot});
    if (found == in_force_.end()) return;
    auto& uses = result_.huffman_tables[found->second].uses;
    std::ranges::transform(uses, more, uses.begin(), std::plus{});
  }

  Structure result_;
  // From class and slot to an index into Structure::huffman_tables.
  std::map<std::pair<bool, int>, std::size_t> in_force_;
  std::size_t listed_ = 0;  // of the reader's extents
  ByteSpan jpeg_;
  Diagnostics diagnostics_;
  WholeFile file_;
  CoefficientReader& reader_;
};

}  // namespace

Structure inspect_jpeg(ByteSpan jpeg, const Limits& limits) {
  return Inspector(jpeg, limits).run();
}

}  // namespace huffjpeg
