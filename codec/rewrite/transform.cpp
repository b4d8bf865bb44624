#include "codec/rewrite/transform.h"

#include <algorithm>
#include <string>
#include <utility>

#include "codec/attachments/revise.h"
#include "codec/rewrite/document.h"
#include "codec/rewrite/embedded.h"
#include "dct/turn_blocks.h"

namespace huffjpeg {
namespace {

Orientation orientation_of(const Transform& steps, int exif_tag) {
  require_argument(steps.rotate >= 0 && steps.rotate < 360 && steps.rotate % 90 == 0,
                   "a rotation must be 90, 180 or 270 degrees");
  constexpr Orientation kQuarterTurn{.transpose = true, .mirror_x = true};
  Orientation total = steps.auto_orient ? Orientation::from_exif(exif_tag) : Orientation{};
  for (int turned = 0; turned < steps.rotate; turned += 90) total = total.then(kQuarterTurn);
  return total.then({false, steps.flip_horizontal, steps.flip_vertical});
}

// Only the right and bottom edges of a JPEG may cut through an MCU, so a mirrored side must not.
int mirrored_side(int side, int mcu, bool trim, const char* name) {
  if (side % mcu == 0 || (trim && side > mcu)) return side / mcu * mcu;
  const std::string cause = std::string("an exact transform is impossible: the result's ") + name +
                            " of " + std::to_string(side) +
                            " leaves partial edge blocks (the grid is " + std::to_string(mcu) +
                            " pixels)";
  fail(ErrorCode::bad_argument,
       side < mcu ? cause + ", and no whole ones"
                  : cause + "; trim drops those " + std::to_string(side % mcu) + " pixels",
       side < mcu ? Remedy::none : Remedy::trim);
}

Frame turned_frame(Frame frame, const Orientation& orientation, bool trim) {
  if (orientation.transpose) {
    std::swap(frame.width, frame.height);
    for (Component& component : frame.components) {
      std::swap(component.horizontal, component.vertical);
      const dct::QuantTable before = component.quant;
      for (int k = 0; k < dct::kBlockSize; ++k) component.quant[k] = before[dct::kTransposed[k]];
    }
    frame.lay_out();
  }
  if (orientation.mirror_x)
    frame.width = mirrored_side(frame.width, frame.mcu_width(), trim, "width");
  if (orientation.mirror_y)
    frame.height = mirrored_side(frame.height, frame.mcu_height(), trim, "height");
  frame.lay_out();
  return frame;
}

void check_crop(const Rect& crop, const Frame& frame) {
  require_inside(crop, frame.width, frame.height, "the crop");
  const int left = crop.x % frame.mcu_width();
  const int top = crop.y % frame.mcu_height();
  if (left == 0 && top == 0) return;
  fail(ErrorCode::bad_argument,
       "an exact crop must start on the grid of " +
           size_text(frame.mcu_width(), frame.mcu_height()) +
           " pixels; the nearest that holds this one is " +
           rect_text({crop.x - left, crop.y - top, crop.width + left, crop.height + top}));
}

// A document's blocks, turned and cropped. This is a StripSource, which makes each on the spot.
class MovedBlocks {
 public:
  MovedBlocks(const Document& from, const Orientation& turn, bool trim,
              const std::optional<Rect>& wanted)
      : from_(from),
        turn_(turn),
        whole_(turned_frame(from.frame, turn, trim)),
        crop_(wanted.value_or(Rect{0, 0, whole_.width, whole_.height})),
        frame_(whole_),
        has_crop_(wanted) {
    check_crop(crop_, whole_);
    frame_.width = crop_.width;
    frame_.height = crop_.height;
    frame_.lay_out();
  }

  // The caller sets Edit::upright.
  Revision revision(const CarryOptions& options) const {
    Revision revision{{.source = {from_.frame.width, from_.frame.height},
                       .width = frame_.width,
                       .height = frame_.height,
                       .turn = turn_.to_exif()},
                      options};
    revision.trimmed = whole_.pixels() < from_.frame.pixels();
    revision.cropped = frame_.pixels() < whole_.pixels() || (revision.trimmed && has_crop_);
    return revision;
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
  void move_row(int c, int y, std::span<dct::Block> row) const {
    const Component& source = from_.frame.components[c];
    const Component& component = frame_.components[c];
    const int left = crop_.x / frame_.mcu_width() * component.horizontal;
    const int top = crop_.y / frame_.mcu_height() * component.vertical;
    for (int x = 0; x < component.blocks_across; ++x) {
      const Rect at = turn_.source_of({left + x, top + y, 1, 1}, whole_.components[c].blocks_across,
                                      whole_.components[c].blocks_down);
      row[x] = source.row(from_.coefficients.strip(at.y / source.vertical),
                          at.y % source.vertical)[at.x];
    }
    std::ranges::fill(row.subspan(component.blocks_across), dct::Block{});
    dct::turn_blocks(row, turn_.transpose, turn_.mirror_x, turn_.mirror_y);
  }

  const Document& from_;
  Orientation turn_;
  Frame whole_;  // turned, and not yet cropped
  Rect crop_;
  Frame frame_;
  bool has_crop_;
};

}  // namespace

Bytes transform_jpeg(ByteSpan jpeg, const Transform& steps, const RewriteOptions& options,
                     Diagnostics& diagnostics) {
  Document document = read_document(jpeg, options, Purpose::move, diagnostics);
  const int tag = check_metadata(document.attachments.segments, diagnostics);
  MovedBlocks moved(document, orientation_of(steps, tag), steps.trim, steps.crop);
  Revision revision = moved.revision({.strip = options.strip, .limits = options.limits});
  revision.upright = steps.auto_orient && tag != 1;
  revision.limits.max_memory = document.spare_memory;
  revision.remake_embedded = EmbeddedPictures(revision, diagnostics);
  const bool recodes = (options.progressive && document.frame.process != Process::progressive) ||
                       document.frame.coding == Coding::arithmetic;
  if (!revision.moves_pixels() && !revision.strip && !recodes) return copy_of(jpeg);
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
