#include "codec/encode/scan_script.h"

#include <algorithm>
#include <array>
#include <map>
#include <tuple>

#include "codec/encode/sequential_writer.h"
#include "codec/entropy/write/code_book.h"
#include "codec/entropy/write/progressive_symbols.h"

namespace huffjpeg {
namespace {

// How one component's AC coefficients are sent.
struct Plan {
  int held_bits = 0;  // low bits left to refinement scans, one each
  int split = 63;     // the first pass is two scans, the first of which ends here; 63 for one scan
};

Scan with_band(Scan scan, int first, int last, int previous_bit, int low_bit) {
  scan.first = first;
  scan.last = last;
  scan.previous_bit = previous_bit;
  scan.low_bit = low_bit;
  return scan;
}

std::vector<Scan> ac_scans(int component, const Plan& plan, int restart_interval) {
  const Scan base{.members = {{component, 0, 0}}, .restart_interval = restart_interval};
  std::vector<Scan> scans = {with_band(base, 1, plan.split, 0, plan.held_bits)};
  if (plan.split < 63) scans.push_back(with_band(base, plan.split + 1, 63, 0, plan.held_bits));
  for (int bit = plan.held_bits; bit > 0; --bit) {
    scans.push_back(with_band(base, 1, 63, bit, bit - 1));
  }
  return scans;
}

std::vector<Scan> dc_scans(const Frame& frame, int held_bits, int restart_interval) {
  std::vector<Scan> scans;
  for (const Scan& base : whole_scans(frame, restart_interval)) {
    scans.push_back(with_band(base, 0, 0, 0, held_bits));
    if (held_bits == 1) scans.push_back(with_band(base, 0, 0, 1, 0));
  }
  return scans;
}

// Coarse before fine: DC, first passes from the low bands up, then refinements from the high bit.
std::vector<Scan> in_viewing_order(std::vector<Scan> scans) {
  std::ranges::stable_sort(scans, {}, [](const Scan& scan) {
    return std::pair(scan.refines(), scan.refines() ? -scan.low_bit : scan.first);
  });
  return scans;
}

void extend(std::vector<Scan>& script, const std::vector<Scan>& scans) {
  script.insert(script.end(), scans.begin(), scans.end());
}

// Measures scans by forming their symbols, each scan once.
class Pricer {
 public:
  Pricer(const Frame& frame, const Coefficients& coefficients)
      : frame_(frame), coefficients_(coefficients) {}

  std::uint64_t bytes(const std::vector<Scan>& scans) {
    std::uint64_t total = 0;
    for (const Scan& scan : scans) {
      std::uint64_t& price = prices_[{scan.members[0].component, scan.first, scan.last,
                                      scan.previous_bit, scan.low_bit}];
      if (price == 0) price = measure(scan);
      total += price;
    }
    return total;
  }

 private:
  std::uint64_t measure(const Scan& scan) {
    form_progressive_symbols(frame_, scan, coefficients_, symbols_);
    SymbolCounts counts{};
    count_symbols(symbols_, counts);
    const std::size_t header = 8 + 2 * scan.members.size();
    return header + CodeBook::optimal(counts).cost_in_bytes(counts) + 2 * symbols_.restarts.size();
  }

  const Frame& frame_;
  const Coefficients& coefficients_;
  Symbols symbols_;
  std::map<std::array<int, 5>, std::uint64_t> prices_;
};

// The two choices barely interact, so they are made in turn.
std::vector<Scan> search_ac(Pricer& pricer, int component, int restart_interval) {
  const auto bytes = [&](const Plan& plan) {
    return pricer.bytes(ac_scans(component, plan, restart_interval));
  };
  Plan best;
  for (int bits = 0; bits <= 4 && bits <= best.held_bits + 2; ++bits) {
    for (const Plan plan : {Plan{bits, 63}, Plan{bits, 5}}) {
      if (bytes(plan) < bytes(best)) best = plan;
    }
  }
  for (const int split : {2, 9, 14}) {
    const Plan plan{best.held_bits, split};
    if (bytes(plan) < bytes(best)) best = plan;
  }
  return ac_scans(component, best, restart_interval);
}

}  // namespace

std::vector<Scan> default_script(const Frame& frame, int restart_interval) {
  std::vector<Scan> script = dc_scans(frame, 0, restart_interval);
  for (int c = 0; c < frame.component_count(); ++c) {
    extend(script, ac_scans(c, c == 0 ? Plan{1, 5} : Plan{0, 63}, restart_interval));
  }
  return in_viewing_order(script);
}

std::vector<Scan> search_script(const Frame& frame, const Coefficients& coefficients,
                                int restart_interval, ThreadPool& pool) {
  const int components = frame.component_count();
  std::vector<std::vector<Scan>> parts(components + 1);
  pool.run(components + 1, [&](int part, int) {
    Pricer pricer(frame, coefficients);
    if (part < components) {
      parts[part] = search_ac(pricer, part, restart_interval);
    } else {
      const std::vector<Scan> whole = dc_scans(frame, 0, restart_interval);
      const std::vector<Scan> refined = dc_scans(frame, 1, restart_interval);
      parts[part] = pricer.bytes(refined) < pricer.bytes(whole) ? refined : whole;
    }
  });
  std::vector<Scan> script;
  for (const std::vector<Scan>& part : parts) extend(script, part);
  return in_viewing_order(script);
}

}  // namespace huffjpeg
