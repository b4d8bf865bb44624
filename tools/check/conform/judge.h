// Holding decoders' pixels for one file against the right ones.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "huffjpeg/image.h"
#include "tools/check/conform/external_decoder.h"

namespace huffjpeg::conform {

enum class Verdict {
  exact,        // every sample; for four components turned to RGB, within 1
  reference,    // libjpeg-turbo's pixels were taken as the right ones
  tolerated,    // within the tolerance that was asked for
  close,        // 30 dB of PSNR or better
  wrong,        // anything else that was given as a picture
  unsupported,  // declined, for a feature that this decoder need not have
  refused,      // any other error
  crashed,      // these two are only for an external decoder
  timed_out,
  damaged,    // a partial picture, from a file that libjpeg-turbo also finds faulty
  unchecked,  // a picture, but there is nothing to hold it against
};
inline constexpr std::array kVerdictNames{"exact",     "reference",   "tolerated", "close",
                                          "wrong",     "unsupported", "refused",   "crashed",
                                          "timed out", "damaged",     "unchecked"};

inline const char* name_of(Verdict verdict) {
  return kVerdictNames.at(static_cast<std::size_t>(verdict));
}

struct Finding {
  Verdict verdict = Verdict::unchecked;
  std::string detail{};
  std::optional<int> largest_error{};  // in levels, if the pixels were compared
};

struct Judgement {
  std::string name{};
  std::vector<std::string> features{};
  std::vector<Finding> findings{};  // of the decoder that is judged, and then of its peers
  bool mismatch = false;            // the decoder that is judged is at fault
};

// Judges huffjpeg, with libjpeg-turbo and stb_image as its peers. Without `reference`, the right
// pixels are libjpeg-turbo's.
Judgement judge(std::string name, std::span<const std::uint8_t> jpeg,
                const std::optional<ImageView>& reference = {}, int tolerance = 0);

// Judges another decoder alone. It is given `path`, which must hold `jpeg`.
Judgement judge(const ExternalDecoder& decoder, const std::string& path,
                std::span<const std::uint8_t> jpeg, const std::optional<ImageView>& reference = {},
                int tolerance = 0);

}  // namespace huffjpeg::conform
