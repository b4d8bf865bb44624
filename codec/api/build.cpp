// What this build is, and which of its vector targets runs.
#include "huffjpeg/huffjpeg.h"

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/api/build.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

namespace huffjpeg::HWY_NAMESPACE {
const char* target_name() { return hwy::TargetName(HWY_TARGET); }
}  // namespace huffjpeg::HWY_NAMESPACE

#if HWY_ONCE
namespace huffjpeg {

const char* version() noexcept { return HUFFJPEG_VERSION; }

// Dispatched like any kernel, so that the answer cannot differ from what the kernels get.
const char* vector_target() noexcept { return HUFFJPEG_KERNEL(target_name)(); }

}  // namespace huffjpeg
#endif
