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
  __builtin_cpu_init();  // a program may call us before main()
#define HAS(feature) (__builtin_cpu_supports(feature) != 0)
  if (!(HAS("ssse3") && HAS("sse4.2") && HAS("popcnt"))) return Vectors::baseline;
  if (!(HAS("avx2") && HAS("bmi") && HAS("bmi2") && HAS("fma"))) return Vectors::sse4;
  if (!(HAS("avx512f") && HAS("avx512vl") && HAS("avx512dq") && HAS("avx512bw")))
    return Vectors::avx2;
  const bool has_vbmi = HAS("avx512vbmi") && HAS("avx512vbmi2") && HAS("avx512vnni") &&
                        HAS("avx512bitalg") && HAS("avx512vpopcntdq") && HAS("gfni");
#undef HAS
  return has_vbmi ? Vectors::avx512_vbmi : Vectors::avx512;
#elif HWY_ARCH_X86
  const auto has = [all = hwy::SupportedTargets()](auto target) { return (all & target) != 0; };
  return static_cast<Vectors>(has(HWY_SSE4) + has(HWY_AVX2) + has(HWY_AVX3) + has(HWY_AVX3_DL));
#else
  return Vectors::baseline;
#endif
}

// Set at the first use. Only tests and benchmarks change it afterwards.
inline std::atomic<Vectors> vectors_in_use = Vectors::unknown;

inline Vectors use_vectors(Vectors most = Vectors::avx512_vbmi) {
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
