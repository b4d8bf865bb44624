// Lists the parts of a file, and counts what its Huffman tables are used for.
#include "huffjpeg/inspect.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "codec/decode/coefficient_reader.h"
#include "codec/markers/metadata.h"

namespace huffjpeg {
namespace {

std::string describe(const Scan& scan, const Frame& frame) {
  constexpr std::array<std::array<const char*, kMaxComponents>, 5> kNames = {
      {{"Y"}, {"Y", "Cb", "Cr"}, {"R", "G", "B"}, {"C", "M", "Y", "K"}, {"Y", "Cb", "Cr", "K"}}};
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
  if (scan.restart_interval != 0) {
    text += ", restart every " + std::to_string(scan.restart_interval) + " MCUs";
  }
  return text;
}

class Inspector {
 public:
  Inspector(ByteSpan jpeg, const Limits& limits)
      : size_(jpeg.size()),
        max_memory_(limits.max_memory),
        input_(jpeg),
        reader_(input_, diagnostics_, limits,
                [this](const SegmentView& segment) { add(segment); }) {}

  Structure run() && {
    reserved_ = reader_.coefficient_bytes();
    ThreadPool pool(reader_.plan_threads(1, list_bytes() + reserved_));
    std::array<MemberUses, kMaxComponents> uses{};
    reader_.count_symbols_in(uses.data());
    reader_.read_all(pool, {}, [&](std::size_t) {
      const Scan& scan = reader_.markers().scan();
      Structure::Part& part = result_.parts.back();
      part.size = input_.offset() - part.offset;
      part.detail = describe(scan, reader_.frame());
      for (std::size_t i = 0; i < scan.members.size(); ++i) {
        add_uses(false, scan.members[i].dc_slot, uses[i].dc);
        add_uses(true, scan.members[i].ac_slot, uses[i].ac);
        uses[i] = {};
      }
    });
    fill_gap(size_, reader_.markers().found_end_marker() ? "trailer" : "junk");

    for (const Component& component : reader_.frame().components) {
      auto& steps = result_.quantization.emplace_back();
      for (int k = 0; k < dct::kBlockSize; ++k) steps[dct::kNaturalIndex[k]] = component.quant[k];
    }
    result_.info = reader_.markers().info();
    result_.damaged = diagnostics_.damaged();
    return std::move(result_);
  }

 private:
  // A list may have room for twice what it holds.
  std::uint64_t list_bytes() const {
    return 2 * (result_.parts.size() * sizeof(Structure::Part) +
                result_.huffman_tables.size() * sizeof(Structure::HuffmanTable));
  }

  void fill_gap(std::size_t end, const char* name) {
    const std::size_t begin =
        result_.parts.empty() ? 0 : result_.parts.back().offset + result_.parts.back().size;
    if (end > begin) result_.parts.push_back({name, "", begin, end - begin});
  }

  void add(const SegmentView& segment) {
    if (list_bytes() + reserved_ > max_memory_) {
      fail(ErrorCode::over_limit, "the list of segments is over the memory limit of " +
                                      std::to_string(max_memory_) + " bytes");
    }
    fill_gap(segment.offset, "junk");
    result_.parts.push_back({marker::name(segment.code),
                             name_of(kind_of(segment.code, segment.payload)), segment.offset,
                             segment.size});
    if (segment.code != marker::kDht) return;
    for (auto& [ac, slot, table] : parse_huffman_tables(segment.payload, diagnostics_)) {
      if (huffman::dht_fault(table) != nullptr) continue;
      in_force_[{ac, slot}] = result_.huffman_tables.size();
      result_.huffman_tables.push_back({ac, slot, std::move(table)});
    }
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
  std::size_t size_;
  std::uint64_t max_memory_;
  std::uint64_t reserved_ = 0;  // of that, for the coefficients
  Input input_;
  Diagnostics diagnostics_;
  CoefficientReader reader_;  // last, since it calls add() while it is made
};

}  // namespace

Result<Structure> inspect(ByteSpan jpeg, const Limits& limits) noexcept {
  return catch_failure([&] { return Inspector(jpeg, limits).run(); });
}

}  // namespace huffjpeg
