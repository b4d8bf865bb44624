#include "codec/markers/marker.h"

#include <array>

namespace huffjpeg::marker {

std::string name(int code) {
  constexpr std::array<const char*, 8> kFromSoi = {"SOI", "EOI", "SOS", "DQT",
                                                   "DNL", "DRI", "DHP", "EXP"};
  if (code == kDht) return "DHT";
  if (code == kJpg) return "JPG";
  if (code == kDac) return "DAC";
  if (code == kCom) return "COM";
  if (code < kRst0) return "SOF" + std::to_string(code - kSof0);
  if (code < kSoi) return "RST" + std::to_string(code - kRst0);
  if (code < kApp0) return kFromSoi[code - kSoi];
  if (is_application(code)) return "APP" + std::to_string(code - kApp0);
  return "JPG" + std::to_string(code - 0xF0);
}

}  // namespace huffjpeg::marker
