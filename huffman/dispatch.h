// Chooses which of a kernel's compiled copies runs.
//
// Highway has a way to do that, but it lives in Highway's library, which in version 1.0 takes
// milliseconds to load. And it gives no vectors to a CPU without AES, which no kernel uses.
#pragma once

#include <hwy/targets.h>

#include <array>
#include <atomic>

namespace huffjpeg {

// Each includes those before it. Outside x86 there is one copy, the compiler's own target.
enum class Vectors { baseline, sse4, avx2, avx512, avx512_vbmi, unknown };

inline Vectors vectors_of_cpu() {
#if HWY_ARCH_X86 && defined(__GNUC__)
  // Not __builtin_cpu_supports(): with Zig, which builds the wheels, that is always false.
  const auto cpuid = [](unsigned leaf) {
    std::array<unsigned, 4> to{};
    // Without volatile, g++ runs it ahead of need for each kernel. That is slow in a virtual
    // machine.
    asm volatile("cpuid" : "=a"(to[0]), "=b"(to[1]), "=c"(to[2]), "=d"(to[3]) : "a"(leaf), "c"(0));
    return to;
  };
  const auto has = [](unsigned word, auto... bits) { return ((word >> bits & 1) & ...) != 0; };
  const unsigned basic = cpuid(1)[2];
  if (!has(basic, 9, 20, 23)) return Vectors::baseline;                  // SSSE3, SSE4.2, POPCNT
  if (!has(basic, 12, 27, 28) || cpuid(0)[0] < 7) return Vectors::sse4;  // FMA, OSXSAVE, AVX
  unsigned saved = 0;  // the registers that the operating system saves
  asm volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
  const std::array<unsigned, 4> extended = cpuid(7);
  // XMM and YMM; BMI1, AVX2 and BMI2
  if (!has(saved, 1, 2) || !has(extended[1], 3, 5, 8)) return Vectors::sse4;
  // The masks and ZMM; AVX-512 F, DQ, BW and VL
  if (!has(saved, 5, 6, 7) || !has(extended[1], 16, 17, 30, 31)) return Vectors::avx2;
  // VBMI, VBMI2, GFNI, VNNI, BITALG and VPOPCNTDQ
  return has(extended[2], 1, 6, 8, 11, 12, 14) ? Vectors::avx512_vbmi : Vectors::avx512;
#elif HWY_ARCH_X86
  const auto has = [all = hwy::SupportedTargets()](auto target) { return (all & target) != 0; };
  return static_cast<Vectors>(has(HWY_SSE4) + has(HWY_AVX2) + has(HWY_AVX3) + has(HWY_AVX3_DL));
#else
  return Vectors::baseline;
#endif
}

// Set at the first use. Only tests and benchmarks change it afterwards.
inline std::atomic<Vectors> vectors_in_use = Vectors::unknown;

HWY_NOINLINE inline Vectors use_vectors(Vectors most = Vectors::avx512_vbmi) {
  const Vectors best = vectors_of_cpu();
  return vectors_in_use = most < best ? most : best;
}

// A copy that was not compiled is null.
template <auto kBaseline, decltype(kBaseline)... kOthers>
auto choose_kernel() {
  static constexpr std::array kCopies{kBaseline, kOthers...};
  const Vectors known = vectors_in_use.load(std::memory_order_relaxed);
  auto index = static_cast<std::size_t>(known == Vectors::unknown ? use_vectors() : known);
  while (kCopies[index] == nullptr) --index;
  return kCopies[index];
}

}  // namespace huffjpeg

// The function of this name in the namespace of the best target.
#if HWY_ARCH_X86
#define HUFFJPEG_KERNEL(name)                                                 \
  (huffjpeg::choose_kernel<&HWY_STATIC_DISPATCH(name), HWY_CHOOSE_SSE4(name), \
                           HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name),      \
                           HWY_CHOOSE_AVX3_DL(name)>())
#else
#define HUFFJPEG_KERNEL(name) HWY_STATIC_DISPATCH(name)
#endif
