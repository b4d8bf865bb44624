#include "codec/attachments/md5.h"

#include <array>
#include <bit>
#include <cmath>

namespace huffjpeg {

std::string md5(ByteSpan bytes) {
  constexpr std::array<std::array<int, 4>, 4> kRotations = {
      {{7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}}};
  std::array<std::uint32_t, 64> sines{};
  for (int i = 0; i < 64; ++i) {
    sines[i] = static_cast<std::uint32_t>(std::ldexp(std::abs(std::sin(i + 1)), 32));
  }

  Bytes message = copy_of(bytes);
  message.push_back(0x80);
  message.resize((message.size() + 8 + 63) / 64 * 64 - 8);
  for (int i = 0; i < 8; ++i) {
    message.push_back(static_cast<std::uint8_t>(std::uint64_t{bytes.size()} * 8 >> 8 * i));
  }

  std::array<std::uint32_t, 4> state = {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476};
  for (std::size_t block = 0; block < message.size(); block += 64) {
    auto [a, b, c, d] = state;
    for (int i = 0; i < 64; ++i) {
      const int round = i / 16;
      const std::array mixes = {(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)};
      const std::array words = {i, 5 * i + 1, 3 * i + 5, 7 * i};
      const std::uint8_t* word = &message[block + 4 * (words[round] % 16)];
      std::uint32_t sum = a + mixes[round] + sines[i];
      for (int j = 0; j < 4; ++j) sum += std::uint32_t{word[j]} << 8 * j;
      a = d;
      d = c;
      c = b;
      b += std::rotl(sum, kRotations[round][i % 4]);
    }
    state = {state[0] + a, state[1] + b, state[2] + c, state[3] + d};
  }

  std::string digits;
  for (int i = 0; i < 32; ++i) digits += "0123456789ABCDEF"[state[i / 8] >> 4 * (i % 8 ^ 1) & 15];
  return digits;
}

}  // namespace huffjpeg
