#include "codec/libjpeg/palette.h"

#include <climits>
#include <cmath>

#include "codec/color/formats.h"

namespace huffjpeg::libjpeg {
namespace {

// Color space is cut into cells of 5, 6 and 5 bits.
constexpr int kCells = 1 << 16;
int cell_of(int first, int green, int third) {
  return first >> 3 << 11 | green >> 2 << 5 | third >> 3;
}
std::array<int, 4> middle_of(int cell) {
  return {cell >> 11 << 3 | 4, (cell >> 5 & 63) << 2 | 2, (cell & 31) << 3 | 4};
}

// How much a squared error counts in each channel: about as in luma.
std::array<int, 4> weights_for(j_decompress_ptr cinfo) {
  const auto layout = rgb_layout_of(cinfo->out_color_space);
  return layout && blue_comes_first(layout->format) ? std::array{1, 6, 3, 0}
                                                    : std::array{3, 6, 1, 0};
}

// Some of the cells that have pixels.
struct Cluster {
  struct Cell {
    std::array<int, 4> color;
    double pixels;
  };

  Cluster(std::span<Cell> its_cells, const std::array<int, 4>& weights) : cells(its_cells) {
    double pixels = 0;
    for (const Cell& cell : cells) pixels += cell.pixels;
    double widest_error = 0;
    for (int c = 0; c < 3; ++c) {
      double sum = 0;
      double squares = 0;
      for (const Cell& cell : cells) {
        sum += cell.pixels * cell.color[c];
        squares += cell.pixels * cell.color[c] * cell.color[c];
      }
      mean[c] = sum / pixels;
      const double own = cells.size() == 1 ? 0 : weights[c] * (squares - sum * mean[c]);
      error += own;
      if (own > widest_error) widest = c;
      widest_error = std::max(widest_error, own);
    }
  }

