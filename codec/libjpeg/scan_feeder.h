// Moves a scan's coded data from the application's source to the core, and not a byte past the
// marker that ends it. The application has a say over restart markers that are out of turn, so they
// are settled here, and the core gets them all in order.
#pragma once

#include "codec/libjpeg/header_reader.h"
#include "codec/support/input.h"

namespace huffjpeg::libjpeg {

class ScanFeeder {
 public:
  Input& input() { return input_; }
  // For the scan that the `cinfo` stands at.
  void start(j_decompress_ptr cinfo);
  // Adds to the input, or ends it. False if the source suspended before it gave anything.
  bool feed(j_decompress_ptr cinfo);

 private:
  void take_data(j_decompress_ptr cinfo);
  bool settle_marker(j_decompress_ptr cinfo);
  void pass_on(j_decompress_ptr cinfo, ByteSpan bytes);
  void pass_on_marker(j_decompress_ptr cinfo, int code);
  int next_restart() const { return restarts_ % 8; }

  Input input_;
  int restarts_ = 0;
  int restarts_in_scan_ = 0;
  int restarts_passed_on_ = 0;  // how many of `restarts_` the core has been given
  bool is_after_ff_ = false;
  std::size_t last_piece_ = 0;
};

// What jpeg_resync_to_restart() does.
bool resynchronize(j_decompress_ptr cinfo, HeaderReader& headers, int wanted);

}  // namespace huffjpeg::libjpeg
