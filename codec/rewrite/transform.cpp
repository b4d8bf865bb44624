#include "codec/rewrite/transform.h"

#include <algorithm>
#include <string>
#include <utility>

#include "codec/attachments/revise.h"
#include "codec/rewrite/document.h"
#include "codec/rewrite/embedded.h"
#include "dct/forward_dct.h"
#include "dct/inverse_dct.h"
#include "dct/turn_blocks.h"

namespace huffjpeg {
namespace {

Orientation orientation_of(const Transform& steps, int exif_tag) {
  require_argument(steps.rotate >= 0 && steps.rotate < 360 && steps.rotate % 90 == 0,
                   "a rotation must be 90, 180 or 270 degrees");
  constexpr Orientation kQuarterTurn{.transpose = true, .mirror_x = true};
  Orientation total = Orientation::from_exif(exif_tag);
  for (int turned = 0; turned < steps.rotate; turned += 90) total = total.then(kQuarterTurn);
  return total.then({false, steps.flip_horizontal, steps.flip_vertical});
}

Frame turned_frame(Frame frame, const Orientation& orientation) {
  if (!orientation.transpose) return frame;
  std::swap(frame.width, frame.height);
  for (Component& component : frame.components) {
    std::swap(component.horizontal, component.vertical);
    const dct::QuantTable before = component.quant;
    for (int k = 0; k < dct::kBlockSize; ++k) component.quant[k] = before[dct::kTransposed[k]];
  }
  frame.lay_out();
  return frame;
}

// The part of the turned frame that the result shows. Only the right and bottom edges of a JPEG may
// cut through an MCU, and a mirror moves the source's partial MCUs to the other side, so that the
// grid starts at `origin`.
Rect part_on_grid(const Frame& turned, const Size& origin, const std::optional<Rect>& crop,
                  bool trim) {
  const Rect wanted = crop.value_or(Rect{0, 0, turned.width, turned.height});
  require_inside(wanted, turned.width, turned.height, "the crop");
  const Size mcu{turned.mcu_width(), turned.mcu_height()};
  const int left = (wanted.x - origin.width + mcu.width) % mcu.width;  // pixels past the grid
  const int top = (wanted.y - origin.height + mcu.height) % mcu.height;
  if (left == 0 && top == 0) return wanted;
  const Size lost{(mcu.width - left) % mcu.width, (mcu.height - top) % mcu.height};
  const Rect inner{wanted.x + lost.width, wanted.y + lost.height, wanted.width - lost.width,
                   wanted.height - lost.height};
  const bool can_trim = inner.width > 0 && inner.height > 0;
  if (trim && can_trim) return inner;

  const Rect outer{wanted.x - left, wanted.y - top, wanted.width + left, wanted.height + top};
  std::string grid = "the grid of " + size_text(mcu.width, mcu.height) + " pixels";
  if (origin != Size{}) {
    grid += ", which starts at +" + std::to_string(origin.width) + "+" +
            std::to_string(origin.height) + " in the turned picture";
  }
  const std::string trimming = "the trim option shrinks it to " + rect_text(inner);
  fail(ErrorCode::bad_argument,
       outer.x >= 0 && outer.y >= 0
           ? "a crop without loss must start on " + grid + ": enlarge it to " + rect_text(outer) +
                 (can_trim ? ", or " + trimming : "")
           : "this cannot be done without loss, because the result must start on " + grid + ": " +
                 (can_trim ? trimming : "it is smaller than one cell of that grid"),
       can_trim ? Remedy::trim : Remedy::none);
}

// Codes a block again from the part of it that is visible, repeated outwards as an encoder would.
void forget_hidden_samples(dct::Block& block, const Size& visible, const dct::QuantTable& table,
                           int precision) {
  constexpr int kStride = 8 * dct::kBlockGroup;
  const std::array<dct::Block, dct::kBlockGroup> group{block};
  alignas(64) std::array<std::uint16_t, 8 * kStride> samples;
  dct::deep_inverse_dct(group, table, 8, precision, samples.data(), kStride);
  std::array<std::int16_t, dct::kBlockSize> centered;
  for (int i = 0; i < dct::kBlockSize; ++i) {
    const int sample =
        samples[std::min(i / 8, visible.height - 1) * kStride + std::min(i % 8, visible.width - 1)];
    centered[i] = static_cast<std::int16_t>(sample - (1 << (precision - 1)));
  }
  dct::deep_forward_dct(centered.data(), 8, table, {&block, 1});
}

// A document's blocks, turned and cropped. This is a StripSource, which makes each on the spot.
class MovedBlocks {
 public:
  MovedBlocks(const Document& from, const Orientation& turn, bool trim,
              const std::optional<Rect>& crop)
      : from_(from), turn_(turn), whole_(turned_frame(from.frame, turn)), frame_(whole_) {
    const Size origin{turn.mirror_x ? whole_.width % whole_.mcu_width() : 0,
                      turn.mirror_y ? whole_.height % whole_.mcu_height() : 0};
    part_ = part_on_grid(whole_, origin, crop, trim);
    part_.x -= origin.width;
    part_.y -= origin.height;
    whole_.width -= origin.width;
    whole_.height -= origin.height;
    whole_.lay_out();
    frame_.width = part_.width;
    frame_.height = part_.height;
    frame_.lay_out();
  }

