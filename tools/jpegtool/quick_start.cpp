// Spares every run a calibration that it has no use for.
//
// Highway 1.0's shared library holds a micro-benchmark harness, which reads the CPU's clock 131072
// times while the library loads, to learn its resolution. The library reaches that function
// through the dynamic linker, so this definition takes its place. With a Highway that does not
// calibrate on loading, it is never called.
#include <cstdint>

namespace hwy::platform {

// NOLINTNEXTLINE(readability-identifier-naming): the name is Highway's
[[gnu::weak, gnu::visibility("default")]] std::uint64_t TimerResolution() { return 1; }

}  // namespace hwy::platform
