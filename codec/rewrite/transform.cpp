#include "codec/rewrite/transform.h"

#include <algorithm>
#include <string>
#include <utility>

#include "codec/attachments/revise.h"
#include "codec/rewrite/document.h"
#include "codec/rewrite/embedded.h"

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

// For each zigzag position of the result, where it comes from and with what sign.
struct BlockTurn {
  explicit BlockTurn(const Orientation& orientation) {
    for (int k = 0; k < dct::kBlockSize; ++k) {
      const int v = dct::kNaturalIndex[k] / 8;
      const int u = dct::kNaturalIndex[k] % 8;
      source[k] = dct::kZigzagIndex[orientation.transpose ? 8 * u + v : 8 * v + u];
      sign[k] =
          (orientation.mirror_x && u % 2 == 1) != (orientation.mirror_y && v % 2 == 1) ? -1 : 1;
    }
  }
  std::array<int, dct::kBlockSize> source{};
  std::array<int, dct::kBlockSize> sign{};
};

// Only the right and bottom edges of a JPEG may cut through an MCU, so a mirrored side must not.
int mirrored_side(int side, int mcu, bool trim, const char* name) {
  if (side % mcu == 0 || (trim && side > mcu)) return side / mcu * mcu;
  const std::string cause = std::string("an exact transform is impossible: the result's ") + name +
                            " of " + std::to_string(side) +
                            " leaves partial edge blocks (the grid is " + std::to_string(mcu) +
                            " pixels)";
  fail(ErrorCode::bad_argument,
       side < mcu ? cause + ", and no whole ones"
                  : cause + "; trim drops those " + std::to_string(side % mcu) + " pixels");
}

Frame turned_frame(Frame frame, const Orientation& orientation, bool trim) {
  if (orientation.transpose) {
    const BlockTurn turn(orientation);
    std::swap(frame.width, frame.height);
    for (Component& component : frame.components) {
      std::swap(component.horizontal, component.vertical);
      const dct::QuantTable before = component.quant;
      for (int k = 0; k < dct::kBlockSize; ++k) component.quant[k] = before[turn.source[k]];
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

Coefficients move_blocks(const Document& from, const Orientation& orientation, const Frame& whole,
                         const Rect& crop, const Frame& frame) {
  const BlockTurn turn(orientation);
  Coefficients result;
  result.prepare(frame);
  for (int c = 0; c < frame.component_count(); ++c) {
    const Component& source = from.frame.components[c];
    const Component& component = frame.components[c];
    const int left = crop.x / frame.mcu_width() * component.horizontal;
    const int top = crop.y / frame.mcu_height() * component.vertical;
    for (int y = 0; y < component.blocks_down; ++y) {
      const auto row = component.row(result.strip(y / component.vertical), y % component.vertical);
      for (int x = 0; x < component.blocks_across; ++x) {
        const Rect at =
            orientation.source_of({left + x, top + y, 1, 1}, whole.components[c].blocks_across,
                                  whole.components[c].blocks_down);
        const dct::Block& block = source.row(from.coefficients.strip(at.y / source.vertical),
                                             at.y % source.vertical)[at.x];
        for (int k = 0; k < dct::kBlockSize; ++k) {
          row[x][k] = static_cast<std::int16_t>(turn.sign[k] * block[turn.source[k]]);
        }
      }
    }
  }
  for (int strip = 0; strip < frame.strips; ++strip) {
    flatten_padding_blocks(frame, strip, result.strip(strip));
  }
  return result;
}

// Turns and crops the coefficients, and returns the change. The caller sets Change::upright.
Change move_pixels(Document& document, const Orientation& turn, bool trim,
                   const std::optional<Rect>& wanted) {
  const Frame whole = turned_frame(document.frame, turn, trim);
  const Rect crop = wanted.value_or(Rect{0, 0, whole.width, whole.height});
  check_crop(crop, whole);
  Frame frame = whole;
  frame.width = crop.width;
  frame.height = crop.height;
  frame.lay_out();
  const bool trimmed = whole.pixels() < document.frame.pixels();
  Change change{.width = frame.width,
                .height = frame.height,
                .before = {document.frame.width, document.frame.height},
                .turn = turn,
                .trimmed = trimmed,
                .cropped = frame.pixels() < whole.pixels() || (trimmed && wanted)};
  if (change.moves_pixels()) {
    document.coefficients = move_blocks(document, turn, whole, crop, frame);
    document.frame = frame;
  }
  return change;
}

Bytes write_transformed(const Document& document, bool progressive) {
  return write_document(document, progressive || document.frame.process == Process::progressive);
}

}  // namespace

Bytes transform_jpeg(ByteSpan jpeg, const Transform& steps, const RewriteOptions& options,
                     Diagnostics& diagnostics) {
  Document document = read_document(jpeg, options, 2, diagnostics);
  const int tag = check_metadata(document.attachments.segments, diagnostics);
  Change change = move_pixels(document, orientation_of(steps, tag), steps.trim, steps.crop);
  change.upright = steps.auto_orient && tag != 1;
  change.strip = options.strip;
  Limits limits = options.limits;
  limits.max_memory = document.spare_memory;
  change.remake_embedded = EmbeddedPictures(change, limits, diagnostics);
  const bool recodes = (options.progressive && document.frame.process != Process::progressive) ||
                       document.frame.coding == Coding::arithmetic;
  if (!change.moves_pixels() && !change.strip && !recodes) return copy_of(jpeg);
  revise(document.attachments, change, diagnostics);
  return write_transformed(document, options.progressive);
}

Bytes turn_embedded(ByteSpan jpeg, const Orientation& turn, bool upright, const Limits& limits) {
  Diagnostics unheard;
  Document document = read_document(jpeg, {.limits = limits}, 2, unheard);
  Change change = move_pixels(document, turn, /*trim=*/false, std::nullopt);
  change.upright = upright;
  revise(document.attachments, change, unheard);
  return write_transformed(document, false);
}

}  // namespace huffjpeg
