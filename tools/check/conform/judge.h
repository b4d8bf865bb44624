// Holding three decoders' pixels for one file against the right ones.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "huffjpeg/image.h"

namespace huffjpeg::conform {

enum class Verdict {
  exact,        // every sample; for four components turned to RGB, within 1
  reference,    // libjpeg-turbo's pixels were taken as the right ones
  close,        // 30 dB of PSNR or better
  wrong,        // anything else that was given as a picture
  unsupported,  // declined, naming a feature that huffjpeg does not promise
  refused,      // any other error
  damaged,      // a partial picture, from a file that libjpeg-turbo also finds faulty
  unchecked,    // a picture, but there is nothing to hold it against
};
inline constexpr std::array kVerdictNames{"exact",       "reference", "close",   "wrong",
                                          "unsupported", "refused",   "damaged", "unchecked"};

inline const char* name_of(Verdict verdict) {
  return kVerdictNames.at(static_cast<std::size_t>(verdict));
}

struct Finding {
  Verdict verdict = Verdict::unchecked;
  std::string detail{};
};

struct Judgement {
  std::string name{};
  std::vector<std::string> features{};
  Finding huffjpeg{};
  Finding turbo{};
  Finding stb{};
  bool mismatch = false;  // huffjpeg is at fault
};

// Without `reference`, the right pixels are libjpeg-turbo's.
Judgement judge(std::string name, std::span<const std::uint8_t> jpeg,
                const std::optional<ImageView>& reference = {});

}  // namespace huffjpeg::conform
