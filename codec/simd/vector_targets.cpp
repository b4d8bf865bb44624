// All that the kernels need of Highway's shared library on x86-64: which instruction sets the CPU
// has. With these, the linker leaves that library out. Version 1.0 of it spends milliseconds on
// calibrating a clock as it loads, which would make djpeg slower than before on any small file.
#include <hwy/targets.h>

#include <cstdint>

namespace hwy {

// NOLINTBEGIN(readability-identifier-naming): the names are Highway's
ChosenTarget& GetChosenTarget() {
  static ChosenTarget chosen;
  return chosen;
}

std::int64_t SupportedTargets() {
  __builtin_cpu_init();  // a program may use libjpeg before main()
#define HAS(feature) (__builtin_cpu_supports(feature) != 0)
  const bool sse4 = HAS("sse4.2") && HAS("aes") && HAS("pclmul");
  const bool avx2 = sse4 && HAS("avx2") && HAS("bmi") && HAS("bmi2") && HAS("fma");
  const bool avx3 = avx2 && HAS("avx512f") && HAS("avx512vl") && HAS("avx512dq") && HAS("avx512bw");
  const bool avx3_dl = avx3 && HAS("avx512vbmi") && HAS("avx512vbmi2") && HAS("avx512vnni") &&
                       HAS("avx512bitalg") && HAS("avx512vpopcntdq") && HAS("vpclmulqdq") &&
                       HAS("gfni");
#undef HAS
  return HWY_SCALAR | (sse4 ? HWY_SSE4 : 0) | (avx2 ? HWY_AVX2 : 0) | (avx3 ? HWY_AVX3 : 0) |
         (avx3_dl ? HWY_AVX3_DL : 0);
}
// NOLINTEND(readability-identifier-naming)

}  // namespace hwy
