#include "codec/frame/scan.h"

#include <numeric>

namespace huffjpeg {
namespace {

void lay_out_samples(const Frame& frame, const Scan& scan, ScanLayout& layout) {
  const Component& first = frame.components[scan.members[0].component];
  const Sampling mcus =
      scan.members.size() == 1 ? Sampling{first.horizontal, first.vertical} : Sampling{};
  layout.rows = divide_up(frame.height * mcus.vertical, frame.max_vertical);
  layout.mcus_in_row = divide_up(frame.width * mcus.horizontal, frame.max_horizontal);
  layout.rows_in_strip = 8 * mcus.vertical;
  for (std::size_t member = 0; member < scan.members.size(); ++member) {
    const Component& component = frame.components[scan.members[member].component];
    const int samples = component.horizontal / mcus.horizontal * component.vertical / mcus.vertical;
    for (int i = 0; i < samples; ++i) layout.member_of.push_back(static_cast<std::uint8_t>(member));
  }
}

}  // namespace

void ScanLayout::set(const Frame& frame, const Scan& scan) {
  offsets.clear();
  offsets.reserve(frame.strip_blocks);
  member_of.clear();
  if (frame.process == Process::lossless) return lay_out_samples(frame, scan, *this);
  if (scan.members.size() == 1) {
    const Component& component = frame.components[scan.members[0].component];
    rows = component.blocks_down;
    mcus_in_row = component.blocks_across;
    rows_in_strip = component.vertical;
    pitch = component.pitch;
    member_of.push_back(0);
    offsets.resize(mcus_in_row);
    std::iota(offsets.begin(), offsets.end(), component.offset);
    return;
  }

  rows = frame.strips;
  mcus_in_row = frame.mcus_across;
  rows_in_strip = 1;
  pitch = 0;
  for (int mcu = 0; mcu < mcus_in_row; ++mcu) {
    for (std::size_t member = 0; member < scan.members.size(); ++member) {
      const Component& component = frame.components[scan.members[member].component];
      for (int y = 0; y < component.vertical; ++y) {
        for (int x = 0; x < component.horizontal; ++x) {
          offsets.push_back(component.offset + y * component.pitch + mcu * component.horizontal +
                            x);
          if (mcu == 0) member_of.push_back(static_cast<std::uint8_t>(member));
        }
      }
    }
  }
}

}  // namespace huffjpeg
