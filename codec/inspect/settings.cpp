// Works out, from a file's headers, the settings that it was encoded with.
#include <algorithm>
#include <array>

#include "codec/perceptual/logarithm.h"
#include "codec/perceptual/steps.h"
#include "dct/quantize.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg {
namespace {

// Steps differ by ratio, not by amount. Those past 255 count as 255, as in a baseline file.
float log_of_step(int step) {
  return perceptual::fine_log2(static_cast<float>(std::clamp(step, 1, 255)));
}

// libjpeg's luma tables from quality 100 down, and then those of effort balanced.
struct KnownTables {
  KnownTables() {
    for (int i = 0; i < kCount; ++i) {
      const dct::QuantTable table =
          i < 100 ? dct::standard_quant_table(dct::Channel::luma, quality_of(i))
                  : perceptual::Steps(perceptual::balanced_model(), 0, quality_of(i), {}).table;
      for (int k = 0; k < dct::kBlockSize; ++k)
        log_steps[dct::kNaturalIndex[k]][i] = log_of_step(table[k]);
    }
  }
  static int quality_of(std::ptrdiff_t index) { return 100 - static_cast<int>(index % 100); }

  static constexpr int kCount = 200;
  // Indexed by frequency, then by table.
  std::array<std::array<float, kCount>, dct::kBlockSize> log_steps{};
};

}  // namespace

std::optional<QualityEstimate> estimate_quality(const Info& info) noexcept {
  if (info.quantization.empty() || info.quantization[0][0] == 0) return std::nullopt;
  static const KnownTables known;
  std::array<float, KnownTables::kCount> distances{};
  for (int k = 0; k < dct::kBlockSize; ++k) {
    const float own = log_of_step(info.quantization[0][k]);
    for (int i = 0; i < KnownTables::kCount; ++i)
      distances[i] += (known.log_steps[k][i] - own) * (known.log_steps[k][i] - own);
  }
  const auto nearest = std::ranges::min_element(distances) - distances.begin();
  return QualityEstimate{KnownTables::quality_of(nearest), distances[nearest] == 0};
}

int subsampling_of(const Info& info) noexcept {
  const std::vector<Sampling>& all = info.components;
  if (all.size() < 3) return 0;
  const auto is_reduced = [&](const Sampling& chroma, int across, int down) {
    return chroma.horizontal * across == all[0].horizontal &&
           chroma.vertical * down == all[0].vertical;
  };
  if (all.size() == 4 && !is_reduced(all[3], 1, 1)) return 0;
  for (const int across : {1, 2, 4}) {
    for (const int down : {1, 2}) {
      if (is_reduced(all[1], across, down) && is_reduced(all[2], across, down))
        return 400 + 4 / across * (down == 1 ? 11 : 10);
    }
  }
  return 0;
}

}  // namespace huffjpeg
