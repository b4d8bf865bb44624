// LittleCMS's objects, each freed with its owner.
#pragma once

#include <lcms2.h>

#include <memory>
#include <optional>

#include "huffjpeg/color.h"

namespace huffjpeg::lcms {

template <auto kFree>
struct Free {
  void operator()(auto* handle) const { kFree(handle); }
};
using Context = std::unique_ptr<std::remove_pointer_t<cmsContext>, Free<cmsDeleteContext>>;
using Profile = std::unique_ptr<void, Free<cmsCloseProfile>>;
using Transform = std::unique_ptr<void, Free<cmsDeleteTransform>>;

// As make_profile() describes it. Null if the primaries give no matrix.
Profile rgb_profile(const Primaries& primaries, std::optional<double> gamma);

}  // namespace huffjpeg::lcms
