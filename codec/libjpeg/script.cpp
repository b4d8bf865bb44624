#include "codec/libjpeg/script.h"

#include <cstring>
#include <functional>
#include <numeric>

namespace huffjpeg::libjpeg {
namespace {

jpeg_scan_info scan_of_all(j_compress_ptr cinfo) {
  jpeg_scan_info scan{cinfo->num_components, {}, 0, 63, 0, 0};
  if (is_lossless(cinfo)) scan = {cinfo->num_components, {}, cinfo->Ss, 0, 0, cinfo->Al};
  std::iota(std::begin(scan.component_index), std::end(scan.component_index), 0);
  return scan;
}

// For each coefficient of each component, the lowest bit that has been sent; -1 for none.
using BitsSent = std::array<std::array<int, DCTSIZE2>, MAX_COMPONENTS>;

bool follows_on(const jpeg_scan_info& scan, int precision, std::array<int, DCTSIZE2>& sent) {
  const int highest_bit = precision == 12 ? 13 : 10;  // of a coefficient
  const bool has_band = scan.Ss == 0 ? scan.Se == 0
                                     : scan.Ss > 0 && scan.Ss <= scan.Se && scan.Se <= 63 &&
                                           scan.comps_in_scan == 1 && sent[0] >= 0;
  if (!has_band || std::min(scan.Ah, scan.Al) < 0 || std::max(scan.Ah, scan.Al) > highest_bit)
    return false;
  for (int k = scan.Ss; k <= scan.Se; ++k) {
    if (sent[k] < 0 ? scan.Ah != 0 : scan.Ah != sent[k] || scan.Al != scan.Ah - 1) return false;
    sent[k] = scan.Al;
  }
  return true;
}

}  // namespace

int write_simple_script(j_compress_ptr cinfo, jpeg_scan_info* out) {
  const int components = cinfo->num_components;
  int count = 0;
  const auto add = [&](int component, int first, int last, int previous_bit, int low_bit) {
    out[count++] = {1, {component}, first, last, previous_bit, low_bit};
  };
  const auto add_each = [&](int first, int last, int previous_bit, int low_bit) {
    for (int c = 0; c < components; ++c) add(c, first, last, previous_bit, low_bit);
  };
  const auto add_dc = [&](int previous_bit, int low_bit) {
    if (components > MAX_COMPS_IN_SCAN) return add_each(0, 0, previous_bit, low_bit);
    out[count++] = {components, {0, 1, 2, 3}, 0, 0, previous_bit, low_bit};
  };
  add_dc(0, 1);
  if (components == 3 && cinfo->jpeg_color_space == JCS_YCbCr) {
    add(0, 1, 5, 0, 2);
    for (const int chroma : {2, 1}) add(chroma, 1, 63, 0, 1);
    add(0, 6, 63, 0, 2);
    add(0, 1, 63, 2, 1);
    add_dc(1, 0);
    for (const int c : {2, 1, 0}) add(c, 1, 63, 1, 0);
  } else {
    add_each(1, 5, 0, 2);
    add_each(6, 63, 0, 2);
    add_each(1, 63, 2, 1);
    add_dc(1, 0);
    add_each(1, 63, 1, 0);
  }
  return count;
}

bool has_simple_script(j_compress_ptr cinfo) {
  std::array<jpeg_scan_info, kLongestSimpleScript> simple{};
  const auto same = [](const jpeg_scan_info& a, const jpeg_scan_info& b) {
    return std::memcmp(&a, &b, sizeof a) == 0;
  };
  return cinfo->scan_info != nullptr &&
         std::ranges::equal(std::span(simple).first(write_simple_script(cinfo, simple.data())),
                            std::span(cinfo->scan_info, cinfo->num_scans), same);
}

void check_script(j_compress_ptr cinfo) {
  cinfo->progressive_mode = FALSE;
  if (cinfo->scan_info == nullptr) {
    cinfo->num_scans = 1;
    return;
  }
  if (cinfo->num_scans <= 0) error(cinfo, JERR_BAD_SCAN_SCRIPT, 0);
  const jpeg_scan_info& first = *cinfo->scan_info;
  session_of(cinfo)->is_lossless = kHasDeepCalls && first.Ss != 0 && first.Se == 0;
  const bool is_progressive = !is_lossless(cinfo) && (first.Ss != 0 || first.Se != 63);
  cinfo->progressive_mode = is_progressive ? TRUE : FALSE;
  BitsSent sent{};
  for (auto& component : sent) component.fill(-1);
  for (int number = 1; number <= cinfo->num_scans; ++number) {
    const jpeg_scan_info& scan = cinfo->scan_info[number - 1];
    if (scan.comps_in_scan < 1 || scan.comps_in_scan > MAX_COMPS_IN_SCAN)
      error(cinfo, JERR_COMPONENT_COUNT, scan.comps_in_scan, MAX_COMPS_IN_SCAN);
    const std::span members(scan.component_index, scan.comps_in_scan);
    if (members.front() < 0 || members.back() >= cinfo->num_components ||
        std::ranges::adjacent_find(members, std::greater_equal{}) != members.end())
      error(cinfo, JERR_BAD_SCAN_SCRIPT, number);
    for (const int c : members) {
      const bool is_whole = is_lossless(cinfo)
                                ? is_lossless_scan(scan, cinfo->data_precision)
                                : scan.Ss == 0 && scan.Se == 63 && scan.Ah == 0 && scan.Al == 0;
      if (is_progressive ? !follows_on(scan, cinfo->data_precision, sent[c]) : !is_whole)
        error(cinfo, JERR_BAD_PROG_SCRIPT, number);
      if (!is_progressive && ++sent[c][0] > 0) error(cinfo, JERR_BAD_SCAN_SCRIPT, number);
    }
  }
  for (int c = 0; c < cinfo->num_components; ++c) {
    if (sent[c][0] < 0) error(cinfo, JERR_MISSING_DATA);
  }
}

Scan select_scan(j_compress_ptr cinfo, const Frame& frame, int number) {
  const jpeg_scan_info info =
      cinfo->scan_info != nullptr ? cinfo->scan_info[number] : scan_of_all(cinfo);
  cinfo->comps_in_scan = info.comps_in_scan;
  for (int i = 0; i < info.comps_in_scan; ++i)
    cinfo->cur_comp_info[i] = &cinfo->comp_info[info.component_index[i]];
  cinfo->Ss = info.Ss;
  cinfo->Se = info.Se;
  cinfo->Ah = info.Ah;
  cinfo->Al = info.Al;
  Scan scan = lay_out_scan(cinfo, frame);
  if (cinfo->restart_in_rows > 0)
    cinfo->restart_interval = static_cast<unsigned>(
        std::min<std::int64_t>(std::int64_t{cinfo->restart_in_rows} * cinfo->MCUs_per_row, 65535));
  require_whole_rows(cinfo);
  scan.restart_interval = static_cast<int>(std::min(cinfo->restart_interval, 65535U));
  return scan;
}

}  // namespace huffjpeg::libjpeg
