#include "codec/encode/scan_script.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace huffjpeg {
namespace {

// Of one component's AC coefficients, or of all the DC.
using Scans = InlineVector<Scan, 2 * kMaxComponents>;

// How one component's AC coefficients are sent.
struct Division {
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

Scans ac_scans(int component, const Division& division, int restart_interval) {
  const auto [held_bits, split] = division;
  const Scan base{.members = {{component, 0, 0}}, .restart_interval = restart_interval};
  Scans scans = {with_band(base, 1, split, 0, held_bits)};
  if (split < 63) scans.push_back(with_band(base, split + 1, 63, 0, held_bits));
  for (int bit = held_bits; bit > 0; --bit) scans.push_back(with_band(base, 1, 63, bit, bit - 1));
  return scans;
}

Scans dc_scans(const Frame& frame, int held_bits, int restart_interval) {
  Scans scans;
  for (const Scan& base : whole_scans(frame, restart_interval)) {
    scans.push_back(with_band(base, 0, 0, 0, held_bits));
    if (held_bits == 1) scans.push_back(with_band(base, 0, 0, 1, 0));
  }
  return scans;
}

// Coarse before fine: DC, first passes from the low bands up, then refinements from the high bit.
Script in_viewing_order(std::span<const Scans> parts) {
  Script script;
  for (const Scans& part : parts) {
    for (const Scan& scan : part) script.push_back(scan);
  }
  std::ranges::sort(script, {}, [](const Scan& scan) {
    return std::tuple(scan.refines(), scan.refines() ? -scan.low_bit : scan.first, scan.first == 0,
                      scan.members[0].component);
  });
  return script;
}

// Prices each scan once.
class Pricer {
 public:
  Pricer(ScanPrice price, int thread) : price_(price), thread_(thread) {}

  std::uint64_t bytes(const Scans& scans) {
    std::uint64_t total = 0;
    for (const Scan& scan : scans) {
      const Key key = {scan.members[0].component, scan.first, scan.last, scan.previous_bit,
                       scan.low_bit};
      const Known* known = std::ranges::find(known_, key, &Known::key);
      if (known == known_.end()) known_.push_back({key, price_(scan, thread_)});
      total += known->bytes;
    }
    return total;
  }

 private:
  using Key = std::array<int, 5>;
  struct Known {
    Key key;
    std::uint64_t bytes;
  };

  ScanPrice price_;
  int thread_;
  InlineVector<Known, 32> known_;  // search_ac() tries at most 25
};

// The two choices barely interact, so they are made in turn.
Scans search_ac(Pricer& pricer, int component, int restart_interval) {
  Division best;
  const auto consider = [&](const Division& division) {
    if (pricer.bytes(ac_scans(component, division, restart_interval)) <
        pricer.bytes(ac_scans(component, best, restart_interval))) {
      best = division;
    }
  };
  for (int bits = 0; bits <= 4 && bits <= best.held_bits + 2; ++bits) {
    for (const int split : {63, 5}) consider({bits, split});
  }
  for (const int split : {2, 9, 14}) consider({best.held_bits, split});
  return ac_scans(component, best, restart_interval);
}

}  // namespace

InlineVector<Scan, kMaxComponents> whole_scans(const Frame& frame, int restart_interval) {
  const bool has_chroma =
      frame.color_space == ColorSpace::ycbcr || frame.color_space == ColorSpace::ycck;
  int blocks_in_mcu = 0;
  for (const Component& c : frame.components) blocks_in_mcu += c.horizontal * c.vertical;

  InlineVector<Scan, kMaxComponents> scans;
  for (int c = 0; c < frame.component_count(); ++c) {
    if (c == 0 || blocks_in_mcu > kMaxBlocksInMcu)
      scans.push_back({.restart_interval = restart_interval});
    const int slot = has_chroma && (c == 1 || c == 2) ? 1 : 0;
    scans.back().members.push_back({c, slot, slot});
  }
  return scans;
}

Script usual_script(const Frame& frame, int restart_interval) {
  std::array<Scans, kMaxComponents + 1> parts;
  parts.back() = dc_scans(frame, 0, restart_interval);
  for (int c = 0; c < frame.component_count(); ++c) {
    parts[c] = ac_scans(c, c == 0 ? Division{1, 5} : Division{0, 63}, restart_interval);
  }
  return in_viewing_order(parts);
}

Script search_script(const Frame& frame, int restart_interval, ScanPrice price, ThreadPool& pool) {
  const int components = frame.component_count();
  std::array<Scans, kMaxComponents + 1> parts;
  pool.run(components + 1, [&](int part, int thread) {
    Pricer pricer(price, thread);
    if (part < components) {
      parts[part] = search_ac(pricer, part, restart_interval);
    } else {
      const Scans whole = dc_scans(frame, 0, restart_interval);
      const Scans refined = dc_scans(frame, 1, restart_interval);
      parts[part] = pricer.bytes(refined) < pricer.bytes(whole) ? refined : whole;
    }
  });
  return in_viewing_order(parts);
}

}  // namespace huffjpeg