  std::span<Cell> cells;
  std::array<double, 3> mean{};
  double error = 0;  // if the mean stood for all
  int widest = 0;
};

std::vector<Cluster::Cell> cells_of(ByteSpan pixels) {
  std::vector<std::uint32_t> counts(kCells);
  for (std::size_t i = 0; i < pixels.size(); i += 3)
    ++counts[cell_of(pixels[i], pixels[i + 1], pixels[i + 2])];
  std::vector<Cluster::Cell> cells;
  for (int cell = 0; cell < kCells; ++cell) {
    if (counts[cell] != 0) cells.push_back({middle_of(cell), static_cast<double>(counts[cell])});
  }
  return cells;
}

// Again and again, cuts the cluster with the most error at its mean, across its widest channel.
int choose_colors(ByteSpan pixels, const std::array<int, 4>& weights, std::size_t most,
                  JSAMPARRAY map) {
  std::vector<Cluster::Cell> cells = cells_of(pixels);
  std::vector<Cluster> clusters = {{cells, weights}};
  while (clusters.size() < most) {
    Cluster& worst = *std::ranges::max_element(clusters, {}, &Cluster::error);
    const auto is_lower = [&](const Cluster::Cell& cell) {
      return cell.color[worst.widest] <= worst.mean[worst.widest];
    };
    const std::span all = worst.cells;
    const std::size_t lower = std::partition(all.begin(), all.end(), is_lower) - all.begin();
    if (lower == 0 || lower == all.size()) break;
    worst = {all.first(lower), weights};
    clusters.emplace_back(all.subspan(lower), weights);
  }
  for (std::size_t i = 0; i < clusters.size(); ++i) {
    for (int c = 0; c < 3; ++c)
      map[c][i] = static_cast<JSAMPLE>((static_cast<int>(2 * clusters[i].mean[c]) + 1) / 2);
  }
  return static_cast<int>(clusters.size());
}

}  // namespace

void Palette::require_color_count(j_decompress_ptr cinfo, int least) {
  if (cinfo->desired_number_of_colors > 256) error(cinfo, JERR_QUANT_MANY_COLORS, 256);
  if (cinfo->desired_number_of_colors < least) error(cinfo, JERR_QUANT_FEW_COLORS, least);
}

void Palette::make_grid(j_decompress_ptr cinfo) {
  const int channels = cinfo->out_color_components;
  require_color_count(cinfo, 1 << channels);
  // The channels take turns to gain a level, the one that the eye sees best first.
  const auto layout = rgb_layout_of(cinfo->out_color_space);
  const Color turns = !layout || channels != 3           ? Color{0, 1, 2, 3}
                      : blue_comes_first(layout->format) ? Color{1, 2, 0}
                                                         : Color{1, 0, 2};
  levels_ = {1, 1, 1, 1};
  grid_colors_ = 1;
  for (int turn = 0;; ++turn) {
    int& levels = levels_[turns[turn % channels]];
    const int more = grid_colors_ / levels * (levels + 1);
    if (more > cinfo->desired_number_of_colors) break;
    grid_colors_ = more;
    ++levels;
  }
  channels == 3
      ? trace(cinfo, 1, JTRC_QUANT_3_NCOLORS, grid_colors_, levels_[0], levels_[1], levels_[2])
      : trace(cinfo, 1, JTRC_QUANT_NCOLORS, grid_colors_);

  grid_ = cinfo->mem->alloc_sarray(common(cinfo), JPOOL_IMAGE, grid_colors_, channels);
  for (int c = 0, run = grid_colors_; c < channels; ++c) {
    const int gaps = levels_[c] - 1;
    run /= levels_[c];
    for (int i = 0; i < grid_colors_; ++i)
      grid_[c][i] = static_cast<JSAMPLE>((i / run % levels_[c] * 255 + gaps / 2) / gaps);
    for (int value = -kMargin; value < 256 + kMargin; ++value)
      grid_index_[c][kMargin + value] =
          static_cast<std::uint8_t>((std::clamp(value, 0, 255) * gaps + 127) / 255 * run);
  }
}

void Palette::use_grid(j_decompress_ptr cinfo) const {
  cinfo->colormap = grid_;
  cinfo->actual_number_of_colors = grid_colors_;
}

void Palette::fit(j_decompress_ptr cinfo, ByteSpan pixels) {
  require_color_count(cinfo, kLeastFitted);
  JSAMPARRAY map =
      cinfo->mem->alloc_sarray(common(cinfo), JPOOL_IMAGE, cinfo->desired_number_of_colors, 3);
  in_core(cinfo, [&] {
    cinfo->actual_number_of_colors =
        choose_colors(pixels, weights_for(cinfo), cinfo->desired_number_of_colors, map);
  });
  cinfo->colormap = map;
  trace(cinfo, 1, JTRC_QUANT_SELECTED, cinfo->actual_number_of_colors);
}

void Palette::start_mapping(j_decompress_ptr cinfo) {
  const int count = cinfo->actual_number_of_colors;
  channels_ = cinfo->out_color_components;
  width_ = static_cast<int>(cinfo->output_width);
  is_grid_ = cinfo->colormap == grid_;
  if (!is_grid_ && channels_ != 3) error(cinfo, JERR_MODE_CHANGE);
  if (count < 1) error(cinfo, JERR_QUANT_FEW_COLORS, 1);
  if (count > 256) error(cinfo, JERR_QUANT_MANY_COLORS, 256);
  // A pattern needs evenly spaced levels.
  if (!is_grid_ && cinfo->dither_mode != JDITHER_NONE) cinfo->dither_mode = JDITHER_FS;
  dither_ = cinfo->dither_mode;
  weights_ = weights_for(cinfo);
  in_core(cinfo, [&] {
    colors_.assign(is_grid_ ? grid_colors_ : count, {});
    errors_.assign(width_ + 2, {});
    if (!is_grid_) nearest_.assign(kCells, -1);
  });
  for (std::size_t i = 0; i < colors_.size(); ++i) {
    for (int c = 0; c < channels_; ++c) colors_[i][c] = cinfo->colormap[c][i];
  }
}

int Palette::find_nearest(int cell) {
  const Color middle = middle_of(cell);
  int least = INT_MAX;  // the distance, and below it the index
  for (int i = 0; i < std::ssize(colors_); ++i) {
    int distance = 0;
    for (int c = 0; c < 3; ++c)
      distance += weights_[c] * (colors_[i][c] - middle[c]) * (colors_[i][c] - middle[c]);
    least = std::min(least, distance << 8 | i);
  }
  return nearest_[cell] = static_cast<std::int16_t>(least & 255);
}

// Floyd and Steinberg's: a pixel's error goes 7/16 to the next, and 3, 5 and 1 to those below. Rows
// run each way in turn.
template <int kChannels, class Nearest>
void Palette::diffuse(const JSAMPLE* pixels, JDIMENSION y, JSAMPLE* out, Nearest nearest) {
  // A fitted palette may have nothing beyond a color, and its error would then pile up as a streak.
  const int most = is_grid_ ? 255 : 32;
  const int direction = y % 2 == 0 ? 1 : -1;
  const Color* const colors = colors_.data();
  Color* const errors = &errors_[1];
  Color last{};
  Color below_last{};
  int x = direction == 1 ? 0 : width_ - 1;
  for (int left = width_; left > 0; --left, x += direction) {
    Color wanted{};
    for (int c = 0; c < kChannels; ++c) {
      const int owed = std::clamp((errors[x][c] + 8 + 7 * last[c]) >> 4, -most, most);
      wanted[c] = std::clamp(pixels[x * kChannels + c] + owed, 0, 255);
    }
    const int index = nearest(wanted);
    out[x] = static_cast<JSAMPLE>(index);
    for (int c = 0; c < kChannels; ++c) {
      const int error = wanted[c] - colors[index][c];
      errors[x - direction][c] = below_last[c] + 3 * error;
      below_last[c] = last[c] + 5 * error;
      last[c] = error;
    }
  }
  errors[x - direction] = below_last;
}

template <int kChannels>
void Palette::map_to_grid(const JSAMPLE* pixels, JDIMENSION y, JSAMPLE* out) {
  const auto nearest = [&](const Color& color) {
    int index = 0;
    for (int c = 0; c < kChannels; ++c) index += grid_index_[c][kMargin + color[c]];
    return index;
  };
  if (dither_ == JDITHER_FS) return diffuse<kChannels>(pixels, y, out, nearest);
  // A pattern moves each value by up to half of the gap between two levels.
  std::array<Color, 16> pattern{};
  for (unsigned x = 0; x < pattern.size() && dither_ == JDITHER_ORDERED; ++x) {
    for (int c = 0; c < kChannels; ++c)
      pattern[x][c] = (255 - 2 * bayer(x, y, 4)) * 255 / (512 * (levels_[c] - 1));
  }
  for (unsigned x = 0, width = width_; x < width; ++x) {
    Color color{};
    for (int c = 0; c < kChannels; ++c) color[c] = *pixels++ + pattern[x % 16][c];
    out[x] = static_cast<JSAMPLE>(nearest(color));
  }
}

void Palette::map(const JSAMPLE* pixels, JDIMENSION y, JSAMPLE* out) {
  constexpr std::array kByChannels{&Palette::map_to_grid<1>, &Palette::map_to_grid<2>,
                                   &Palette::map_to_grid<3>, &Palette::map_to_grid<4>};
  if (is_grid_) return (this->*kByChannels[channels_ - 1])(pixels, y, out);
  const auto nearest = [this, known = nearest_.data()](const auto& color) {
    const int cell = cell_of(color[0], color[1], color[2]);
    return known[cell] >= 0 ? known[cell] : find_nearest(cell);
  };
  if (dither_ == JDITHER_FS) return diffuse<3>(pixels, y, out, nearest);
  for (int x = 0, width = width_; x < width; ++x)
    out[x] = static_cast<JSAMPLE>(nearest(pixels + 3 * x));
}

}  // namespace huffjpeg::libjpeg
