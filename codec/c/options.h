// The options of a C context, and the C++ options that they come to for each call.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "huffjpeg/huffjpeg.h"
#include "huffjpeg/huffjpeg_c.h"

namespace huffjpeg::c_api {

// The first four are steps of one job, in order. Each of the others is a whole job.
enum Call {
  kDecode = 1,
  kResize = 2,
  kCarry = 4,
  kEncode = 8,
  kRecompress = 16,
  kOptimize = 32,
  kTransform = 64,
  kCoefficients = 128
};

// The options that are no numbers. They follow those of huffjpeg_set() in the table of all.
inline constexpr int kRegion = HUFFJPEG_VERTICAL_DPI + 1;
inline constexpr int kQuantization = kRegion + 1;
inline constexpr int kMetadata = kRegion + 2;
inline constexpr int kTables = kRegion + 3;
inline constexpr int kEndOfOptions = kRegion + 4;

class Options {
 public:
  Result<void> set(int option, std::int64_t value);
  // For an option that is no number, after its field below has changed.
  void note_change(int option, bool is_set);

  // Warns of the options that this call cannot apply, or fails, by the rule in huffjpeg_c.h.
  Result<void> check_for(Call call, std::vector<Warning>& warnings);

  DecodeOptions decoding() const;
  ResizeOptions resizing() const;
  CarryOptions carrying() const;
  EncodeOptions encoding() const;
  RecompressOptions recompressing() const;
  RewriteOptions rewriting() const;
  Transform transform() const;

  std::optional<Rect> region;
  std::vector<std::array<std::uint16_t, 64>> quantization;
  Metadata metadata;
  std::vector<std::uint8_t> tables;
  Progress progress;
  std::optional<Metadata> carried;  // takes the place of `metadata`, for one image

 private:
  struct Setting {
    std::optional<std::int64_t> value;  // nothing leaves the C++ default
    bool was_applied = false;
  };

  template <class Field>
  void read(int option, Field& field) const;
  Framing framing() const;
  Limits limits() const;
  template <class To>
  void read_coding(To& options) const;
  template <class To>
  void read_reading(To& options) const;
  template <class To>
  void read_metadata_choice(To& options) const;

  std::array<Setting, kEndOfOptions - HUFFJPEG_THREADS> settings_{};
};

// -1 if there is none.
int option_for(Remedy remedy);

}  // namespace huffjpeg::c_api