  const Frame& frame() const { return frame_; }
  bool cuts_blocks() const {
    return std::ranges::any_of(frame_.components, [&](const Component& component) {
      return visible_in_last_blocks(component) != Size{8, 8};
    });
  }

  const dct::Block* operator()(int strip, dct::Block* blocks, int) const {
    for (int c = 0; c < frame_.component_count(); ++c) {
      const Component& component = frame_.components[c];
      const int first = strip * component.vertical;
      for (int y = first; y < std::min(first + component.vertical, component.blocks_down); ++y)
        move_row(c, y, component.row(blocks, y - first));
    }
    flatten_padding_blocks(frame_, strip, blocks);
    return blocks;
  }

  Bytes write(bool progressive) const {
    return write_document(from_, frame_, *this,
                          progressive || frame_.process == Process::progressive);
  }

 private:
  // The samples that show in the last column and row of blocks. Where those are the source's own
  // last blocks, they hide nothing, and count as whole.
  Size visible_in_last_blocks(const Component& component) const {
    const auto visible = [](int start, int length, int whole, int factor, int most) {
      return start + length == whole ? 8 : (divide_up(length * factor, most) - 1) % 8 + 1;
    };
    return {
        visible(part_.x, part_.width, whole_.width, component.horizontal, frame_.max_horizontal),
        visible(part_.y, part_.height, whole_.height, component.vertical, frame_.max_vertical)};
  }

  void move_row(int c, int y, std::span<dct::Block> row) const {
    const Component& source = from_.frame.components[c];
    const Component& component = frame_.components[c];
    const int left = part_.x / frame_.mcu_width() * component.horizontal;
    const int top = part_.y / frame_.mcu_height() * component.vertical;
    for (int x = 0; x < component.blocks_across; ++x) {
      const Rect at = turn_.source_of({left + x, top + y, 1, 1}, whole_.components[c].blocks_across,
                                      whole_.components[c].blocks_down);
      row[x] = source.row(from_.coefficients.strip(at.y / source.vertical),
                          at.y % source.vertical)[at.x];
    }
    std::ranges::fill(row.subspan(component.blocks_across), dct::Block{});
    dct::turn_blocks(row, turn_.transpose, turn_.mirror_x, turn_.mirror_y);
    const Size last = visible_in_last_blocks(component);
    const int rows = y == component.blocks_down - 1 ? last.height : 8;
    for (int x = rows < 8 ? 0 : component.blocks_across - 1; x < component.blocks_across; ++x) {
      const Size visible{x == component.blocks_across - 1 ? last.width : 8, rows};
      if (visible != Size{8, 8})
        forget_hidden_samples(row[x], visible, component.quant, frame_.precision);
    }
  }

  const Document& from_;
  Orientation turn_;
  Frame whole_;  // turned, without the partial MCUs that a mirror has moved
  Frame frame_;
  Rect part_;  // of `whole_`
};

}  // namespace

Bytes transform_jpeg(ByteSpan jpeg, const Transform& steps, const RewriteOptions& options,
                     Diagnostics& diagnostics) {
  Revision revision;
  revision.choose(options);
  Document document = read_document(jpeg, options, Purpose::move, diagnostics);
  const bool has_step = steps.auto_orient || steps.rotate != 0 || steps.flip_horizontal ||
                        steps.flip_vertical || steps.crop;
  const int tag = has_step ? check_metadata(document.attachments.segments, diagnostics) : 1;
  const Orientation turn = orientation_of(steps, tag);
  const MovedBlocks moved(document, turn, steps.trim, steps.crop);
  revision.source = {document.frame.width, document.frame.height};
  revision.width = moved.frame().width;
  revision.height = moved.frame().height;
  revision.turn = turn.to_exif();
  revision.upright = tag != 1;
  (steps.crop ? revision.cropped : revision.trimmed) =
      moved.frame().pixels() < document.frame.pixels();
  revision.limits.max_memory = document.spare_memory;
  revision.remake_embedded = EmbeddedPictures(revision, diagnostics);
  const bool recodes = (options.progressive && document.frame.process != Process::progressive) ||
                       document.frame.coding == Coding::arithmetic;
  if (!revision.moves_pixels() && !options.strip && !options.strip_location && !recodes)
    return copy_of(jpeg);
  if (moved.cuts_blocks()) {
    diagnostics.warn(WarningCode::converted,
                     "the blocks at the crop's right and bottom edges were coded again to remove "
                     "the pixels outside the crop; crop to whole MCUs to avoid that");
  }
  revise(document.attachments, revision, diagnostics);
  return moved.write(options.progressive);
}

Bytes turn_embedded(ByteSpan jpeg, const Revision& revision) {
  Diagnostics unheard;
  Document document = read_document(jpeg, {.limits = revision.limits}, Purpose::move, unheard);
  const MovedBlocks moved(document, revision.orientation(), /*trim=*/false, std::nullopt);
  revise(document.attachments, revision, unheard);
  return moved.write(false);
}

}  // namespace huffjpeg
