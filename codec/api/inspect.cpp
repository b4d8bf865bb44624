// Lists the parts of a file, and counts what its Huffman tables are used for.
#include "huffjpeg/inspect.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "codec/decode/coefficient_reader.h"
#include "codec/encode/sequential_writer.h"
#include "codec/entropy/write/progressive_symbols.h"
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
        input_(jpeg),
        reader_(input_, diagnostics_, limits,
                [this](const SegmentView& segment) { add(segment); }) {}

  Structure run() && {
    ThreadPool pool(reader_.plan_threads(1, 3 * reader_.coefficient_bytes()));
    Coefficients coefficients = reader_.read_all(pool, {}, [&](std::size_t) {
      Structure::Part& part = result_.parts.back();
      part.size = input_.offset() - part.offset;
      part.detail = describe(reader_.markers().scan(), reader_.frame());
      scans_.emplace_back(reader_.markers().scan(), in_force_);
    });
    fill_gap(size_, reader_.markers().found_end_marker() ? "trailer" : "junk");

    // A damaged file can hold values that no symbol could code.
    for (dct::Block& block : std::span(coefficients.strip(0), reader_.frame().blocks())) {
      for (std::int16_t& value : block) {
        value = std::clamp<std::int16_t>(value, 1 - kMagnitudeLimit, kMagnitudeLimit - 1);
      }
    }
    for (const auto& [scan, tables] : scans_) count_uses(scan, tables, coefficients, pool);

    for (const Component& component : reader_.frame().components) {
      auto& steps = result_.quantization.emplace_back();
      for (int k = 0; k < dct::kBlockSize; ++k) steps[dct::kNaturalIndex[k]] = component.quant[k];
    }
    result_.info = reader_.markers().info();
    result_.damaged = diagnostics_.damaged();
    return std::move(result_);
  }

 private:
  // From class and slot to an index into Structure::huffman_tables.
  using TablesInForce = std::map<std::pair<bool, int>, std::size_t>;

  void fill_gap(std::size_t end, const char* name) {
    const std::size_t begin =
        result_.parts.empty() ? 0 : result_.parts.back().offset + result_.parts.back().size;
    if (end > begin) result_.parts.push_back({name, "", begin, end - begin});
  }

  void add(const SegmentView& segment) {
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

  // The encoder forms the scan's symbols again. It has two slots, so it takes one member at a time.
  void count_uses(const Scan& scan, const TablesInForce& tables, const Coefficients& coefficients,
                  ThreadPool& pool) {
    for (const Scan::Member& member : scan.members) {
      Scan isolated = scan;
      for (Scan::Member& other : isolated.members) {
        other.dc_slot = other.ac_slot = other.component == member.component ? 0 : 1;
      }
      SymbolCounts counts{};
      if (reader_.frame().process == Process::progressive) {
        Symbols symbols;
        form_progressive_symbols(reader_.frame(), isolated, coefficients, symbols);
        count_symbols(symbols, counts);
      } else {
        counts = SequentialWriter(reader_.frame(), isolated, stored_strips(coefficients), pool, {})
                     .form_all();
      }
      for (const bool ac : {false, true}) {
        const auto found = tables.find({ac, ac ? member.ac_slot : member.dc_slot});
        if (found == tables.end()) continue;
        auto& uses = result_.huffman_tables[found->second].uses;
        std::transform(uses.begin(), uses.end(), &counts[ac ? kAcSymbols : kDcSymbols],
                       uses.begin(), std::plus{});
      }
    }
  }

  Structure result_;
  TablesInForce in_force_;
  std::vector<std::pair<Scan, TablesInForce>> scans_;
  std::size_t size_;
  Input input_;
  Diagnostics diagnostics_;
  CoefficientReader reader_;  // last, since it calls add() while it is made
};

}  // namespace

Result<Structure> inspect(ByteSpan jpeg, const Limits& limits) noexcept {
  return catch_failure([&] { return Inspector(jpeg, limits).run(); });
}

}  // namespace huffjpeg
